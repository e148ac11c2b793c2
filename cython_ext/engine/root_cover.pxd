# The root's cover. In a solution of the wanted size, the root's neighbours are short of neighbours
# among themselves, and few of its non-neighbours may join. Each of those serves only the neighbours
# that it shares with the root. In a thin graph even the best fall short, which closes most roots
# before they get a matrix.
#
# Shares that are counted too high only weaken it.

from libc.limits cimport INT_MAX

from cython_ext.engine.context cimport Problem, Worker

cdef enum:
    MOST_NEIGHBOURS = 64  # among more, the best are short of nothing
    NO_COVER = INT_MAX
    MOST_SHARED = INT_MAX - 1  # a cover that takes no non-neighbour


cdef struct Cover:
    # By the number of the root's neighbours that they share: how many do.
    int near[MOST_NEIGHBOURS]
    int far[MOST_NEIGHBOURS]
    int neighbours
    int size


cdef inline bint open_cover(const Worker* worker, int size, Cover* cover) noexcept nogil:
    """Count the listed neighbours, who are enough for this size. False if they need no cover."""
    cdef int i, share, content = 0, degree = size - worker.search.problem.degree_gap
    if worker.count >= MOST_NEIGHBOURS:
        return False
    for i in range(MOST_NEIGHBOURS):
        cover.near[i] = cover.far[i] = 0
    cover.neighbours, cover.size = worker.count, size
    for i in range(worker.count):
        share = min(worker.count, worker.common[worker.vertices[i]])
        cover.near[share] += 1
        content += share >= degree - 1
    return content < degree or worker.search.kernel.limits_edges


cdef inline int least_share(
    const Worker* worker, Cover* cover, const int* shares, int count
) noexcept nogil:
    """The least of these non-neighbours' shares that can be part of a cover, or NO_COVER."""
    cdef int i, count_of_least = count, least = cover.size - worker.search.problem.far_gap
    for i in range(count):
        if shares[i] > least:  # most have the least, and would wait for one another's count
            cover.far[min(cover.neighbours, shares[i])] += 1
            count_of_least -= 1
    cover.far[min(cover.neighbours, least)] += count_of_least
    if worker.search.kernel.limits_edges:
        return max(least, _within_budget(cover, worker.k))
    return max(least, _within_slack(cover, &worker.search.problem))


cdef inline int _within_slack(const Cover* cover, const Problem* problem) noexcept nogil:
    """The shares must meet the needs of the least needy neighbours.

    Each further non-neighbour offers more and saves a need, so take as many as may join.
    """
    cdef int taken, share = cover.neighbours + 1, degree = cover.size - problem.degree_gap
    cdef int least = cover.size - problem.far_gap, places = problem.degree_gap - 1, surplus = 0
    while places > 0 and share > least:
        share -= 1
        taken = min(places, cover.far[share])
        surplus, places = surplus + taken * share, places - taken
    cdef Shortfall needs = _shortfall(cover.near, cover.neighbours, places + degree, degree - 1)
    return NO_COVER if needs.total > surplus else share - (surplus - needs.total)


cdef inline int _within_budget(const Cover* cover, int k) noexcept nogil:
    """For some number of neighbours, the edges that they and the others must miss are within k."""
    cdef int near, far, spare, least = NO_COVER
    cdef Shortfall among, across
    for near in range(max(0, cover.size - 1 - k), min(cover.neighbours, cover.size - 1) + 1):
        far = cover.size - 1 - near
        among = _shortfall(cover.near, cover.neighbours, near, near - 1)
        across = _shortfall(cover.far, cover.neighbours, far, near)
        if across.total != NO_COVER:
            spare = k - far - across.total - (among.total + 1) // 2
            if spare >= 0:
                least = min(least, near - across.last - spare if far else MOST_SHARED)
    return least


cdef struct Shortfall:
    int total  # NO_COVER if there are too few vertices
    int last


cdef inline Shortfall _shortfall(
    const int* sharing, int most, int count, int wanted
) noexcept nogil:
    """How far the `count` highest shares fall short of `wanted`, and the lowest of them does."""
    cdef int taken, share = most
    cdef Shortfall result = Shortfall(0, 0)
    while count > 0 and share >= 0:
        taken, result.last = min(count, sharing[share]), max(0, wanted - share)
        result.total += taken * result.last
        count, share = count - taken, share - 1
    if count > 0:
        result.total = NO_COVER
    return result
