"""Records to frames, metrics, tables, figures and the HTML report."""
