"""Worked steps, symbolic matrices and exercises."""
