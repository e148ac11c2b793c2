"""Configs, grids, isolated runs, the record store and the executors."""
