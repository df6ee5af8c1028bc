"""Exercises that are answered in Python. Nothing here runs a student's code: it judges what that returned."""
