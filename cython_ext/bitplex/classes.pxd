# Classes of candidates of which only `cost` can join one k-plex.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport (
    Word, clear_all, copy_bits, count_bits, count_outside, intersect, subtract,
)
from cython_ext.base.intrinsics cimport popcount
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport first_common, insert, remove, take_first
from cython_ext.bitplex.worker cimport own_worker
from cython_ext.engine.independent cimport add_independent_set
from cython_ext.engine.node cimport Node, missing_under, row, width


cdef struct Yield:
    int size
    int cost


cdef inline bint beats(Yield a, Yield b) noexcept nogil:
    """More vertices per cost, or as many in a class at least as large."""
    return <int64_t>a.size * b.cost + (a.size >= b.size) > <int64_t>b.size * a.cost


cdef inline int best_owner(
    Node* node, const Word* rest, int room, int* owners, Yield* out
) noexcept nogil:
    """The member whose non-neighbours in `rest` are the best class within the room, or -1.

    It looks at the first `owners` of `possible_owners`, and shortens that to those who still save.
    """
    cdef int* members = own_worker(node).possible_owners
    cdef int i, v, owner = -1, kept = 0, words = width(node), k = node.at.worker.k
    cdef Yield offered, best = Yield(0, 1)
    cdef bint better
    for i in range(owners[0]):
        v = members[i]
        offered = Yield(count_outside(rest, row(node, v), words), k - node.miss[v])
        members[kept] = v
        kept += offered.size > offered.cost
        better = (offered.size > offered.cost) & (offered.cost <= room) & beats(offered, best)
        owner = v if better else owner
        best.size = offered.size if better else best.size
        best.cost = offered.cost if better else best.cost
    owners[0], out[0] = kept, best
    return owner


cdef inline int colour_class(Node* node, Word* part, const Word* rest, int room) noexcept nogil:
    """Grow a class from an independent set, and return its cost, which is at most `room`."""
    cdef int v, w, extra, cost = 1, words = width(node), k = node.at.worker.k
    cdef Word* pool = scratch(node)
    cdef Word* loose = scratch(node)
    clear_all(part, words)
    copy_bits(pool, rest, words)
    add_independent_set(node, part, pool)

    # More than `cost` independent vertices can only join if all have more slack than that.
    missing_under(loose, node, part, k - cost)
    cdef int count = count_bits(loose, words)
    while count > cost and cost < room:
        cost += 1
        missing_under(loose, node, loose, k - cost)
        count = count_bits(loose, words)
    while count > cost:
        remove(part, take_first(loose, words), words)
        count -= 1

    # The same holds while at most `cost` vertices have more slack or an edge within the class.
    if cost > 1:
        subtract(pool, rest, part, words)
    while count < cost:
        v = take_first(pool, words)
        if v < 0:
            break
        extra = 1
        for w in range(words):
            extra += popcount(row(node, v)[w] & part[w] & ~loose[w])
        if count + extra <= cost:
            for w in range(words):
                loose[w] |= row(node, v)[w] & part[w]
            insert(part, v, words)
            insert(loose, v, words)
            count += extra
    return cost


cdef inline int matching_class(
    Node* node, Word* part, const Word* rest, const Word* loose
) noexcept nogil:
    """A class of cost 1 or 2, where no slack exceeds 2. `loose` holds the vertices of slack 2.

    Three such vertices join together only as a triangle, or as a path whose two ends are loose.
    So the class may hold a matching of loose vertices, one independent set of tight vertices with
    no loose neighbour in it, and another of tight vertices with at most one.
    """
    cdef int v, w, mate, cost, words = width(node)
    cdef Word* pool = scratch(node)
    cdef Word* once = scratch(node)  # adjacent to a loose vertex of the class
    cdef Word* twice = scratch(node)
    clear_all(part, words)
    intersect(pool, rest, loose, words)
    add_independent_set(node, part, pool)
    copy_bits(pool, part, words)
    v = take_first(pool, words)
    while v >= 0:
        _note_neighbours(once, twice, row(node, v), words)
        v = take_first(pool, words)
    cost = 2 if count_bits(part, words) > 1 else 1

    if cost == 2:
        for w in range(words):
            pool[w] = rest[w] & loose[w] & ~part[w] & ~twice[w]
        v = take_first(pool, words)
        while v >= 0:
            mate = first_common(part, row(node, v), words)
            insert(part, v, words)
            _note_neighbours(once, twice, row(node, v), words)
            for w in range(words):
                pool[w] &= ~(row(node, v)[w] | row(node, mate)[w])
            v = take_first(pool, words)

    for w in range(words):
        pool[w] = rest[w] & ~loose[w] & ~once[w]
    add_independent_set(node, part, pool)
    if cost == 2:
        for w in range(words):
            pool[w] = rest[w] & ~loose[w] & ~twice[w] & ~part[w]
        add_independent_set(node, part, pool)
    return cost


cdef inline void _note_neighbours(
    Word* once, Word* twice, const Word* neighbours, int words
) noexcept nogil:
    cdef int w
    for w in range(words):
        twice[w] |= once[w] & neighbours[w]
        once[w] |= neighbours[w]
