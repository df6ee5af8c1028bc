"""Planar closed chains: the one model, its mobility, its assembly and working modes, and its motion."""
