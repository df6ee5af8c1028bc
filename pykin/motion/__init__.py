"""Moves between poses."""
