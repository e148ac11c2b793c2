# A bound on cliques, by reasoning over colour classes as a MaxSAT solver does over clauses.
#
# An improving clique that takes a vertex v beside `room` classes takes one vertex of each. Suppose
# that it does: a class with a single neighbour of v forces that one, and so on. If a class runs
# empty, those involved cannot all be met, and v becomes one more class without raising the bound.
# Each of them then gets an *excuse*, which meets it in place of a vertex, and which only one of
# them can use. So the classes remain for further conflicts. After Li, Jiang and Manyà's MoMC.

from cython_ext.base.arena cimport Arena, new_bitsets, new_ints
from cython_ext.base.bits cimport (
    Word, clear_all, copy_bits, count_bits, count_common, intersect, overlap, subtract, words_for,
)
from cython_ext.base.intrinsics cimport popcount
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport first_common, insert, occupied, remove, take_first
from cython_ext.engine.context cimport Conflicts
from cython_ext.engine.independent cimport add_independent_set
from cython_ext.engine.node cimport Node, row, width
from cython_ext.engine.queue cimport called_off

cdef enum:
    MOST_CONFLICTS = 64  # a class's excuses are the bits of one word, which follows its vertices
    NO_CONFLICT = -1
    LEAST_ROOM = 3  # with fewer classes, a branch costs less than the reasoning
    PAIRS_TRIED = 4
    MOST_FAILURES = 2  # each conflict spends excuses, so later vertices seldom do better


# What is left after some steps of propagation, each of which meets one class.
cdef struct Propagation:
    Word excuses  # those that are unused
    int steps
    int* open  # the classes that are not met yet
    int open_count


cdef inline int reserve_conflicts(Conflicts* own, Arena* arena, int capacity) except -1 nogil:
    own.clauses = new_bitsets(arena, capacity, words_for(capacity) + 1)
    own.ruled_out = new_bitsets(arena, capacity, words_for(capacity) + 1)
    own.open_classes = new_ints(arena, 2 * capacity)
    own.met, own.involved = new_ints(arena, capacity), new_ints(arena, 2 * capacity + 2)
    return 0


cdef inline Word* clause(Node* node, int i) noexcept nogil:
    """Colour class i."""
    return node.at.worker.conflicts.clauses + <size_t>i * (width(node) + 1)


cdef inline Word* _ruled_out(Node* node, int step) noexcept nogil:
    return node.at.worker.conflicts.ruled_out + <size_t>step * (width(node) + 1)


cdef inline bint colour_classes(Node* node, Word* rest, int room) noexcept nogil:
    """Move up to `room` classes out of `rest`. True if it pays to reason about what is left."""
    cdef int i, words = width(node)
    cdef Word* pool = scratch(node)
    cdef Word* part = scratch(node)
    node.at.worker.work += count_bits(rest, words) * (2 + words)
    for i in range(room):
        if not occupied(rest, words) or called_off(node):
            return False
        copy_bits(pool, rest, words)
        clear_all(part, words)
        add_independent_set(node, part, pool)
        subtract(rest, rest, part, words)
        copy_bits(clause(node, i), part, words)
        clause(node, i)[words] = 0
    return room >= LEAST_ROOM and occupied(rest, words)


cdef inline void spare_by_conflicts(Node* node, Word* rest, int room) noexcept nogil:
    """Recolouring comes first, as it spends no excuses."""
    cdef int conflicts = 0, failures = 0, words = width(node)
    cdef Word* untried = scratch(node)
    copy_bits(untried, rest, words)
    cdef int v = take_first(untried, words)
    while v >= 0 and not called_off(node):
        if _recolour(node, v, room):
            remove(rest, v, words)
        v = take_first(untried, words)
    copy_bits(untried, rest, words)
    v = take_first(untried, words)
    while v >= 0 and conflicts < MOST_CONFLICTS and not called_off(node):
        if _absorb(node, v, room + conflicts, 1ULL << conflicts):
            remove(rest, v, words)
            conflicts += 1
        else:
            failures += 1
            if failures == MOST_FAILURES:
                break
        v = take_first(untried, words)


cdef inline bint _recolour(Node* node, int v, int classes) noexcept nogil:
    """Put v into a class whose only neighbour of it can move to another."""
    cdef int i, j, u, count, words = width(node)
    for i in range(classes):
        count = count_common(clause(node, i), row(node, v), words)
        node.at.worker.work += 1 + words
        if count == 0:
            insert(clause(node, i), v, words)
            return True
        if count > 1:
            continue
        u = first_common(clause(node, i), row(node, v), words)
        node.at.worker.work += 10 + (classes - i) * words
        for j in range(i + 1, classes):
            if not overlap(clause(node, j), row(node, u), words):
                remove(clause(node, i), u, words)
                insert(clause(node, i), v, words)
                insert(clause(node, j), u, words)
                return True
    return False


cdef inline bint _absorb(Node* node, int v, int classes, Word excuse) noexcept nogil:
    """Make v a further class if it conflicts with the others."""
    cdef Conflicts* own = &node.at.worker.conflicts
    cdef int i, words = width(node)
    cdef Word* live = scratch(node)
    cdef Propagation state = Propagation(~0ULL, 0, own.open_classes, classes)
    for i in range(classes):
        state.open[i] = i
    copy_bits(live, row(node, v), words)
    own.involved_count = 0
    cdef int empty = _propagate(node, live, &state)
    if empty != NO_CONFLICT:
        _trace(node, empty, state.steps)
    elif not _has_failing_pair(node, live, &state):
        return False
    for i in range(own.involved_count):
        clause(node, own.involved[i])[words] |= excuse
    clear_all(clause(node, classes), words)
    insert(clause(node, classes), v, words)
    clause(node, classes)[words] = excuse
    return True


cdef inline int _choices(Node* node, int i, const Word* live, Word excuses) noexcept nogil:
    cdef int words = width(node)
    return count_common(clause(node, i), live, words) + popcount(clause(node, i)[words] & excuses)


cdef inline void _meet(
    Node* node, int i, int v, Word excuse, Word* live, Propagation* state
) noexcept nogil:
    """Meet class i by vertex v, or by the excuse if v is -1."""
    cdef int w, words = width(node)
    cdef Word* ruled_out = _ruled_out(node, state.steps)
    node.at.worker.conflicts.met[state.steps] = i
    state.steps += 1
    if v < 0:
        clear_all(ruled_out, words)
        ruled_out[words] = excuse
        state.excuses &= ~excuse
        return
    ruled_out[words] = 0
    for w in range(words):
        ruled_out[w] = live[w] & ~row(node, v)[w]
        live[w] &= row(node, v)[w]


cdef inline int _propagate(Node* node, Word* live, Propagation* state) noexcept nogil:
    """Meet each class that has one choice left. Returns one that has none, or NO_CONFLICT."""
    cdef int i, j, choices, kept, before = state.open_count + 1, words = width(node)
    cdef int count = state.open_count
    cdef int* listed = state.open
    while count < before:
        before, kept = count, 0
        node.at.worker.work += 10 + count * (1 + words)
        for j in range(before):
            i = listed[kept] = listed[j]
            choices = _choices(node, i, live, state.excuses)
            if choices > 1:
                kept += 1
            elif choices == 0:
                return i
            else:
                _meet(
                    node, i, first_common(clause(node, i), live, words),
                    clause(node, i)[words] & state.excuses, live, state,
                )
        count = kept
        node.at.worker.work += 10 * (before - count)
    state.open_count = count
    return NO_CONFLICT


cdef inline void _trace(Node* node, int empty, int steps) noexcept nogil:
    """List the empty class as involved, and those whose steps led to its emptiness."""
    cdef Conflicts* own = &node.at.worker.conflicts
    cdef int step, w, words = width(node)
    cdef Word* needed = scratch(node)
    cdef Word excuses = clause(node, empty)[words], matters
    copy_bits(needed, clause(node, empty), words)
    own.involved[own.involved_count] = empty
    own.involved_count += 1
    node.at.worker.work += 10 + steps * (2 + words)
    for step in range(steps - 1, -1, -1):
        matters = -<Word>(
            overlap(needed, _ruled_out(node, step), words)
            | (excuses & _ruled_out(node, step)[words] != 0)
        )
        own.involved[own.involved_count] = own.met[step]
        own.involved_count += matters & 1
        for w in range(words):
            needed[w] |= clause(node, own.met[step])[w] & matters
        excuses |= clause(node, own.met[step])[words] & matters


cdef inline bint _has_failing_pair(
    Node* node, const Word* live, const Propagation* state
) noexcept nogil:
    """Whether some class has two choices left, and both end in a conflict."""
    cdef Conflicts* own = &node.at.worker.conflicts
    cdef int i, j, words = width(node), tried = 0
    cdef Word excuses
    cdef Word* choices = scratch(node)
    for j in range(state.open_count - 1, -1, -1):
        i = state.open[j]
        if tried >= PAIRS_TRIED:
            break
        if _choices(node, i, live, state.excuses) > 2:
            continue
        tried += 1
        own.involved_count = 0
        intersect(choices, clause(node, i), live, words)
        excuses = clause(node, i)[words] & state.excuses
        if _fails(node, j, choices, &excuses, live, state):
            if _fails(node, j, choices, &excuses, live, state):
                return True
    return False


cdef inline bint _fails(
    Node* node, int place, Word* choices, Word* excuses, const Word* live, const Propagation* state
) noexcept nogil:
    """Take one of the choices or excuses of the open class at this place, and try it."""
    cdef int j, words = width(node), v = -1
    cdef Word excuse = excuses[0] & -excuses[0]
    cdef Word* remaining = scratch(node)
    cdef Propagation trial = Propagation(
        state.excuses, state.steps, state.open + state.open_count, state.open_count - 1
    )
    for j in range(trial.open_count):
        trial.open[j] = state.open[j + (j >= place)]
    copy_bits(remaining, live, words)
    excuses[0] ^= excuse
    if not excuse:
        v = take_first(choices, words)
    _meet(node, state.open[place], v, excuse, remaining, &trial)
    cdef int empty = _propagate(node, remaining, &trial)
    if empty != NO_CONFLICT:
        _trace(node, empty, trial.steps)
    return empty != NO_CONFLICT
