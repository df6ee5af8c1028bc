"""The torques and forces that weight and inertia call for. There is no friction, and no rotor has inertia.

Joint values and their rates are in radians and in the robot's unit of length. Masses are in kilograms, and
results are in N·m and N.
"""
