"""Where an arm can reach."""
