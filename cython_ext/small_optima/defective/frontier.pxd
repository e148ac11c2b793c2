# A vertex set that grows and shrinks like a stack, with the vertices next to it tallied by gain:
# their number of neighbours in the set. Each step costs one adjacency list.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, new_ints
from cython_ext.base.checks cimport invariant
from cython_ext.base.csr cimport Csr


cdef struct Frontier:
    Csr graph
    int first  # vertices below this one are ignored
    int* members
    int size
    int64_t edges  # among the members

    # Members and excluded vertices are closed: their gain is stored plus `closed`.
    int* gain
    int closed
    int* tally  # how many vertices have each positive stored gain
    int* reached  # the vertices that were open when their gain became positive
    int reached_count
    int* reached_before  # by place among the members


cdef inline int new_frontier(
    Arena* arena, const Csr* graph, int limit, Frontier* f
) except -1 nogil:
    """An empty set with room for `limit` members."""
    f.graph, f.first, f.size, f.edges, f.reached_count = graph[0], 0, 0, 0, 0
    f.members = new_ints(arena, limit)
    f.gain = new_ints(arena, graph.n)
    f.closed = limit + 1
    f.tally = new_ints(arena, 2 * <size_t>f.closed)
    f.reached = new_ints(arena, graph.n + 1)
    f.reached_before = new_ints(arena, limit)
    return 0


cdef inline void close_vertex(Frontier* f, int v) noexcept nogil:
    f.tally[f.gain[v]] -= 1
    f.gain[v] += f.closed
    f.tally[f.gain[v]] += 1


cdef inline void reopen_vertex(Frontier* f, int v) noexcept nogil:
    f.tally[f.gain[v]] -= 1
    f.gain[v] -= f.closed
    f.tally[f.gain[v]] += 1


cdef inline void join(Frontier* f, int v) noexcept nogil:
    """Add a vertex that has been closed."""
    cdef int w, gain, first = f.first, count = f.reached_count
    cdef int* gains = f.gain
    cdef int* tally = f.tally
    cdef int64_t e
    f.members[f.size] = v
    f.reached_before[f.size] = count
    f.size += 1
    f.edges += gains[v] - f.closed
    for e in range(f.graph.offsets[v + 1] - 1, f.graph.offsets[v] - 1, -1):
        w = f.graph.neighbours[e]
        if w < first:
            break
        gain = gains[w]
        gains[w] = gain + 1
        tally[gain] -= 1
        tally[gain + 1] += 1
        f.reached[count] = w
        count += gain == 0
    f.reached_count = count


cdef inline void leave(Frontier* f) noexcept nogil:
    """Undo the last `join`, with `first` as it was then. The vertex stays closed."""
    f.size -= 1
    cdef int w, gain, first = f.first, v = f.members[f.size]
    cdef int* gains = f.gain
    cdef int* tally = f.tally
    cdef int64_t e
    f.reached_count = f.reached_before[f.size]
    f.edges -= gains[v] - f.closed
    for e in range(f.graph.offsets[v + 1] - 1, f.graph.offsets[v] - 1, -1):
        w = f.graph.neighbours[e]
        if w < first:
            break
        gain = gains[w]
        gains[w] = gain - 1
        tally[gain] -= 1
        tally[gain - 1] += 1


cdef inline void add_member(Frontier* f, int v) noexcept nogil:
    close_vertex(f, v)
    join(f, v)


cdef inline void drop_member(Frontier* f) noexcept nogil:
    """Undo the last `add_member`."""
    leave(f)
    reopen_vertex(f, f.members[f.size])


cdef inline int64_t top_gains(const Frontier* f, int count) noexcept nogil:
    """The sum of the `count` highest gains among the open vertices."""
    cdef int gain, taken
    cdef int64_t total = 0
    for gain in range(f.size, 0, -1):
        taken = min(count, f.tally[gain])
        total += <int64_t>taken * gain
        count -= taken
    return total


cdef inline int best_open_vertex(const Frontier* f) noexcept nogil:
    """The last open vertex of the highest gain. There must be an open vertex."""
    cdef int i, v, best = -1, best_gain = 0
    for i in range(f.reached_count):
        v = f.reached[i]
        if f.gain[v] < f.closed and (f.gain[v] > best_gain or f.gain[v] == best_gain and v > best):
            best, best_gain = v, f.gain[v]
    if best < 0:
        best = f.graph.n - 1
        while f.gain[best]:
            invariant(best > 0, "there is an open vertex")
            best -= 1
    return best
