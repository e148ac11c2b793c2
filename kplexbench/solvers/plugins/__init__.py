"""A user's own bounds and solvers: declared, compiled, loaded and run."""
