"""All maximal solutions, their counts, and solutions that hold given vertices."""
