"""A job among its surroundings: what its routes must keep within, and how it is drawn."""
