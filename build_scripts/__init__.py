"""Sets up a checkout, fetches the browser runtime and builds the site."""
