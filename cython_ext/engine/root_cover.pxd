# The root's cover. In a solution of the wanted size, a neighbour of the root needs as many of the
# root's non-neighbours as the other neighbours leave it short. Few of those may join, and each
# serves only the neighbours that it shares with the root. So the best of them must meet the needs
# of the least needy, which in a thin graph closes most roots before they get a matrix.
#
# Shares and degrees that are counted too high only weaken it.

from libc.limits cimport INT_MAX
from libc.stdint cimport int8_t
from libc.string cimport memset

from cython_ext.base.bits cimport Word, list_chosen
from cython_ext.base.credit cimport is_due, note_failure, note_success
from cython_ext.base.csr cimport degree_of
from cython_ext.base.intrinsics cimport popcount
from cython_ext.base.short_lists cimport MOST_FEW, Few, count_among, hold_few
from cython_ext.engine.context cimport Core, Problem, Search, Worker, neighbours_of
from cython_ext.engine.rules cimport ROOT_COVER
from cython_ext.engine.shares cimport is_shared_by_one
from cython_ext.engine.sieve cimport may_read_few
from cython_ext.engine.thinning cimport MOST_THINNED, count_above, load_lower_rows

cdef enum:
    MOST_NEIGHBOURS = MOST_THINNED + 1  # among more, enough need nothing
    NO_COVER = INT_MAX


cdef struct Needs:
    unsigned char neighbours[MOST_NEIGHBOURS]  # by need: how many have it


cdef inline bint _applies(const Worker* worker) noexcept nogil:
    return worker.rules & ROOT_COVER and worker.count < MOST_NEIGHBOURS


cdef inline bint may_be_covered(Worker* worker, int root, int size) noexcept nogil:
    """A test before any non-neighbour is counted."""
    if not _applies(worker) or not is_due(&worker.cover_credit):
        return True
    if not _has_best_of_cover(worker, root, size):
        note_success(&worker.cover_credit)
        return False
    note_failure(&worker.cover_credit)
    return True


cdef inline bint _has_best_of_cover(Worker* worker, int root, int size) noexcept nogil:
    """The best meets at least its part of the needs. If that is much, a few rows rule it out."""
    cdef const Problem* problem = &worker.search.problem
    cdef Word rows[MOST_THINNED]
    cdef int8_t above[64]
    cdef Needs needs
    cdef int i, count = worker.count, degree = size - problem.degree_gap
    load_lower_rows(&worker.search.core, worker.buckets, worker.vertices, count, rows)
    count_above(rows, count, ~0ULL, above)
    memset(&needs, 0, sizeof(needs))
    for i in range(count):
        _note_need(&needs, degree, above[i] + popcount(rows[i]))
    cdef int places = problem.degree_gap - 1
    cdef int share = (_least_needs(&needs, degree) + places - 1) // places
    if 3 * share < 2 * degree:  # the neighbours are clustered, and many vertices come close
        return True
    return share <= size - problem.far_gap or is_shared_by_one(worker, root, share)


cdef inline void _note_need(Needs* needs, int degree, int among_neighbours) noexcept nogil:
    needs.neighbours[max(0, degree - 1 - among_neighbours)] += 1


cdef inline int _least_needs(const Needs* needs, int count) noexcept nogil:
    """The sum for so many of the neighbours."""
    cdef int taken, need = 0, total = 0
    while count > 0:
        taken = min(count, <int>needs.neighbours[need])
        total, count, need = total + taken * need, count - taken, need + 1
    return total


cdef inline bint count_needs(const Worker* worker, int size, Needs* needs) noexcept nogil:
    """Of the listed neighbours, who are enough for this size. False if they need no cover."""
    cdef int i, degree = size - worker.search.problem.degree_gap
    if not _applies(worker):
        return False
    memset(needs, 0, sizeof(Needs))
    for i in range(worker.count):
        _note_need(needs, degree, worker.common[worker.vertices[i]])
    return needs.neighbours[0] < degree


cdef inline bint keep_cover(
    Worker* worker, int root, int size, const Needs* needs, int near
) noexcept nogil:
    """Drop non-neighbours that are in no cover. They are listed after `near`. False if none is."""
    cdef const Search* search = worker.search
    cdef int* far = worker.vertices + near
    cdef int i, count = 0, before = 0, least = size - 1 - near
    cdef int share = _least_share(worker, size, needs, near)
    if share == NO_COVER:
        return False
    for i in range(worker.count - near):
        far[count] = far[i]
        count += worker.common[far[i]] >= share
    if share < size - search.problem.degree_gap and may_read_few(&search.core, root):
        while before != count >= least and count <= MOST_FEW:
            before = count
            count = _drop_lonely(worker, far, count, size - search.problem.degree_gap)
    worker.count = near + count
    return count >= least


cdef inline int _drop_lonely(const Worker* worker, int* far, int count, int degree) noexcept nogil:
    """Those whom the others leave short of this degree. Returns the number that remain."""
    cdef const Core* core = &worker.search.core
    cdef Few few
    cdef Word kept = 0
    cdef int i, found
    hold_few(&few, far, count)
    for i in range(count):
        found = degree_of(&core.graph, far[i])
        if found <= MOST_NEIGHBOURS:
            found = count_among(&few, neighbours_of(core, far[i]), found)
        kept |= <Word>(worker.common[far[i]] + found >= degree) << i
    return list_chosen(far, far, kept)


cdef inline int _least_share(
    const Worker* worker, int size, const Needs* needs, int near
) noexcept nogil:
    """The least of the non-neighbours' shares that can be part of a cover, or NO_COVER."""
    cdef const Problem* problem = &worker.search.problem
    cdef unsigned char sharing[MOST_NEIGHBOURS]  # no more are counted than may join
    cdef int count_of_least = worker.count - near
    cdef int i, j, taken, share = near + 1, degree = size - problem.degree_gap
    cdef int least = size - problem.far_gap, places = problem.degree_gap - 1, surplus = 0
    for i in range(MOST_NEIGHBOURS):
        sharing[i] = 0
    for i in range(near, worker.count):
        j = min(near, worker.common[worker.vertices[i]])
        if j > least:  # most have the least, and would wait for one another's count
            sharing[j] += sharing[j] < places
            count_of_least -= 1
    sharing[least] = min(places, sharing[least] + count_of_least)
    # Each further non-neighbour offers more and saves a need, so take as many as may join.
    while places > 0 and share > least:
        share -= 1
        taken = min(places, <int>sharing[share])
        surplus, places = surplus + taken * share, places - taken
    if places + degree > near:
        return NO_COVER
    surplus -= _least_needs(needs, places + degree)
    return NO_COVER if surplus < 0 else max(least, share - surplus)
