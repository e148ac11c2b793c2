"""One module per family of solvers, each declaring its `SOLVERS` and `BOUNDS`."""
