"""Planar closed chains: a platform on legs. Points are complex numbers, and a pose is (x, y, φ)."""
