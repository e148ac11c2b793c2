# The table that the small-optimum search fills: the most edges among s vertices, for s = 2, 3, ...
# A set of s vertices is a solution if it has s(s - 1)/2 - k edges.

from libc.stdint cimport int64_t

from cython_ext.base.state cimport State, offer, tighten


cdef struct Densest:
    State* state
    const int* original  # the search's numbering to the input's
    int degeneracy
    int64_t* most  # by size, below `size`: no set has more edges

    int size  # the size being searched
    int64_t need  # only sets with this many edges matter
    int* witness  # the densest set of this size so far
    int64_t witness_edges


cdef inline int64_t pairs(int64_t size) noexcept nogil:
    return size * (size - 1) // 2


cdef inline int least_degree(const Densest* table) noexcept nogil:
    """Every member of a set that matters has this many neighbours in it."""
    return <int>(table.need - table.most[table.size - 1])


cdef inline int fewest_neighbours(const Densest* table) noexcept nogil:
    """The same, but also since it cannot miss more than the whole set does."""
    return <int>max(table.size - 1 - (pairs(table.size) - table.need), least_degree(table), 0)


cdef inline int _shared_for_edges(const Densest* table) noexcept nogil:
    """Without two adjacent members it loses size - 1 edges at most, and one for each they share."""
    return <int>(table.need - table.most[table.size - 2] - (table.size - 1))


cdef inline int least_shared(const Densest* table) noexcept nogil:
    """The neighbours that two adjacent members share in it."""
    return max(_shared_for_edges(table), 2 * fewest_neighbours(table) - table.size)


cdef inline int least_shared_if_apart(const Densest* table) noexcept nogil:
    return max(_shared_for_edges(table) + 1, 2 * fewest_neighbours(table) - table.size + 2)


cdef inline bint size_is_settled(const Densest* table) noexcept nogil:
    """Whether `need` is out of reach, as a member of least degree is at most average."""
    cdef int64_t average = 2 * min(table.need, pairs(table.size)) // table.size
    return (
        least_degree(table) > min(average, <int64_t>table.degeneracy)
        or table.state.threshold >= table.state.upper_bound
    )


cdef inline int64_t without_weakest(const Densest* table, int size, int64_t edges) noexcept nogil:
    """The edges that such a set keeps at least, when it loses a member of least degree."""
    return edges - min(2 * edges // size, <int64_t>table.degeneracy)


cdef inline void _raise_need(Densest* table) noexcept nogil:
    """Ask for more edges than the witness has, and for enough to grow into an improving solution.

    Such a solution, stripped of one member of least degree after another, keeps this many.
    """
    cdef int size, target = max(table.state.threshold + 1, table.size)
    cdef int64_t edges = max(pairs(target) - table.state.k, 0)
    for size in range(target, table.size, -1):
        edges = without_weakest(table, size, edges)
    table.need = max(edges, table.witness_edges + 1)


cdef inline void record(Densest* table, const int* vertices, int64_t edges) noexcept nogil:
    """Make a set of `size` vertices the witness."""
    cdef int i
    for i in range(table.size):
        table.witness[i] = vertices[i]
    table.witness_edges = edges
    if pairs(table.size) - edges <= table.state.k:
        offer(table.state, vertices, table.size, table.original)
    _raise_need(table)


cdef inline void finish_size(Densest* table) noexcept nogil:
    """Note that no set reaches `need`, and bound the optimum by what follows for larger sets."""
    cdef int size = table.size
    cdef int64_t edges = table.need - 1
    table.most[size] = edges
    while size <= table.state.upper_bound and pairs(size) - edges <= table.state.k:
        size += 1
        edges += min(2 * edges // (size - 2), <int64_t>table.degeneracy)
    tighten(table.state, size - 1)
