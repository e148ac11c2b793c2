# A tabu search on a bit matrix. It holds one vertex more than its best solution, and swaps the
# member that violates the definition most for the outsider that would violate it least.

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from cython_ext.base.arena cimport Arena, new_ints, new_longs
from cython_ext.base.bits cimport (
    Word, clear_bit, count_common, has_bit, list_quads, set_bit, set_first, subtract, words_for,
)
from cython_ext.base.intrinsics cimport Quad, atomic_load
from cython_ext.base.random cimport Random, random_below
from cython_ext.base.sets cimport take_first
from cython_ext.base.state cimport State, offer, stopped
from cython_ext.engine.counters cimport (
    Counters, above, any_of, count_down, count_up, keep_extreme, make_room, new_quads,
    open_counters, reset,
)

cdef enum:
    LEVELS = 3  # the outsiders that would add more violations are ranked by their misses alone
    # Chances, in 1,000. Those that say "at most" are halved up to four times, by lot.
    SHRINKING = 100  # at most: that no vertex joins in a step, so that the next takes out another
    SHAKEN_OFF = 300  # at most: that a member leaves between two rounds
    FRESH_START = 500  # that all do
    BY_MISSES = 500
    DENSEST_FIRST = 200
    OLDEST_FIRST = 500


cdef enum TieBreak:
    ANY
    DENSEST  # the lowest number
    OLDEST  # the one that has stayed where it is for longest
    LEAST_MOVED


# No one way to break ties suits all graphs, so each round draws its own.
cdef struct Temper:
    int shrinking  # without that, a walk can circle at one size for good
    bint by_misses  # among the outsiders that violate least, prefer those that miss least
    TieBreak joining
    TieBreak leaving


cdef struct Walk:
    State* state
    Random* random
    const int* original
    int n
    int quads
    int k
    bint limits_edges  # k limits the missing edges in all, and not what each member misses
    int enough  # a size at which to stop
    int64_t ticks_left
    int64_t steps_left
    Quad* apart  # by vertex: those that it misses, and itself

    Quad* members
    Quad* outsiders
    int size
    int64_t missing_edges
    Counters miss  # by vertex: the members that it misses
    Quad* tight  # the members that can afford no further non-neighbour, when last looked at
    Counters tight_missed
    Counters relief  # by member: the overloaded members that it misses

    Temper temper
    int64_t step
    Quad* barred
    int* barred_list
    int barred_count
    int64_t* free_at  # by vertex: the step from which it may move again
    int64_t* moves

    Quad* choices
    Quad* spare  # 2 * LEVELS + 1 bitsets
    int* listed


cdef inline size_t walk_bytes(int n) noexcept nogil:
    """No less than `open_walk` allocates."""
    return (<size_t>n + 64) * ((n + 255) // 256) * sizeof(Quad) + 24 * <size_t>n


cdef inline int open_walk(Walk* walk, Arena* arena, const Word* rows, int n) except -1 nogil:
    """With no members. The caller fills in the first fields."""
    cdef int v, words = words_for(n), quads = (words + 3) // 4
    walk.n, walk.quads = n, quads
    walk.apart = new_quads(arena, <size_t>n * quads)
    walk.members, walk.outsiders = new_quads(arena, quads), new_quads(arena, quads)
    walk.tight, walk.barred = new_quads(arena, quads), new_quads(arena, quads)
    walk.choices, walk.spare = new_quads(arena, quads), new_quads(arena, (2 * LEVELS + 1) * quads)
    open_counters(&walk.miss, arena, quads)
    open_counters(&walk.tight_missed, arena, quads)
    open_counters(&walk.relief, arena, quads)
    walk.barred_list, walk.listed = new_ints(arena, n), new_ints(arena, n + 1)
    walk.free_at, walk.moves = new_longs(arena, n), new_longs(arena, n)
    walk.size = walk.barred_count = walk.missing_edges = walk.step = 0
    set_first(<Word*>walk.outsiders, n, words)
    for v in range(n):
        subtract(<Word*>_apart(walk, v), <Word*>walk.outsiders, rows + <size_t>v * words, words)
    walk.ticks_left -= 1000 + n * (2 + 4 * quads)
    return 0


cdef inline Quad* _apart(const Walk* walk, int v) noexcept nogil:
    return walk.apart + <size_t>v * walk.quads


cdef inline int _misses(const Walk* walk, int v) noexcept nogil:
    return count_common(<Word*>walk.members, <Word*>_apart(walk, v), 4 * walk.quads)


cdef inline int _list(Walk* walk, const Quad* vertices) noexcept nogil:
    return list_quads(walk.listed, vertices, walk.quads)


cdef inline void join(Walk* walk, int v) noexcept nogil:
    if walk.limits_edges:
        walk.missing_edges += _misses(walk, v)
    set_bit(<Word*>walk.members, v)
    clear_bit(<Word*>walk.outsiders, v)
    walk.size += 1
    walk.moves[v] += 1
    make_room(&walk.miss, walk.size)
    count_up(walk.miss, _apart(walk, v))
    walk.ticks_left -= 30 + 10 * walk.quads


cdef inline void _leave(Walk* walk, int v) noexcept nogil:
    clear_bit(<Word*>walk.members, v)
    set_bit(<Word*>walk.outsiders, v)
    walk.size -= 1
    if walk.limits_edges:
        walk.missing_edges -= _misses(walk, v)
    count_down(walk.miss, _apart(walk, v))
    walk.ticks_left -= 30 + 10 * walk.quads


cdef inline void _clear(Walk* walk) noexcept nogil:
    cdef size_t size = walk.quads * sizeof(Quad)
    memset(walk.members, 0, size)
    memset(walk.tight, 0, size)
    memset(walk.barred, 0, size)
    set_first(<Word*>walk.outsiders, walk.n, 4 * walk.quads)
    reset(&walk.miss)
    reset(&walk.tight_missed)
    walk.size = walk.barred_count = walk.missing_edges = 0


cdef inline void _bar(Walk* walk, int v, int steps) noexcept nogil:
    walk.free_at[v] = walk.step + steps
    if not has_bit(<Word*>walk.barred, v):
        set_bit(<Word*>walk.barred, v)
        walk.barred_list[walk.barred_count] = v
        walk.barred_count += 1


cdef inline void _lift_bars(Walk* walk) noexcept nogil:
    cdef int i, v, kept = 0
    cdef bint over
    for i in range(walk.barred_count):
        v = walk.barred_list[kept] = walk.barred_list[i]
        over = walk.free_at[v] <= walk.step
        (<Word*>walk.barred)[v >> 6] ^= <Word>over << (v & 63)
        kept += not over
    walk.barred_count = kept


cdef inline void _start_choices(Walk* walk, const Quad* among) noexcept nogil:
    """Those that are not barred, or else all."""
    cdef int q
    for q in range(walk.quads):
        walk.choices[q] = among[q] & ~walk.barred[q]
    if not any_of(walk.choices, walk.quads):
        memcpy(walk.choices, among, walk.quads * sizeof(Quad))


cdef inline int _pick(Walk* walk, TieBreak tie_break) noexcept nogil:
    """One of the choices."""
    if tie_break == DENSEST:
        return take_first(<Word*>walk.choices, 4 * walk.quads)
    cdef int i, count = _list(walk, walk.choices)
    cdef int best = walk.listed[random_below(walk.random, count)]
    cdef const int64_t* key = walk.free_at if tie_break == OLDEST else walk.moves
    for i in range(count if tie_break != ANY else 0):
        if key[walk.listed[i]] < key[best]:
            best = walk.listed[i]
    walk.ticks_left -= 20 + 4 * walk.quads + 2 * count
    return best


cdef inline void _recount_tight(Walk* walk) noexcept nogil:
    cdef Quad* now = walk.spare
    cdef int i, q, v
    above(now, walk.miss, walk.members, walk.k - 1)
    for q in range(walk.quads):
        walk.tight[q] ^= now[q]
    make_room(&walk.tight_missed, walk.size)
    for i in range(_list(walk, walk.tight)):
        v = walk.listed[i]
        if has_bit(<Word*>now, v):
            count_up(walk.tight_missed, _apart(walk, v))
        else:
            count_down(walk.tight_missed, _apart(walk, v))
        walk.ticks_left -= 8 + 4 * walk.quads
    memcpy(walk.tight, now, walk.quads * sizeof(Quad))


cdef inline bint _keep_least_violating(Walk* walk) noexcept nogil:
    """A joiner adds a violation for each tight member that it misses, and for its own excess."""
    cdef int q, level, excess, quads = walk.quads
    cdef Quad* found = walk.spare
    cdef Quad* more_own = found + quads  # by level: the choices with more violations of that kind
    cdef Quad* more_tight = more_own + LEVELS * quads
    cdef Quad worse
    _recount_tight(walk)
    for level in range(LEVELS):
        walk.ticks_left -= 10 + 8 * quads
        above(more_own + level * quads, walk.miss, walk.choices, walk.k - 1 + level)
        above(more_tight + level * quads, walk.tight_missed, walk.choices, level)
        for q in range(quads):
            worse = walk.choices[q]
            for excess in range(level + 1):
                worse &= more_own[excess * quads + q] | more_tight[(level - excess) * quads + q]
            found[q] = walk.choices[q] & ~worse
        if any_of(found, quads):
            memcpy(walk.choices, found, quads * sizeof(Quad))
            return True
    return False


cdef inline int _best_outsider(Walk* walk) noexcept nogil:
    _start_choices(walk, walk.outsiders)
    if walk.limits_edges or not _keep_least_violating(walk) or walk.temper.by_misses:
        keep_extreme(walk.choices, walk.miss, False)
    return _pick(walk, walk.temper.joining)


cdef inline int _worst_member(Walk* walk) noexcept nogil:
    """The one that had best leave, or -1 if the members are a solution."""
    cdef Quad* overloaded = walk.spare
    cdef int i, count
    if walk.limits_edges:
        if walk.missing_edges <= walk.k:
            return -1
        _start_choices(walk, walk.members)
        keep_extreme(walk.choices, walk.miss, True)
        return _pick(walk, walk.temper.leaving)
    above(overloaded, walk.miss, walk.members, walk.k)
    count = _list(walk, overloaded)
    if count == 0:
        return -1
    reset(&walk.relief)
    make_room(&walk.relief, count)
    for i in range(count):
        count_up(walk.relief, _apart(walk, walk.listed[i]))
    _start_choices(walk, walk.members)
    keep_extreme(walk.choices, walk.relief, True)
    keep_extreme(walk.choices, walk.miss, True)
    walk.ticks_left -= (count + 3) * (4 + 2 * walk.quads)
    return _pick(walk, walk.temper.leaving)


cdef inline bint _goes_on(Walk* walk) noexcept nogil:
    if walk.ticks_left <= 0 or walk.steps_left <= 0 or stopped(walk.state):
        return False
    return atomic_load(&walk.state.best_size) < min(walk.enough, walk.n)


cdef inline bint _by_chance(Walk* walk, int chance) noexcept nogil:
    return random_below(walk.random, 1000) < chance


cdef inline int _at_most(Walk* walk, int chance) noexcept nogil:
    return chance >> random_below(walk.random, 5)


cdef inline void _draw_temper(Walk* walk) noexcept nogil:
    cdef Temper* temper = &walk.temper
    temper.shrinking = _at_most(walk, SHRINKING)
    temper.by_misses = _by_chance(walk, BY_MISSES)
    temper.joining = LEAST_MOVED if walk.limits_edges else ANY
    temper.leaving = LEAST_MOVED
    if _by_chance(walk, DENSEST_FIRST):
        temper.joining = DENSEST
    elif _by_chance(walk, OLDEST_FIRST):
        temper.joining = OLDEST
    if temper.joining != OLDEST and _by_chance(walk, OLDEST_FIRST):
        temper.leaving = OLDEST


cdef inline void _play_round(Walk* walk, int64_t patience) noexcept nogil:
    """Until so many steps have brought the round no larger solution."""
    cdef int v, best = 0
    cdef int64_t give_up = walk.step + patience
    _draw_temper(walk)
    while walk.step < give_up and _goes_on(walk):
        walk.step += 1
        walk.steps_left -= 1
        walk.ticks_left -= 60
        _lift_bars(walk)
        v = _worst_member(walk)
        if v >= 0:
            _leave(walk, v)
            _bar(walk, v, 1 + random_below(walk.random, 7))
            if _by_chance(walk, walk.temper.shrinking):
                continue
        else:
            if walk.size > best:
                give_up, best = walk.step + patience, walk.size
            if walk.size > atomic_load(&walk.state.best_size):
                offer(walk.state, walk.listed, _list(walk, walk.members), walk.original)
            if walk.size == walk.n:
                return
        v = _best_outsider(walk)
        join(walk, v)
        _bar(walk, v, 3 + random_below(walk.random, 4))


cdef inline void wander(Walk* walk, int64_t patience) noexcept nogil:
    """Play rounds, the first from the present members. Patience grows by Luby's sequence."""
    cdef int64_t turn = 1, length = 1
    cdef int i, shaken_off
    while _goes_on(walk):
        if walk.size == 0:
            join(walk, random_below(walk.random, walk.n))
        _play_round(walk, patience * length)
        if turn & -turn == length:
            turn, length = turn + 1, 1
        else:
            length *= 2
        if _by_chance(walk, FRESH_START):
            _clear(walk)
        shaken_off = _at_most(walk, SHAKEN_OFF)
        for i in range(_list(walk, walk.members)):
            if _by_chance(walk, shaken_off):
                _leave(walk, walk.listed[i])
                _bar(walk, walk.listed[i], 10)
