# The exact searches of McClosky and Hicks: basicPlex and k-plex1 (Figures 6 and 7), and the
# Russian-doll search k-plex2 (Figure 9). All branch on the lowest candidate. The figures never take
# it out of K again; here only the child's level has it.

from cython_ext.base.arena cimport new_ints
from cython_ext.base.bits cimport Word, clear_all, clear_bit, count_bits, next_bit, set_bit
from cython_ext.base.state cimport State, offer, stopped, tighten
from cython_ext.published.mcclosky_hicks.colouring cimport Colouring, fcch, icch
from cython_ext.published.mcclosky_hicks.growth cimport Growth, candidates_at, grow


cdef enum CandidateBound:
    CARDINALITY, ICCH, FCCH


cdef struct ClassicSearch:
    State* state
    Growth growth
    Colouring colouring
    CandidateBound bound
    int* suffix_optimum  # the paper's c(i): the optimum among vertex i and all later ones


cdef inline int bound_on_candidates(ClassicSearch* search, int size, int enough) except -1 nogil:
    """The bound in full, unless it is at most `enough`."""
    cdef const Word* candidates = candidates_at(&search.growth, size)
    if search.bound == ICCH:
        return icch(&search.colouring, candidates, search.growth.graph.n)
    if search.bound == FCCH:
        return fcch(&search.colouring, candidates, enough)
    return count_bits(candidates, search.growth.graph.words)


cdef inline int _may_improve(ClassicSearch* search, int size, int count) except -1 nogil:
    """Whether the bound on the `count` candidates leaves room for a better k-plex."""
    cdef State* state = search.state
    cdef const Word* candidates = candidates_at(&search.growth, size)
    cdef int bound = count, room = state.threshold - size
    if size == 0:
        bound = bound_on_candidates(search, 0, room)
        if not stopped(state):
            tighten(state, bound)
    elif count > room >= state.k:  # with less room, no colouring has a low enough charge
        if search.bound == ICCH:
            bound = icch(&search.colouring, candidates, room)
        elif search.bound == FCCH:
            bound = fcch(&search.colouring, candidates, room)
    return bound > room and not stopped(state)


cdef inline int basic_plex(ClassicSearch* search, int size) except -1 nogil:
    cdef Word* candidates = candidates_at(&search.growth, size)
    cdef int v = -1, words = search.growth.graph.words, count = count_bits(candidates, words)
    if count == 0:
        offer(search.state, search.growth.members, size, NULL)
    while count and _may_improve(search, size, count):
        search.state.nodes += v < 0
        v = next_bit(candidates, v + 1, words)
        grow(&search.growth, size, v)
        basic_plex(search, size + 1)
        clear_bit(candidates, v)
        count -= 1
    return 0


cdef inline bint _oster_plex(ClassicSearch* search, int size, int best) noexcept nogil:
    """Whether K extends to a k-plex of more than `best` vertices."""
    cdef Word* candidates = candidates_at(&search.growth, size)
    cdef int v = -1, words = search.growth.graph.words, count = count_bits(candidates, words)
    search.state.nodes += 1
    if size > best:
        offer(search.state, search.growth.members, size, NULL)
        return True
    while size + count > best and not stopped(search.state):
        v = next_bit(candidates, v + 1, words)
        if size + search.suffix_optimum[v] <= best:
            break
        grow(&search.growth, size, v)
        if _oster_plex(search, size + 1, best):
            return True
        clear_bit(candidates, v)
        count -= 1
    return False


cdef inline int russian_doll(ClassicSearch* search) except -1 nogil:
    """`best` starts at 0 whatever the threshold, since every c(i) must be exact."""
    cdef State* state = search.state
    cdef int v, best = 0, n = search.growth.graph.n
    cdef Word* suffix = candidates_at(&search.growth, 0)
    search.suffix_optimum = new_ints(&state.arena, n)
    clear_all(suffix, search.growth.graph.words)
    state.subproblems = n
    for v in range(n - 1, -1, -1):
        set_bit(suffix, v)
        grow(&search.growth, 0, v)
        best += _oster_plex(search, 1, best)
        if stopped(state):
            break
        search.suffix_optimum[v] = best
        tighten(state, best + v)
        state.subproblems_done += 1
    return 0
