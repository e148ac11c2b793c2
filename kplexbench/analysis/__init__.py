"""Records to frames, to metrics, to tables, figures and HTML. Nothing here runs a solver."""
