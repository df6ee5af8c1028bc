"""Rotations, transforms, and the small equations that kinematics keeps meeting."""
