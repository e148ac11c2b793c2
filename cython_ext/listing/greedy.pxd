# First solutions around given vertices.

from libc.stdint cimport int64_t

from cython_ext.base.csr cimport degree_of
from cython_ext.base.state cimport offer
from cython_ext.engine.queue cimport abandoned
from cython_ext.listing.joiners cimport (
    add_member, anyone_can_join, are_adjacent, can_join, graph_of, most_misses, remove_last_member,
    row_of,
)
from cython_ext.listing.worker cimport ListWorker, follow_incumbent


cdef inline void start_greedily(ListWorker* own) noexcept nogil:
    """Grow the members. A poor result may be beaten far away, so then try the largest hub too."""
    cdef int v, hub = -1, most = -1
    _offer_greedily(own, 0)
    if own.request.least <= own.request.bound and anyone_can_join(own):
        for v in range(graph_of(own).n):
            if degree_of(graph_of(own), v) > most and can_join(own, v):
                hub, most = v, degree_of(graph_of(own), v)
    if hub >= 0:
        add_member(own, hub)
        _offer_greedily(own, own.given)


cdef inline void _offer_greedily(ListWorker* own, int ignored) noexcept nogil:
    """Edges to the first `ignored` members do not make a vertex more appealing."""
    cdef int v = _best_joiner(own, ignored)
    while v >= 0 and not abandoned(own.engine.search):
        add_member(own, v)
        v = _best_joiner(own, ignored)
    offer(own.engine.state, own.members, own.size, NULL)
    follow_incumbent(own)
    while own.size > own.given:
        remove_last_member(own)


cdef inline int _best_joiner(const ListWorker* own, int ignored) noexcept nogil:
    """The one with the most neighbours among the members, and then in the graph; or -1."""
    cdef int i, e, v, best = -1
    cdef int64_t highest = -1
    for i in range(min(own.size, most_misses(own) + 1)):  # it is adjacent to one of so many
        for e in range(degree_of(graph_of(own), own.members[i])):
            v = row_of(own, own.members[i])[e]
            if _appeal(own, v, 0) > highest and _appeal(own, v, ignored) > highest:
                if can_join(own, v):
                    best, highest = v, _appeal(own, v, ignored)
    if best < 0 and own.size <= most_misses(own):
        for v in range(graph_of(own).n):
            if can_join(own, v):
                return v
    return best


cdef inline int64_t _appeal(const ListWorker* own, int v, int ignored) noexcept nogil:
    cdef int i
    cdef int64_t adjacent = own.adjacent[v]
    for i in range(ignored):
        adjacent -= are_adjacent(own, own.members[i], v)
    return adjacent << 32 | degree_of(graph_of(own), v)
