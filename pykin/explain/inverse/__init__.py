"""Inverse kinematics of arms, worked as in a lecture. `routes` picks the derivation from the geometry."""
