"""Dynamics: by Newton–Euler and by Lagrange for an arm, and by free bodies for a linkage."""
