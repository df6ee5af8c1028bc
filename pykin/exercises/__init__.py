"""Exercises: questions made from a setup, and answers judged by kinematics.

`asking` makes the question, from `arms/`, `platforms`, `linkages/`, `frames/` or `programming/`.
Those share `questions/`. `answers` judges a student's answer, and `marking` and `marks` do that for a class.
"""
