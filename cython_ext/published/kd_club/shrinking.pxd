# Sorted adjacency lists that lose edges and vertices, in memory linear in the graph.

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from cython_ext.base.arena cimport new_bytes, new_ints, new_longs
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.intrinsics cimport prefetch
from cython_ext.base.sort cimport sort_by_keys
from cython_ext.base.state cimport State, stopped


cdef struct Shrinking:
    int n
    const int64_t* offsets
    int* neighbours  # a deleted neighbour w stays as ~w until its row is next read
    int* length  # of each row, deleted entries included
    int* degree
    unsigned char* deleted
    int* slot  # by vertex: its place in the selection plus one, or zero
    int* found  # the result of `selected_neighbours`


cdef inline int new_shrinking(State* state, Shrinking* g) except -1 nogil:
    """A copy of the job's graph. Incomplete if `stopped`."""
    cdef const Csr* graph = &state.graph
    cdef int v, n = graph.n
    cdef int64_t start
    g.n, g.offsets, g.neighbours = n, graph.offsets, new_ints(&state.arena, graph.offsets[n])
    g.length, g.degree = new_ints(&state.arena, n), new_ints(&state.arena, n)
    g.slot, g.found = new_ints(&state.arena, n), new_ints(&state.arena, n + 1)
    g.deleted = new_bytes(&state.arena, n)
    for v in range(n):
        if stopped(state):
            break
        start = graph.offsets[v]
        g.length[v] = g.degree[v] = degree_of(graph, v)
        if g.length[v]:
            memcpy(g.neighbours + start, graph.neighbours + start, g.length[v] * sizeof(int))
    return 0


cdef inline const int* live_row(Shrinking* g, int v) noexcept nogil:
    """The degree[v] neighbours of v."""
    cdef int* row = g.neighbours + g.offsets[v]
    cdef int i, kept = 0
    if g.length[v] != g.degree[v]:
        for i in range(g.length[v]):
            row[kept] = row[i]
            kept += row[i] >= 0
        g.length[v] = kept
    return row


cdef inline int copy_row(Shrinking* g, int v, int* out) noexcept nogil:
    memcpy(out, live_row(g, v), g.degree[v] * sizeof(int))
    return g.degree[v]


cdef inline int* _find_entry(const Shrinking* g, int v, int w) noexcept nogil:
    """Where v's row holds w, or NULL."""
    cdef int* row = g.neighbours + g.offsets[v]
    cdef int middle, low = 0, high = g.length[v]
    while low < high:
        middle = low + ((high - low) >> 1)
        if max(row[middle], ~row[middle]) < w:
            low = middle + 1
        else:
            high = middle
    return row + low if low < g.length[v] and row[low] == w else NULL


cdef inline void drop_entry(Shrinking* g, int v, int w) noexcept nogil:
    _find_entry(g, v, w)[0] = ~w
    g.degree[v] -= 1


cdef inline void select(Shrinking* g, const int* vertices, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        g.slot[vertices[i]] = i + 1


cdef inline void deselect(Shrinking* g, const int* vertices, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        g.slot[vertices[i]] = 0


cdef inline int selected_neighbours(
    Shrinking* g, int v, const int* selection, int count
) noexcept nogil:
    """List in `found` the neighbours of v among the first `count` of the ascending selection."""
    cdef int i, w, last, total = 0
    cdef int* found = g.found
    cdef const int* slot = g.slot
    cdef const int* row
    if g.degree[v] >> 4 >= count:  # a hub's row is not worth reading whole
        for i in range(count):
            found[total] = selection[i]
            total += _find_entry(g, v, selection[i]) != NULL
        return total
    row, last = live_row(g, v), selection[count - 1]
    for i in range(g.degree[v]):
        w = row[i]
        if w > last:
            break
        found[total] = w
        total += slot[w] != 0
    return total


cdef inline int earlier_neighbours(
    Shrinking* g, const int* selection, int i, int count
) noexcept nogil:
    """The same for selection[i] among those before it, in a loop over the selection."""
    cdef const int* ahead = g.neighbours + g.offsets[selection[min(i + 2, count - 1)]]
    prefetch(ahead)
    prefetch(ahead + 16)
    prefetch(ahead + 32)
    return selected_neighbours(g, selection[i], selection, i)


cdef inline int extract(State* state, Shrinking* g, Csr* out, int* original) except -1 nogil:
    """What is left, numbered by falling degree. Incomplete if `stopped`."""
    cdef int v, i, w, n = 0
    cdef const int* row
    for v in range(g.n):
        original[n], g.found[n] = v, g.n - g.degree[v]
        n += not g.deleted[v]
    if stopped(state):
        return 0
    sort_by_keys(original, g.found, n, new_ints(&state.arena, 2 * <size_t>n))
    out.n, out.offsets = n, new_longs(&state.arena, n + 2)
    for v in range(n):
        out.offsets[v + 2] = out.offsets[v + 1] + g.degree[original[v]]
    out.neighbours = new_ints(&state.arena, out.offsets[n + 1])
    select(g, original, n)
    # Writing each edge from its other end leaves every row sorted.
    for v in range(n):
        if stopped(state):
            break
        row = live_row(g, original[v])
        for i in range(g.degree[original[v]]):
            w = g.slot[row[i]]
            out.neighbours[out.offsets[w]] = v
            out.offsets[w] += 1
    deselect(g, original, n)
    return 0
