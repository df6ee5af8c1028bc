"""The folds of the Robot tab that any kind of robot has: its masses and its motors."""
