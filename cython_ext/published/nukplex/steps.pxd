# Choosing the moves: construction, one step of the search, and the two perturbations.

from libc.stdint cimport INT64_MIN, int64_t

from cython_ext.base.csr cimport degree_of
from cython_ext.base.random cimport random_below
from cython_ext.base.state cimport stopped
from cython_ext.published.nukplex.lists cimport ADD, PUSH, SWAP
from cython_ext.published.nukplex.plex cimport (
    Plex, inside_of, list_missed, list_moves, list_saturated, pick, random_outsider,
)
from cython_ext.published.nukplex.walk cimport (
    CSI, FREQUENT, LBS, RARE, RBCC, TABU, UNIFORM, Score, Walk, add, drop, is_allowed, swap,
)


cdef enum:
    START_SAMPLE = 100
    # The tabu periods of FD-TS (Zhou and Hao 2017), for the KLS-like policy.
    SWAP_TENURE = 10
    EVICTION_TENURE = 7


cdef inline bint _happens(Walk* walk, int thousandths) noexcept nogil:
    return random_below(&walk.random, 1000) < thousandths


cdef inline int64_t _score_of(const Walk* walk, Score score, int v) noexcept nogil:
    cdef int64_t inside, outside
    if score == CSI:  # multiplied by 1000 n, so that ties are exact
        inside = inside_of(&walk.plex, v)
        outside = degree_of(&walk.plex.graph, v) - inside
        return inside * (1000 * <int64_t>walk.plex.graph.n + walk.policy.rho * outside)
    if score == LBS:
        return walk.backbone[v]
    return -walk.frequency[v] if score == RARE else walk.frequency[v]


cdef inline int _choose(Walk* walk, Score score, int count) noexcept nogil:
    """The listed vertex with the highest score, with ties broken uniformly."""
    cdef int i, v, ties = 0
    cdef int64_t value, best = INT64_MIN
    cdef int* listed = walk.listed
    if score == UNIFORM or count == 1:
        return pick(&walk.plex, &walk.random, listed, count)
    for i in range(count):
        v = listed[i]
        value = _score_of(walk, score, v)
        ties &= -<int>(value <= best)
        best = max(best, value)
        listed[ties] = v
        ties += value == best
    return pick(&walk.plex, &walk.random, listed, ties)


cdef inline int _skip_leaders(Walk* walk, int count) noexcept nogil:
    """Remove from the list the vertices with the highest score_lbs, unless that is all of them."""
    cdef int i, v, kept = 0, first = walk.listed[0]
    cdef int64_t best = 0
    for i in range(count):
        best = max(best, walk.backbone[walk.listed[i]])
    for i in range(count):
        v = walk.listed[kept] = walk.listed[i]
        kept += walk.backbone[v] < best
    if kept == 0:
        walk.listed[0] = first
    return kept or count


cdef inline int _keep_allowed(Walk* walk, int count, bint or_aged) noexcept nogil:
    """Filter the list. It stays as it is if nothing passes."""
    cdef int i, v, kept = 0, first = walk.listed[0]
    for i in range(count):
        v = walk.listed[kept] = walk.listed[i]
        kept += is_allowed(walk, v) | (or_aged & (walk.tabu_until[v] <= walk.step))
    if kept == 0:
        walk.listed[0] = first
    return kept


cdef inline void construct(Walk* walk) noexcept nogil:
    """From no members to a maximal k-plex, preferring vertices that have rarely moved."""
    cdef Plex* plex = &walk.plex
    cdef int _, u, count, v = random_outsider(plex, &walk.random)
    for _ in range(START_SAMPLE - 1):
        u = random_outsider(plex, &walk.random)
        if walk.frequency[u] < walk.frequency[v]:
            v = u
    add(walk, v, "construct")
    while not stopped(walk.state):
        count = list_moves(plex, walk.listed, ADD)
        if count == 0 and plex.size >= plex.k:
            break
        v = _choose(walk, RARE, count) if count else random_outsider(plex, &walk.random)
        add(walk, v, "construct")


cdef inline bint try_add(Walk* walk, int record_size) noexcept nogil:
    """A vertex that takes the k-plex beyond `record_size` is always allowed."""
    cdef Plex* plex = &walk.plex
    cdef int count = list_moves(plex, walk.listed, ADD)
    if count and plex.size < record_size:
        count = _keep_allowed(walk, count, walk.policy.forbidding == RBCC)
    if count:
        add(walk, _choose(walk, walk.policy.add_score, count), "add")
    elif plex.size < plex.k:
        add(walk, random_outsider(plex, &walk.random), "jump")
    else:
        return False
    return True


cdef inline int _obstacle(Walk* walk, int v) noexcept nogil:
    """A random member that keeps v out: a saturated non-neighbour if there is one. Else −1."""
    cdef Plex* plex = &walk.plex
    cdef int count = list_missed(plex, walk.listed, v, True)
    if count == 1:
        return walk.listed[0]
    if count == 0:
        count = list_missed(plex, walk.listed, v, False)
        if count < plex.k:
            return -1
    return pick(plex, &walk.random, walk.listed, count)


cdef inline bint try_swap(Walk* walk, int pinned) noexcept nogil:
    """False if no swap is allowed, or if the chosen one would remove the pinned member."""
    cdef int count = _keep_allowed(walk, list_moves(&walk.plex, walk.listed, SWAP), False)
    if count == 0:
        return False
    if walk.policy.swap_score == LBS and _happens(walk, walk.policy.runner_up_probability):
        count = _skip_leaders(walk, count)
    cdef int entering = _choose(walk, walk.policy.swap_score, count)
    cdef int leaving = _obstacle(walk, entering)
    cdef bint tabu = walk.policy.forbidding == TABU
    if leaving != pinned:
        swap(walk, leaving, entering, SWAP_TENURE + count if tabu else walk.policy.tabu_tenure)
    return leaving != pinned


cdef inline void drop_any(Walk* walk) noexcept nogil:
    cdef int v = walk.plex.members[random_below(&walk.random, walk.plex.size)]
    drop(walk, v, walk.policy.tabu_tenure, "drop")


cdef inline void core_perturb(Walk* walk) noexcept nogil:
    """Algorithm 1 of the paper."""
    cdef Plex* plex = &walk.plex
    cdef int i, v, count, kept, shrunk = 0
    cdef bint returning
    cdef unsigned char* removed = walk.is_shrunk
    while not stopped(walk.state):
        count = list_saturated(plex, walk.listed)
        if count == 0:
            break
        v = walk.shrunk[shrunk] = pick(plex, &walk.random, walk.listed, count)
        shrunk += 1
        removed[v] = True
        drop(walk, v, walk.policy.tabu_tenure, "shrink")
    while not stopped(walk.state):
        count, kept = list_moves(plex, walk.listed, ADD), 0
        returning = _happens(walk, walk.policy.return_probability)
        for i in range(count):
            v = walk.listed[kept] = walk.listed[i]
            kept += removed[v] == returning
        if kept == 0 or kept == count:
            break
        add(walk, pick(plex, &walk.random, walk.listed, kept), "expand")
    for i in range(shrunk):
        removed[walk.shrunk[i]] = False


cdef inline int push(Walk* walk) noexcept nogil:
    """Force in a vertex that fits no other move, evicting whatever keeps it out, and return it."""
    cdef bint tabu = walk.policy.forbidding == TABU
    cdef int v, evicted, count = list_moves(&walk.plex, walk.listed, PUSH)
    if count:
        count = _keep_allowed(walk, count, False) or count
        v = _choose(walk, FREQUENT if tabu else UNIFORM, count)
    else:
        v = random_outsider(&walk.plex, &walk.random)
    while not stopped(walk.state):
        evicted = _obstacle(walk, v)
        if evicted < 0:
            if tabu:
                walk.frequency[v] = 0
            add(walk, v, "push")
            break
        drop(walk, evicted, EVICTION_TENURE, "evict")
    return v
