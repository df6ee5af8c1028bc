"""An arm's surroundings on the page: their editor, their handles, and what collides with them."""
