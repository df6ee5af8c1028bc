"""The Jacobian on the rows that a task uses, and its singularities."""
