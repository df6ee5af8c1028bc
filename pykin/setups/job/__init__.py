"""What a job's points say, and the path that they make for an arm."""
