"""Newton's method for inverse kinematics, as a textbook has it.

The solver in `pykin.ik` does not use this.
"""
