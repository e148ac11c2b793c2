# A counter for each vertex, as one bitset per binary digit, so that an instruction serves 256.

from cython_ext.base.arena cimport Arena, allocate
from cython_ext.base.intrinsics cimport Quad, occupied_words

cdef enum:
    MOST_DIGITS = 16


cdef struct Counters:
    Quad* planes  # digit d of quad q is at d * quads + q; those from `digits` on are zero
    int quads
    int digits


cdef inline Quad* new_quads(Arena* arena, size_t count) except NULL nogil:
    return <Quad*>allocate(arena, count, sizeof(Quad))


cdef inline int open_counters(Counters* counters, Arena* arena, int quads) except -1 nogil:
    counters[0] = Counters(new_quads(arena, MOST_DIGITS * quads), quads, 0)
    return 0


cdef inline void make_room(Counters* counters, int largest) noexcept nogil:
    while largest >> counters.digits:
        counters.digits += 1


cdef inline void reset(Counters* counters) noexcept nogil:
    cdef int i
    for i in range(counters.digits * counters.quads):
        counters.planes[i] ^= counters.planes[i]
    counters.digits = 0


cdef inline void count_up(Counters counters, const Quad* vertices) noexcept nogil:
    cdef int q, d
    cdef Quad carry, before
    for q in range(counters.quads):
        carry = vertices[q]
        for d in range(counters.digits):
            before = counters.planes[d * counters.quads + q]
            counters.planes[d * counters.quads + q] = before ^ carry
            carry &= before


cdef inline void count_down(Counters counters, const Quad* vertices) noexcept nogil:
    cdef int q, d
    cdef Quad borrow, before
    for q in range(counters.quads):
        borrow = vertices[q]
        for d in range(counters.digits):
            before = counters.planes[d * counters.quads + q]
            counters.planes[d * counters.quads + q] = before ^ borrow
            borrow &= ~before


cdef inline void above(Quad* out, Counters counters, const Quad* among, int limit) noexcept nogil:
    """The vertices of `among` whose counters exceed the limit, which is not negative."""
    cdef int q, d
    cdef Quad more
    for q in range(counters.quads):
        more = among[q] ^ among[q]
        if not limit >> counters.digits:
            for d in range(counters.digits):
                if limit >> d & 1:
                    more &= counters.planes[d * counters.quads + q]
                else:
                    more |= counters.planes[d * counters.quads + q]
        out[q] = among[q] & more


cdef inline int keep_extreme(Quad* among, Counters counters, bint highest) noexcept nogil:
    """Keep the vertices with the highest counter, or the lowest, and return it."""
    cdef int q, d, value = 0
    cdef Quad flip = among[0] ^ among[0], found
    cdef const Quad* plane
    if not highest:
        flip = ~flip
    for d in range(counters.digits - 1, -1, -1):
        plane = counters.planes + d * counters.quads
        found = flip ^ flip
        for q in range(counters.quads):
            found |= among[q] & (plane[q] ^ flip)
        if occupied_words(&found):
            for q in range(counters.quads):
                among[q] &= plane[q] ^ flip
        value |= ((occupied_words(&found) != 0) == highest) << d
    return value


cdef inline bint any_of(const Quad* vertices, int quads) noexcept nogil:
    cdef int q
    cdef Quad found = vertices[0]
    for q in range(1, quads):
        found |= vertices[q]
    return occupied_words(&found) != 0
