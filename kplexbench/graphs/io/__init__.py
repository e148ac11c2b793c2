"""From bytes to a graph and back, whatever the format."""
