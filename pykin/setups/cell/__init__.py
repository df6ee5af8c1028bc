"""An arm's surroundings, as a setup stores them."""
