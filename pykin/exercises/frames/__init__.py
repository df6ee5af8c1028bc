"""Questions about frames, which need no robot: rotations, transforms and their inverses."""
