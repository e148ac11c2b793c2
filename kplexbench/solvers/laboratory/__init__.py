"""Holds bounds and solvers against true optima: on made-up nodes, and on those of a search."""
