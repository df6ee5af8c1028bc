"""A setup's cell as shapes: those that are checked for collisions, and those that are drawn."""
