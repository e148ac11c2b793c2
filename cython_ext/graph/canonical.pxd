# An order of a bit matrix that depends on its shape alone, or nearly so. Each vertex has a key made
# of the degrees around it and of the places of its neighbours so far, and the largest comes next.
# Equal keys mostly mean a symmetry. If not, two numberings of one graph merely fail to match.

from libc.limits cimport INT_MIN

from cython_ext.base.bits cimport Word, clear_all, count_bits, list_bits, set_bit
from cython_ext.base.checks cimport invariant
from cython_ext.base.hashing cimport mixed
from cython_ext.base.lanes cimport add_to_ints, last_largest
from cython_ext.graph.subgraph cimport Subgraph, row_of

cdef enum:
    MOST_ORDERED = 1024  # vertices
    WEIGHT_BITS = 18  # twice so many weights stay below half the range of an int


cdef inline void write_canonical(const Subgraph* graph, int root, Word* out) noexcept nogil:
    """The rows of the same graph in that order, in which the root is first."""
    cdef int place[MOST_ORDERED]
    cdef int listed[MOST_ORDERED]
    cdef int i, v
    cdef Word* row
    invariant(graph.n <= MOST_ORDERED, "the order fits its arrays")
    _find_places(graph, root, place)
    for v in range(graph.n):
        row = out + place[v] * graph.words
        clear_all(row, graph.words)
        for i in range(list_bits(listed, row_of(graph, v), graph.words)):
            set_bit(row, place[listed[i]])


cdef inline void _find_places(const Subgraph* graph, int root, int* place) noexcept nogil:
    cdef int keys[MOST_ORDERED]
    cdef int i, v
    for v in range(64 * graph.words):
        keys[v] = 0 if v < graph.n else INT_MIN
    for v in range(graph.n):
        _weigh_on_neighbours(graph, v, count_bits(row_of(graph, v), graph.words), keys)
    v = root
    for i in range(graph.n):
        place[v], keys[v] = i, INT_MIN
        _weigh_on_neighbours(graph, v, graph.n + i, keys)
        v = last_largest(keys, graph.words)


cdef inline int _weight(int label) noexcept nogil:
    return mixed(label) >> (64 - WEIGHT_BITS)


cdef inline void _weigh_on_neighbours(
    const Subgraph* graph, int v, int label, int* keys
) noexcept nogil:
    cdef int w, weight = _weight(label)
    for w in range(graph.words):
        add_to_ints(keys + 64 * w, keys + 64 * w, row_of(graph, v)[w], weight)
