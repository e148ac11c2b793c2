# A node of the search on bitsets, with its candidates in layers by the members that they miss.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word, count_bits
from cython_ext.base.stack cimport Stack
from cython_ext.graph.covers cimport MOST_PRICE
from cython_ext.graph.lists cimport Lists
from cython_ext.graph.repeats cimport Repeats
from cython_ext.graph.subgraph cimport Subgraph
from cython_ext.graph.two_hop cimport TwoHop
from cython_ext.small_optima.defective.densest cimport Densest, least_degree, pairs
from cython_ext.small_optima.defective.near_core cimport NearCore

cdef enum:
    TRACKED_LEFT = 32


cdef struct Packed:
    Densest* table
    Lists lists
    NearCore core
    TwoHop two_hop
    Stack stack
    Subgraph graph
    Repeats repeats  # for the table's current size
    int* members
    int* misses  # by place among the members
    int* solution
    int credit[TRACKED_LEFT][MOST_PRICE + 1]  # by vertices to come: whether a price has been paying


cdef struct PackedNode:
    Stack stack
    int size
    int64_t missing  # pairs among the members
    Word* layers  # layer i holds the candidates that miss at most i members
    int top  # the last layer


cdef inline Word* layer(const Packed* p, const PackedNode* node, int cost) noexcept nogil:
    return node.layers + cost * p.graph.words


cdef inline int most_misses(const Packed* p) noexcept nogil:
    return p.table.size - 1 - least_degree(p.table)


cdef inline int64_t budget_of(const Packed* p, const PackedNode* node) noexcept nogil:
    return pairs(p.table.size) - p.table.need - node.missing


cdef inline int64_t budget_for_costs(const Packed* p, const PackedNode* node) noexcept nogil:
    """The budget less the pairs that the vertices yet to come must miss among themselves."""
    cdef int left = p.table.size - node.size
    return budget_of(p, node) - (pairs(left) - p.table.most[left])


cdef inline int dearest_usable(const Packed* p, const PackedNode* node) noexcept nogil:
    """The highest cost that fits beside the cheapest others, or -1 if nothing does."""
    cdef int cost, lacking
    cdef int64_t spare = budget_for_costs(p, node)
    for cost in range(node.top + 1):
        lacking = p.table.size - node.size - count_bits(layer(p, node, cost), p.graph.words)
        if lacking <= 0:
            return <int>min(cost + spare, <int64_t>node.top) if spare >= 0 else -1
        spare -= lacking
    return -1
