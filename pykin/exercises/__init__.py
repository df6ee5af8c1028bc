"""Exercises: questions made from a setup, and answers judged by kinematics.

`asking` makes the question, from `arms/`, `platforms`, `linkages/` or `frames/`, which share `questions/`.
`answers` judges what a student typed, and `marking` and `marks` do that for a class.
"""
