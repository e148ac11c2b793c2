"""The graph type, format detection, readers and writers."""
