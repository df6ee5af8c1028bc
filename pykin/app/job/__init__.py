"""A job on the Motion tab: its points, the chart of its routes, and the map of where it should stand."""
