"""Solvers side by side, and one directory against another."""
