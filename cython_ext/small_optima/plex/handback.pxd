# The engine can search a dense core for k-plexes of any size, by giving each root all its lower
# vertices. Its bounds and its symmetry then do far better than the search on lists, unless the core
# falls apart into components.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, new_bytes, new_ints, release
from cython_ext.base.state cimport State
from cython_ext.graph.cores cimport Peeling, core_start

# The least density of such a core. The more neighbours each member needs, the thinner it may be.
cdef enum:
    LEAST_PERCENT = 2
    PERCENT_TIMES_QUOTA = 22


cdef inline bint suits_engine(State* state, const Peeling* peeling, int size) except -1 nogil:
    if not state.takes_dense_cores:
        return False
    cdef int64_t edges = 0, quota = max(size - state.k, 1)
    cdef double percent = max(<int64_t>LEAST_PERCENT, PERCENT_TIMES_QUOTA // quota)
    cdef int i, first = core_start(peeling, state.graph.n, quota), n = state.graph.n - first
    for i in range(first, state.graph.n):
        edges += peeling.degree[peeling.order[i]]
    if n == 0 or 200 * edges < percent * n * (n - 1):
        return False
    return _last_component_size(state, peeling, first) > n // 2


cdef inline int _last_component_size(
    State* state, const Peeling* peeling, int first
) except -1 nogil:
    """Among the vertices from this place in the order on, of the one that holds the last."""
    cdef Block* mark = state.arena.top
    cdef int v, place, done = 0, count = 1, n = state.graph.n
    cdef int64_t arc
    cdef int* queue = new_ints(&state.arena, n - first)
    cdef unsigned char* reached = new_bytes(&state.arena, n - first)
    queue[0], reached[n - 1 - first] = peeling.order[n - 1], True
    while done < count:
        v, done = queue[done], done + 1
        for arc in range(state.graph.offsets[v], state.graph.offsets[v + 1]):
            place = peeling.position[state.graph.neighbours[arc]] - first
            if place >= 0 and not reached[place]:
                queue[count], reached[place] = state.graph.neighbours[arc], True
                count += 1
    release(&state.arena, mark)
    return count
