"""One isolated run: the worker, its limits, its process tree, its cores and its lease."""
