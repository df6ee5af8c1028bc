"""The one model of a serial arm, the ways to build it, and its forward kinematics."""
