"""The public names for what stands around an arm."""
