# Degeneracy order and induced subgraphs, in linear time.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, new_ints, release
from cython_ext.base.checks cimport invariant
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.intrinsics cimport prefetch
from cython_ext.base.pages cimport allocate_large, many_ints
from cython_ext.base.state cimport State, stopped


cdef enum:
    LINE = 16  # vertices in a cache line
    LINES_AHEAD = 8
    WORTH_A_ROUND = 8  # if the last one dropped one vertex in so many


cdef struct Peeling:
    int* order  # the vertices, first removed first
    int* position  # the inverse of `order`
    int* degree  # by vertex: its number of later neighbours, the minimum when it was removed
    int degeneracy
    # So many came first whose `degree` is within their core's, but may exceed both those numbers.
    int loose


cdef inline void prefetch_row(const Csr* graph, int v) noexcept nogil:
    cdef int i
    for i in range(LINES_AHEAD):
        prefetch(graph.neighbours + graph.offsets[v] + LINE * i)


cdef inline int peel(State* state, const Csr* graph, Peeling* out) except -1 nogil:
    """Remove a vertex of minimum degree until none is left. Incomplete if `stopped`."""
    cdef int n = graph.n, top = 0, i, j, u, v, d, first, found, place, other
    cdef int64_t e
    cdef int* order = new_ints(&state.arena, n)
    cdef int* position = new_ints(&state.arena, n)
    cdef int* degree = new_ints(&state.arena, n)
    out.order, out.position, out.degree, out.degeneracy = order, position, degree, 0
    out.loose = 0
    for v in range(n):
        if stopped(state):
            return 0
        degree[v] = degree_of(graph, v)
        top = max(top, degree[v])

    # The remaining vertices stay sorted by degree; those of degree d begin at start[d], or just
    # behind the vertex being removed if that is later.
    cdef Block* mark = state.arena.top
    cdef int* start = new_ints(&state.arena, top + 3)
    cdef int* later = new_ints(&state.arena, top + 1)
    for v in range(n):
        start[degree[v] + 2] += 1
    for d in range(top + 1):
        start[d + 2] += start[d + 1]
    for v in range(n):
        if stopped(state):
            break
        position[v] = start[degree[v] + 1]
        order[position[v]] = v
        start[degree[v] + 1] += 1

    for i in range(n):
        if stopped(state):
            break
        v = order[i]
        prefetch_row(graph, order[min(i + 2, n - 1)])
        out.degeneracy = max(out.degeneracy, degree[v])
        found = 0
        for e in range(graph.offsets[v], graph.offsets[v + 1]):  # a branch would be unpredictable
            later[found] = graph.neighbours[e]
            found += position[graph.neighbours[e]] > i
        for j in range(found):
            u = later[j]
            d, place = degree[u], position[u]
            first = max(start[d], i + 1)
            other = order[first]
            start[d], degree[u] = first + 1, d - 1
            order[place], position[other] = other, place
            order[first], position[u] = u, first
    release(&state.arena, mark)
    return 0


cdef inline bint is_worth_a_round(int before, int after) noexcept nogil:
    """Whether the last round of dropping vertices, which left so many, calls for another."""
    return after < before - before // WORTH_A_ROUND


cdef inline int core_start(const Peeling* peeling, int n, int64_t degree) noexcept nogil:
    """The position in the order from which the vertices form the core of this minimum degree."""
    cdef int first = 0
    while first < n and peeling.degree[peeling.order[first]] < degree:
        first += 1
    return first


# Whether a set is a solution, from the most members that one of them misses, itself included, and
# the number of edges that it lacks.
ctypedef bint (*IsSolution)(int64_t k, int most_missed, int64_t missing_edges) noexcept nogil


cdef inline bint is_plex(int64_t k, int most_missed, int64_t missing_edges) noexcept nogil:
    return most_missed <= k


cdef inline bint is_defective(int64_t k, int most_missed, int64_t missing_edges) noexcept nogil:
    return missing_edges <= k


cdef inline int feasible_tail(
    const Peeling* peeling, int n, int64_t k, IsSolution is_solution
) noexcept nogil:
    """The length of the longest tail of the order that is a solution.

    It keeps to the strict part, in which a tail's first vertex has its least degree.
    """
    cdef int size, degree, longest = 0
    cdef int64_t missing_edges = 0
    for size in range(1, <int>min(<int64_t>n - peeling.loose, peeling.degeneracy + k + 1) + 1):
        degree = peeling.degree[peeling.order[n - size]]  # the least in this tail
        missing_edges += size - 1 - degree
        if is_solution(k, size - degree, missing_edges):
            longest = size
    return longest


cdef inline int plex_bound(const Peeling* peeling, int n, int64_t k) noexcept nogil:
    """No k-plex is larger: its first member in the order misses at most k of the later ones."""
    cdef int i
    cdef int64_t bound = 0
    for i in range(n):
        bound = max(bound, min(peeling.degree[peeling.order[i]] + k, <int64_t>(n - i)))
    return <int>bound


cdef inline int induce(
    State* state, const Csr* graph, const int* members, int count, Csr* out
) except -1 nogil:
    """The subgraph on `members`, where members[i] becomes vertex i. Incomplete if `stopped`."""
    cdef int i, j
    cdef int64_t e, ends = 0
    for i in range(count):
        ends += degree_of(graph, members[i])
    out.n = count
    out.offsets = <int64_t*>allocate_large(&state.arena, count + 2, sizeof(int64_t))
    out.neighbours = many_ints(&state.arena, ends + 1)

    cdef Block* mark = state.arena.top
    cdef int* slot = new_ints(&state.arena, graph.n)  # new number plus one
    cdef int64_t* cursor = out.offsets
    cdef int* neighbours = out.neighbours
    for i in range(count):
        invariant(slot[members[i]] == 0, "the members are distinct")
        slot[members[i]] = i + 1
    count_kept_neighbours(state, graph, members, count, slot, cursor + 1)
    for i in range(count):
        cursor[i + 2] += cursor[i + 1]
    # Writing each edge from its other end leaves every row sorted. An edge to an outsider goes to
    # one place behind the rows, since a branch would be unpredictable.
    cursor[0] = cursor[count + 1]
    for i in range(count):
        if stopped(state):
            break
        prefetch_row(graph, members[min(i + 2, count - 1)])
        for e in range(graph.offsets[members[i]], graph.offsets[members[i] + 1]):
            j = slot[graph.neighbours[e]]
            neighbours[cursor[j]] = i
            cursor[j] += j != 0
    cursor[0] = 0
    release(&state.arena, mark)
    return 0


cdef inline void count_kept_neighbours(
    State* state, const Csr* graph, const int* members, int count, const int* slot, int64_t* degree
) noexcept nogil:
    """Set `degree`, by slot, from the members' rows or the outsiders', whichever are fewer."""
    cdef int i, v, kept
    cdef int64_t e
    if count < graph.n - count:
        for i in range(count):
            if stopped(state):
                break
            kept = 0
            for e in range(graph.offsets[members[i]], graph.offsets[members[i] + 1]):
                kept += slot[graph.neighbours[e]] != 0
            degree[i + 1] = kept
        return
    for v in range(graph.n):
        if stopped(state):
            break
        if slot[v]:
            degree[slot[v]] += degree_of(graph, v)
            continue
        for e in range(graph.offsets[v], graph.offsets[v + 1]):
            degree[slot[graph.neighbours[e]]] -= 1
    degree[0] = 0
