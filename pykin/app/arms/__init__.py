"""The page for a serial arm."""
