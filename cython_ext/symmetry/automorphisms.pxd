# The orbits of a coloured graph, from a few random automorphisms. The search may miss some, which
# leaves the orbits too fine, but it joins two vertices only by a permutation that it has verified.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, Block, allocate, new_bitsets, new_ints, release
from cython_ext.base.bits cimport Word, count_bits, has_bit
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.random cimport Random, random_below
from cython_ext.base.state cimport State
from cython_ext.symmetry.refinement cimport (
    Cell, ColouredGraph, Level, Refinement, Split, exhausted, finish_first_path, follow_level,
    refine_colours,
)

cdef enum:
    # A random automorphism joins orbits that are still too fine at least every other time.
    IDLE_DRAWS = 5
    BYTES_PER_VERTEX = 128  # no less than `find_orbits` allocates


cdef struct Orbits:
    int* top  # by vertex: the highest of its orbit
    int count
    int64_t ticks
    bint gave_up  # for want of ticks


cdef struct Descent:
    Random random
    int* offset  # by level: the target's vertices are tried in cyclic order from this one
    int* tried  # by level: how far beyond the offset the last one was
    int* image


cdef inline size_t orbit_search_bytes(int n) noexcept nogil:
    return <size_t>(n + 2) * BYTES_PER_VERTEX


cdef inline int find_orbits(
    State* state, Arena* arena, ColouredGraph graph, int64_t budget, int most, Orbits* orbits
) except -1 nogil:
    """Fill `orbits`, whose `top` the caller provides. It stops if more than `most` must remain."""
    cdef Block* mark = arena.top
    cdef Refinement* r = _new_refinement(arena, graph)
    cdef Descent descent
    cdef int v, idle = 0, n = graph.n
    r.state, r.ticks_left = state, budget
    for v in range(n):
        orbits.top[v] = v
    orbits.count = n
    refine_colours(r)
    if r.root_cells <= min(most, n - 1):
        finish_first_path(r)
        descent.random.state = 0
        descent.offset, descent.tried = new_ints(arena, n), new_ints(arena, n)
        descent.image = new_ints(arena, n)
        while orbits.count > r.root_cells and idle < IDLE_DRAWS and not exhausted(r):
            idle = 0 if _draw(r, &descent, orbits) and _join(orbits, descent.image, n) else idle + 1
    orbits.ticks, orbits.gave_up = budget - r.ticks_left + 30 * n, r.ticks_left < 0
    release(arena, mark)
    return 0


cdef inline Refinement* _new_refinement(Arena* arena, ColouredGraph graph) except NULL nogil:
    cdef Refinement* r = <Refinement*>allocate(arena, 1, sizeof(Refinement))
    cdef int n = graph.n
    r.graph = graph
    r.splits = <Split*>allocate(arena, n, sizeof(Split))
    r.levels = <Level*>allocate(arena, n + 1, sizeof(Level))
    r.first_leaf, r.order, r.count = new_ints(arena, n), new_ints(arena, n), new_ints(arena, n)
    r.cell_end, r.open_cells = new_ints(arena, n), new_ints(arena, n)
    r.queue, r.queued = new_ints(arena, n + 1), new_ints(arena, n)
    r.spare, r.splitter = new_ints(arena, 2 * n + 2), new_bitsets(arena, 1, graph.words)
    return r


cdef inline bint _draw(Refinement* r, Descent* descent, const Orbits* orbits) noexcept nogil:
    """Search depth first, in a random order, for a leaf that gives an automorphism in `image`."""
    cdef int i, place, level = 0
    descent.offset[0], descent.tried[0] = _unreached_vertex(r, descent, orbits), -1
    while level >= 0 and not exhausted(r):
        place = _next_place(r, descent, level)
        if place < 0:
            level -= 1
        elif not follow_level(r, level, place):
            continue
        elif level + 1 < r.depth:
            level += 1
            descent.offset[level] = _random_vertex(r, descent, r.levels[level].target)
            descent.tried[level] = -1
        else:
            for i in range(r.graph.n):
                descent.image[r.first_leaf[i]] = r.order[i]
            if _is_automorphism(r, descent.image):
                return True
    return False


cdef inline int _random_vertex(Refinement* r, Descent* descent, Cell cell) noexcept nogil:
    return r.order[cell.start + random_below(&descent.random, cell.end - cell.start)]


cdef inline int _unreached_vertex(
    Refinement* r, Descent* descent, const Orbits* orbits
) noexcept nogil:
    """A random vertex of the first target, outside the first path's orbit if one is soon drawn."""
    cdef Cell target = r.levels[0].target
    cdef int v = 0
    for _ in range(8):
        v = _random_vertex(r, descent, target)
        if orbits.top[v] != orbits.top[r.first_leaf[target.start]]:
            break
    return v


cdef inline int _next_place(Refinement* r, Descent* descent, int level) noexcept nogil:
    """Where the target's next vertex stands, or -1 if all have been tried."""
    cdef Cell target = r.levels[level].target
    cdef int i, distance, place = -1, nearest = r.graph.n
    for i in range(target.start, target.end):
        distance = r.order[i] - descent.offset[level]
        distance += r.graph.n * (distance < 0)
        if descent.tried[level] < distance < nearest:
            place, nearest = i, distance
    descent.tried[level] = nearest
    r.ticks_left -= 20 + 2 * (target.end - target.start)
    return place


cdef inline bint _is_automorphism(Refinement* r, const int* image) noexcept nogil:
    """Whether the permutation keeps every colour, edge and non-edge."""
    cdef int u, v, w, degree, n = r.graph.n, words = r.graph.words
    cdef const Word* row
    cdef const Word* image_row
    cdef Word rest
    cdef bint dense
    for v in range(n):
        row, image_row = r.graph.rows + <size_t>v * words, r.graph.rows + <size_t>image[v] * words
        degree = count_bits(row, words)
        if r.graph.colour[v] != r.graph.colour[image[v]] or degree != count_bits(image_row, words):
            return False
        # The degrees are equal, so either the neighbours or the others decide: take the fewer.
        dense = 2 * degree > n
        r.ticks_left -= 10 + 4 * words + min(degree, n - degree)
        for w in range(words):
            rest = ~row[w] if dense else row[w]
            if w == n >> 6:
                rest &= (1ULL << (n & 63)) - 1
            while rest:
                u = (w << 6) + lowest_bit(rest)
                rest &= rest - 1
                if has_bit(image_row, image[u]) == dense:
                    return False
    return True


cdef inline int _find_top(int* top, int v) noexcept nogil:
    while top[v] != v:
        top[v] = top[top[v]]
        v = top[v]
    return v


cdef inline bint _join(Orbits* orbits, const int* image, int n) noexcept nogil:
    """Join each vertex's orbit with its image's, and tell whether any two were apart."""
    cdef int v, one, other, before = orbits.count
    for v in range(n):
        one, other = _find_top(orbits.top, v), _find_top(orbits.top, image[v])
        orbits.top[min(one, other)] = max(one, other)
        orbits.count -= one != other
    for v in range(n - 1, -1, -1):
        orbits.top[v] = orbits.top[orbits.top[v]]
    return orbits.count < before
