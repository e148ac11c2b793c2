"""Where pending runs happen."""
