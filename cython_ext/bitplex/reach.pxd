# A vertex's reach is its slack plus its neighbours among the candidates. It bounds how many of
# them a solution with it can take, and one that reaches them all is satisfied whatever joins.
#
# Candidates only leave on the way down, so a node keeps its counts, and takes off the rows of
# those that have left.

from libc.string cimport memcpy, memset

from cython_ext.base.bits cimport (
    Word, clear_all, copy_bits, count_bits, count_common, subtract, unite,
)
from cython_ext.base.checks cimport invariant
from cython_ext.base.lanes cimport ints_below, scratch
from cython_ext.base.sets cimport MOST_FIXED_WORDS, take_first
from cython_ext.base.tally cimport Tally, minus, plus, uniform, value_in, zeros
from cython_ext.bitplex.admit cimport slack
from cython_ext.bitplex.tallies cimport add_up_rows, are_few_rows, slacks
from cython_ext.bitplex.worker cimport Degrees, PlexWorker, own_worker
from cython_ext.engine.context cimport Wide
from cython_ext.engine.node cimport Node, has_space_below, row, set_aside_storage, width


cdef inline Word* _counted(Node* node, Degrees* degrees) noexcept nogil:
    if Node is Wide:
        return degrees.wide_among
    else:
        return degrees.among


cdef inline void forget_degrees(Node* node) noexcept nogil:
    """Call it when the vertices have been renumbered."""
    clear_all(_counted(node, &own_worker(node).degrees), width(node))


cdef inline void claim_degrees(Node* node, Degrees* spare) noexcept nogil:
    """Space for a copy. Without any, the node will have no child either."""
    cdef Wide lender
    if Node is Wide:
        spare.wide_neighbours, spare.wide_among = NULL, NULL
        if has_space_below(node):
            set_aside_storage(&lender, node)
            spare.wide_neighbours, spare.wide_among = lender.miss, lender.candidates


cdef inline void copy_degrees(Node* node, Degrees* out, Degrees* source) noexcept nogil:
    cdef int w
    copy_bits(_counted(node, out), _counted(node, source), width(node))
    if Node is Wide:
        memcpy(out.wide_neighbours, source.wide_neighbours, 64 * sizeof(int) * width(node))
    else:
        for w in range(width(node)):
            out.neighbours[w] = source.neighbours[w]


cdef inline void update_reach(Node* node, int count) noexcept nogil:
    """Of the members and the `count` candidates."""
    cdef Degrees* degrees = &own_worker(node).degrees
    cdef Tally lost[MOST_FIXED_WORDS]
    cdef int w, words = width(node)
    cdef Word* among = _counted(node, degrees)
    cdef Word* left = scratch(node)
    cdef int before = count_bits(among, words)
    subtract(left, among, node.candidates, words)
    invariant(
        before == 0 or count_bits(left, words) + count == before,
        "the degrees are those of an ancestor",
    )
    if Node is Wide:
        if before > 0 and are_few_rows(node, left):
            _take_off_rows(node, left)
        else:
            _count_degrees(node)
    elif 0 < before < 2 * count:
        add_up_rows(node, lost, left, 0)
        for w in range(words):
            degrees.neighbours[w] = minus(degrees.neighbours[w], lost[w])
    else:
        add_up_rows(node, degrees.neighbours, node.candidates, 0)
    copy_bits(among, node.candidates, words)


cdef inline void _take_off_rows(Wide* node, const Word* left) noexcept nogil:
    cdef Tally* lost = own_worker(node).tally
    cdef int* neighbours = own_worker(node).degrees.wide_neighbours
    cdef int v
    add_up_rows(node, lost, left, 0)
    for v in range(64 * node.at.words):
        neighbours[v] -= value_in(lost, v)


cdef inline void _count_degrees(Wide* node) noexcept nogil:
    cdef int* neighbours = own_worker(node).degrees.wide_neighbours
    cdef int words = node.at.words
    cdef Word* rest = scratch(node)
    unite(rest, node.members, node.candidates, words)
    node.at.worker.work += count_bits(rest, words) * (2 + words)
    memset(neighbours, 0, 64 * sizeof(int) * words)  # or the others' would sink without limit
    cdef int v = take_first(rest, words)
    while v >= 0:
        neighbours[v] = count_common(node.candidates, row(node, v), words)
        v = take_first(rest, words)


cdef inline bint keeps_tallies(Node* node) noexcept nogil:
    """Whether no count among its candidates can overflow a tally, given that it has a member."""
    if Node is Wide:
        return False
    else:
        return True


cdef inline void tally_remainder(
    Node* node, Tally* out, const Tally* others, int count
) noexcept nogil:
    """What each misses of a set, from what it misses of the rest of the `count` candidates."""
    cdef const Tally* neighbours = own_worker(node).degrees.neighbours
    cdef int w
    invariant(keeps_tallies(node) and count <= 255, "the counts are exact")
    for w in range(width(node)):
        out[w] = minus(minus(uniform(count), neighbours[w]), others[w])


cdef inline int reach_of(Node* node, int v) noexcept nogil:
    if Node is Wide:
        return slack(node, v) + own_worker(node).degrees.wide_neighbours[v]
    else:
        return slack(node, v) + value_in(own_worker(node).degrees.neighbours, v)


cdef inline Word reaching_under(Node* node, int w, int limit) noexcept nogil:
    """Among the members and candidates of word w, for a limit up to the number of candidates."""
    cdef PlexWorker* own = own_worker(node)
    cdef int i
    cdef int net[64]
    cdef const int* neighbours
    cdef const int* miss
    if Node is Wide:
        neighbours, miss = own.degrees.wide_neighbours + 64 * w, node.miss + 64 * w
        for i in range(64):
            net[i] = neighbours[i] - miss[i]
        return ints_below(net, limit - node.at.worker.k)
    else:  # less one on both sides, so that 256 fits a byte
        return ~zeros(minus(
            uniform(limit - 1), plus(own.degrees.neighbours[w], minus(slacks(node, w), uniform(1)))
        ))
