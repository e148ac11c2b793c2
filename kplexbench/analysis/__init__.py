"""Records to frames, to metrics, to tables, figures and HTML. Nothing here imports a solver."""
