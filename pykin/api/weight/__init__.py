"""Masses and motors as callers give them, and the torques and forces that they get back."""
