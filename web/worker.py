"""Runs in the PyScript worker, and offers the page its one call."""

from pykin.app.service import respond

__all__ = ["respond"]
__export__ = __all__
