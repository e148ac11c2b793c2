# A vertex's reach is its slack plus its neighbours among the candidates. It bounds how many of
# them a solution with it can take, and one that reaches them all is satisfied whatever joins.
#
# Candidates only leave on the way down, so a node of fixed width keeps its counts, and takes off
# the rows of those that have left.

from cython_ext.base.bits cimport (
    Word, clear_all, copy_bits, count_bits, count_common, subtract, unite,
)
from cython_ext.base.checks cimport invariant
from cython_ext.base.lanes cimport ints_below, scratch
from cython_ext.base.tally cimport Tally, minus, plus, uniform, value_in, zeros
from cython_ext.bitplex.admit cimport slack
from cython_ext.bitplex.tallies cimport add_up_rows, slacks
from cython_ext.bitplex.worker cimport Degrees, PlexWorker, own_worker
from cython_ext.engine.context cimport Wide
from cython_ext.engine.node cimport Node, row, width
from cython_ext.engine.sets cimport MOST_FIXED_WORDS, take_first


cdef inline void forget_degrees(Node* node) noexcept nogil:
    """Call it when the vertices have been renumbered."""
    clear_all(own_worker(node).degrees.among, MOST_FIXED_WORDS)


cdef inline void copy_degrees(Node* node, Degrees* out, const Degrees* source) noexcept nogil:
    cdef int w
    if Node is not Wide:
        for w in range(width(node)):
            out.among[w], out.neighbours[w] = source.among[w], source.neighbours[w]


cdef inline void update_reach(Node* node, int count) noexcept nogil:
    """Of the members and the `count` candidates."""
    cdef PlexWorker* own = own_worker(node)
    cdef Degrees* degrees = &own.degrees
    cdef Tally lost[MOST_FIXED_WORDS]
    cdef int v, w, words = width(node)
    cdef Word* rest = scratch(node)
    if Node is Wide:
        unite(rest, node.members, node.candidates, words)
        node.at.worker.work += count_bits(rest, words) * (2 + words)
        v = take_first(rest, words)
        while v >= 0:
            own.reach[v] = slack(node, v) + count_common(node.candidates, row(node, v), words)
            v = take_first(rest, words)
    else:
        if count <= count_bits(degrees.among, words) < 2 * count:
            subtract(rest, degrees.among, node.candidates, words)
            invariant(
                count_bits(rest, words) + count == count_bits(degrees.among, words),
                "the degrees are those of an ancestor",
            )
            add_up_rows(node, lost, rest, 0)
            for w in range(words):
                degrees.neighbours[w] = minus(degrees.neighbours[w], lost[w])
        else:
            add_up_rows(node, degrees.neighbours, node.candidates, 0)
        copy_bits(degrees.among, node.candidates, words)


cdef inline int reach_of(Node* node, int v) noexcept nogil:
    if Node is Wide:
        return own_worker(node).reach[v]
    else:
        return slack(node, v) + value_in(own_worker(node).degrees.neighbours, v)


cdef inline Word reaching_under(Node* node, int w, int limit) noexcept nogil:
    """Among the members and candidates of word w, for a limit up to the number of candidates."""
    cdef PlexWorker* own = own_worker(node)
    if Node is Wide:
        return ints_below(own.reach + 64 * w, limit)
    else:  # less one on both sides, so that 256 fits a byte
        return ~zeros(minus(
            uniform(limit - 1), plus(own.degrees.neighbours[w], minus(slacks(node, w), uniform(1)))
        ))
