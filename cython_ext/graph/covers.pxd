# Priced covers, which bound the edges that a set of candidates must miss.
#
# Fix a price p, and give each candidate the demand p - (its misses in the solution). Suppose that
# c independent sets, no two sharing a pair of vertices, cover each vertex as often as it demands.
# A set X that takes x vertices of one of them misses at least x - 1 pairs there, so adding X to
# the solution misses at least p|X| - c edges. With t vertices wanted and b edges to spare, up to
# pt - b - 1 sets are therefore affordable, and only what they leave uncovered needs a branch.

from cython_ext.base.bits cimport Word, clear_all, copy_bits, intersect, set_bit, subtract, unite
from cython_ext.base.sets cimport first, first_common, insert, occupied, take_first

cdef enum:
    MOST_PRICE = 16

# A price is tried while it saves about one branch a node; otherwise it earns a try by waiting.
cdef enum:
    COST_OF_A_TRY = 48
    CREDIT_PER_BRANCH = 40
    MOST_BRANCHES_CREDITED = 4
    MOST_PRICE_CREDIT = 2000


cdef struct Cover:
    Word* demand  # by level: the vertices that demand more than so many further covers
    int levels  # the next one is empty
    Word* blocked  # by vertex: those that may not share a further set with it
    Word* pool
    Word* taken


cdef inline void begin_cover(const Cover* cover, const Word* rows, int words) noexcept nogil:
    """After the demands are written."""
    clear_all(cover.demand + cover.levels * words, words)
    copy_bits(cover.pool, cover.demand, words)
    cdef int v = take_first(cover.pool, words)
    while v >= 0:
        copy_bits(cover.blocked + <size_t>v * words, rows + <size_t>v * words, words)
        set_bit(cover.blocked + <size_t>v * words, v)
        v = take_first(cover.pool, words)


cdef inline bint add_independent_set(Cover* cover, int words) noexcept nogil:
    """False if all is covered.

    It starts with the first open vertex, so that vertices are finished in order, and fills up with
    those that demand most.
    """
    cdef Word* demand = cover.demand
    cdef Word* blocked = cover.blocked
    cdef Word* pool = cover.pool
    cdef Word* taken = cover.taken
    cdef int w, v = first(demand, words)
    if v < 0:
        return False
    while not occupied(demand + (cover.levels - 1) * words, words):
        cover.levels -= 1
    copy_bits(pool, demand, words)
    clear_all(taken, words)
    cdef int level = cover.levels - 1
    while level >= 0:
        if v >= 0:
            insert(taken, v, words)
            subtract(pool, pool, blocked + <size_t>v * words, words)
        else:
            level -= 1
        if level >= 0:
            v = first_common(pool, demand + level * words, words)
    for level in range(cover.levels):
        for w in range(words):
            demand[level * words + w] &= ~taken[w] | demand[(level + 1) * words + w]
    intersect(pool, taken, demand, words)
    v = take_first(pool, words)
    while v >= 0:
        unite(blocked + <size_t>v * words, blocked + <size_t>v * words, taken, words)
        v = take_first(pool, words)
    return True


cdef inline void note_branches_saved(int* credit, int saved) noexcept nogil:
    """By a try of the price that has this credit."""
    saved = max(0, min(saved, <int>MOST_BRANCHES_CREDITED))
    credit[0] = min(credit[0] + CREDIT_PER_BRANCH * saved - COST_OF_A_TRY, <int>MOST_PRICE_CREDIT)
