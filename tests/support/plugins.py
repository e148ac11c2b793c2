"""Plug-ins as a user would write them."""

DEGREE = """
import kplexbench as kb

@kb.register_bound("Degree", counters=["calls"])
def degree(node, extra=0):
    node.counters["calls"] += 1
    inside = [*node.members, *node.candidates]
    return int(node.adjacency[inside][:, inside].sum(axis=1).max()) + node.k + extra
"""
# It forgets that a vertex misses itself, and so is sometimes one too low.
UNSOUND = """
import kplexbench as kb

@kb.register_bound("Low")
def low(node):
    degrees = node.adjacency.sum(axis=1)
    return degrees[node.members].min(initial=degrees.max()) + node.k - 1
"""


def solver(body, arguments="", **options):
    head = f"import os, time, kplexbench as kb\n@kb.register_solver('Mine', **{options!r})"
    return f"{head}\ndef mine(graph, k, {arguments}):\n    {body}\n"
