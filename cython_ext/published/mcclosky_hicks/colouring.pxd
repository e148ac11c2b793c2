# Co-k-plex colouring: the bounds ICCH and FCCH (McClosky and Hicks, Figures 1 and 2).
#
# The paper gives each vertex to the first class that accepts it. Filling the classes one after
# another, each in vertex order, builds the same classes and works on whole words.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport allocate, new_bitsets, new_ints
from cython_ext.base.bits cimport (
    Word, clear_all, copy_bits, count_bits, count_common, next_bit, subtract,
)
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.subgraph cimport Subgraph, row_of
from cython_ext.published.mcclosky_hicks.growth cimport Growth


cdef struct CoPlex:
    Word* members
    Word* open  # vertices not yet refused; a refusal is final, because the class only grows
    int charge  # no k-plex has more vertices in the class
    CoPlex* next


cdef struct Colouring:
    State* state
    Subgraph graph
    int k
    CoPlex* first  # the classes that may still grow, oldest first
    int64_t growing  # their number
    int64_t closed_charge  # of all the others
    CoPlex* unused
    Word* unplaced
    int* degree_counts


cdef inline int start_colouring(
    State* state, const Growth* growth, Colouring* colouring
) except -1 nogil:
    colouring.state, colouring.graph, colouring.k = state, growth.graph, growth.k
    colouring.first = colouring.unused = NULL
    colouring.growing = 0
    colouring.unplaced = new_bitsets(&state.arena, 1, growth.graph.words)
    colouring.degree_counts = new_ints(&state.arena, colouring.k)
    return 0


cdef inline int _charge_of(Colouring* colouring, const Word* members) noexcept nogil:
    """min(2k - 2 + k mod 2, k + j, |C|), where k + j members have degree j or more inside C."""
    cdef int w, j, k = colouring.k, words = colouring.graph.words, at_least = 0
    cdef int size = count_bits(members, words)
    cdef const Word* row
    cdef Word word
    if size <= k:
        return size
    if k <= 2:
        return k
    for j in range(k):
        colouring.degree_counts[j] = 0
    for w in range(words):
        word = members[w]
        while word:
            row = row_of(&colouring.graph, (w << 6) + lowest_bit(word))
            colouring.degree_counts[count_common(row, members, words)] += 1
            word &= word - 1
    for j in range(k - 1, 0, -1):
        at_least += colouring.degree_counts[j]
        if at_least - j >= k:
            return k + min(j, k - 2 + k % 2)
    return k


cdef inline void _close_if_saturated(Colouring* colouring, CoPlex* part, int u) noexcept nogil:
    cdef int words = colouring.graph.words
    cdef const Word* row = row_of(&colouring.graph, u)
    if count_common(row, part.members, words) == colouring.k - 1:
        subtract(part.open, part.open, row, words)


cdef inline void _fill(Colouring* colouring, CoPlex* part) noexcept nogil:
    """Move every unplaced vertex that keeps the class a co-k-plex into it, lowest first."""
    cdef int w, x, v, words = colouring.graph.words
    cdef const Word* row
    cdef Word bit, neighbours
    cdef bint grew = False
    for w in range(words):
        while part.open[w] & colouring.unplaced[w] and not stopped(colouring.state):
            v = (w << 6) + lowest_bit(part.open[w] & colouring.unplaced[w])
            row, bit = row_of(&colouring.graph, v), 1ULL << (v & 63)
            part.open[w] &= ~bit
            if count_common(row, part.members, words) >= colouring.k:
                continue
            part.members[w] |= bit
            colouring.unplaced[w] &= ~bit
            grew = True
            _close_if_saturated(colouring, part, v)
            for x in range(words):
                neighbours = row[x] & part.members[x]
                while neighbours:
                    _close_if_saturated(colouring, part, (x << 6) + lowest_bit(neighbours))
                    neighbours &= neighbours - 1
    if grew and not stopped(colouring.state):
        part.charge = _charge_of(colouring, part.members)


cdef inline CoPlex* _open_class(Colouring* colouring, const Word* vertices) except NULL nogil:
    cdef int words = colouring.graph.words
    cdef CoPlex* part = colouring.unused
    if part == NULL:
        part = <CoPlex*>allocate(&colouring.state.arena, 1, sizeof(CoPlex))
        part.members = new_bitsets(&colouring.state.arena, 2, words)
        part.open = part.members + words
    colouring.unused, part.next = part.next, NULL
    colouring.growing += 1
    clear_all(part.members, words)
    copy_bits(part.open, vertices, words)
    return part


cdef inline void _unlink_class(Colouring* colouring, CoPlex** link) noexcept nogil:
    cdef CoPlex* part = link[0]
    link[0], part.next, colouring.unused = part.next, colouring.unused, part
    colouring.growing -= 1


cdef inline int64_t _cover_again(
    Colouring* colouring, const Word* vertices, int64_t limit
) except -1 nogil:
    """Put each vertex into one more class, and return the charge of all classes.

    Past `limit` it gives up and returns what it has. The result means nothing once `stopped`.
    """
    cdef int words = colouring.graph.words
    cdef int64_t total = colouring.closed_charge
    cdef CoPlex** link = &colouring.first
    copy_bits(colouring.unplaced, vertices, words)
    while total <= limit and not stopped(colouring.state):
        if link[0] == NULL:
            if next_bit(colouring.unplaced, 0, words) < 0:
                break
            link[0] = _open_class(colouring, vertices)
        _fill(colouring, link[0])
        total += link[0].charge
        if next_bit(link[0].open, 0, words) >= 0:
            link = &link[0].next
        else:
            colouring.closed_charge += link[0].charge
            _unlink_class(colouring, link)
    return total


cdef inline int icch(Colouring* colouring, const Word* vertices, int limit) except -1 nogil:
    """The integer bound on k-plexes among `vertices`, or any number above `limit` if it is."""
    while colouring.first != NULL:
        _unlink_class(colouring, &colouring.first)
    colouring.closed_charge = 0
    return <int>_cover_again(colouring, vertices, limit)


cdef inline int fcch(Colouring* colouring, const Word* vertices, int enough) except -1 nogil:
    """The fractional bound, rounded down. It stops improving once it is at most `enough`."""
    cdef int n = count_bits(vertices, colouring.graph.words)
    cdef int64_t limit, total, passes = 1, best = icch(colouring, vertices, n)
    while best // passes > enough and max(passes, colouring.growing) < 5 * <int64_t>n:
        limit = (best * (passes + 1) - 1) // passes  # the largest total with a lower average
        total = _cover_again(colouring, vertices, limit)
        if total > limit or stopped(colouring.state):
            break
        best = total
        passes += 1
    return <int>(best // passes)
