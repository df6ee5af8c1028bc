"""The page for a platform on legs."""
