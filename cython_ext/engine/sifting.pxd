# Closing the roots of a large graph before it is ordered, so that only what the open ones need is
# peeled and renumbered. Two adjacent members of a solution share so many neighbours. The highest
# neighbour of its root has them all in its own lower row, and most roots have no such neighbour.

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from cython_ext.base.arena cimport Arena, allocate, new_bitsets, new_bytes, new_ints
from cython_ext.base.bits cimport (
    Word, clear_all, copy_bits, count_bits, list_bits, set_bit, unite, words_for,
)
from cython_ext.base.csr cimport Csr
from cython_ext.base.intrinsics cimport atomic_fetch_add, atomic_load, atomic_store, prefetch
from cython_ext.base.short_lists cimport QUICK_FEW, Few, count_among, hold_few
from cython_ext.base.state cimport State, stopped
from cython_ext.base.threads cimport run_on_threads
from cython_ext.engine.context cimport Problem
from cython_ext.engine.core cimport least_shared
from cython_ext.engine.sieve cimport SIEVE_PATIENCE, sieve
from cython_ext.engine.signing cimport sign_arcs
from cython_ext.engine.thinning cimport BUCKETS, MOST_THINNED, lower_degree, lower_row, thin
from cython_ext.graph.orientation cimport Orientation, orient
from cython_ext.graph.row_stream cimport STRIDE
from cython_ext.graph.signatures cimport Signatures, count_shared_bits, count_unseen
from cython_ext.graph.survivors cimport Survivors, choose_none
from cython_ext.graph.sweep cimport SWEEP_BLOCK, SWEEP_STACK_BYTES, sweeping_threads

cdef enum:
    MOST_TRIED = 2048  # a root with more neighbours to try stays open
    RUN = 4096
    ARCS_AHEAD = 32
    # A pass gives up if it leaves open one in so many of all roots, and of those that it has seen.
    OPEN_OF_ALL = 256
    OPEN_OF_SEEN = 32
    OPEN_AT_PAUSE = 32  # enough for a sample, whose solution may speed up the rest of the pass


cdef enum Outcome:
    COMPLETE
    PAUSED
    GAVE_UP


# What a thread keeps to itself. It is zero between uses.
cdef struct Sifter:
    unsigned char* marked  # by vertex
    Word* buckets


cdef struct Sifting:
    State* state
    const Problem* problem
    Orientation arcs
    Sifter* sifters
    int threads
    bint may_give_up
    bint may_pause
    Word* unclosed  # the roots that no pass has closed
    # Of the last pass:
    int size  # that it sought
    Word* open  # the roots that it saw and could not close
    int open_count
    int blocks_left
    int outcome


cdef inline int _least_degree(const Sifting* sifting) noexcept nogil:
    return sifting.size - sifting.problem.degree_gap


cdef inline int begin_sifting(
    Sifting* sifting, const Survivors* survivors, bint is_flat, bint always_signs
) except -1 nogil:
    """Its state and problem are set. Incomplete if `stopped`."""
    cdef Arena* arena = &sifting.state.arena
    cdef int i, n = survivors.graph.n
    sifting.threads = sweeping_threads(sifting.state, n)
    sifting.sifters = <Sifter*>allocate(arena, sifting.threads, sizeof(Sifter))
    for i in range(sifting.threads):
        sifting.sifters[i] = Sifter(new_bytes(arena, n), new_bitsets(arena, BUCKETS, 1))
    sifting.unclosed = new_bitsets(arena, 1, words_for(n))
    sifting.open = new_bitsets(arena, 1, words_for(n))
    copy_bits(sifting.unclosed, survivors.alive, words_for(n))
    orient(sifting.state, survivors, is_flat, &sifting.arcs)
    cdef int wanted = least_shared(sifting.state, sifting.problem)
    if not stopped(sifting.state):
        sign_arcs(sifting.state, &sifting.arcs, wanted, always_signs)
    return 0


cdef inline void sift(Sifting* sifting) noexcept nogil:
    """One pass, for a size above the problem's `near_gap`."""
    sifting.size, sifting.open_count, sifting.outcome = sifting.state.threshold + 1, 0, COMPLETE
    sifting.blocks_left = (sifting.state.graph.n - 1) // SWEEP_BLOCK + 1
    clear_all(sifting.open, words_for(sifting.state.graph.n))
    run_on_threads(_sift_blocks, sifting, sifting.threads, SWEEP_STACK_BYTES)


cdef inline void _sift_blocks(void* context, int thread) noexcept nogil:
    """From the highest roots on, which have the most neighbours, and so tell the most."""
    cdef Sifting* sifting = <Sifting*>context
    cdef int start, count, n = sifting.state.graph.n
    while atomic_load(&sifting.outcome) == COMPLETE and not stopped(sifting.state):
        start = SWEEP_BLOCK * (atomic_fetch_add(&sifting.blocks_left, -1) - 1)
        if start < 0:
            break
        count = _sift_block(sifting, sifting.sifters + thread, start)
        count += atomic_fetch_add(&sifting.open_count, count)
        if count > (n - start) // OPEN_OF_SEEN:
            if sifting.may_give_up and count > (n - start) // OPEN_OF_SEEN + n // OPEN_OF_ALL:
                atomic_store(&sifting.outcome, GAVE_UP)
        elif sifting.may_pause and count >= OPEN_AT_PAUSE and start > n // 2:
            atomic_store(&sifting.outcome, PAUSED)


cdef inline int _sift_block(Sifting* sifting, Sifter* own, int start) noexcept nogil:
    """Returns the number of roots that stay open."""
    cdef int roots[SWEEP_BLOCK]
    cdef int i, v, done = 0, count = 0, least = _least_degree(sifting)
    cdef int words = words_for(min(<int>SWEEP_BLOCK, sifting.state.graph.n - start))
    for i in range(list_bits(roots, sifting.unclosed + (start >> 6), words)):
        v = roots[count] = start + roots[i]
        count += lower_degree(&sifting.arcs, v) >= least
    while done < count and not stopped(sifting.state):
        done += _sift_run(sifting, own, roots + done, count - done)
    copy_bits(sifting.unclosed + (start >> 6), sifting.open + (start >> 6), words)
    return count_bits(sifting.open + (start >> 6), words)


cdef inline int _sift_run(
    Sifting* sifting, Sifter* own, const int* roots, int count
) noexcept nogil:
    """Sift the first of these roots, and return how many.

    The neighbours to try are joined in one list, so that their rows can be read ahead.
    """
    cdef const Orientation* arcs = &sifting.arcs
    cdef int joined[RUN + MOST_TRIED + 2 * ARCS_AHEAD]
    cdef int kept[MOST_THINNED]
    cdef int lengths[SWEEP_BLOCK]
    cdef const int* tried = joined
    cdef int i, length, copied, taken = 0, filled = 0
    # So many of a row cannot be the highest neighbour.
    cdef int too_low = _least_degree(sifting) - 1 if arcs.is_flat else 0
    while taken < count and filled < RUN:
        length, copied = lower_degree(arcs, roots[taken]) - too_low, 0
        if length > MOST_TRIED:
            set_bit(sifting.open, roots[taken])
            length = 0
        while copied < length:
            memcpy(
                joined + filled + copied, lower_row(arcs, roots[taken]) + too_low + copied,
                STRIDE * sizeof(int),
            )
            copied += STRIDE
        lengths[taken], filled, taken = length, filled + length, taken + 1
    memset(joined + filled, 0, 2 * ARCS_AHEAD * sizeof(int))
    if arcs.signatures.of != NULL:
        _thin_by_signatures(sifting, roots, taken, joined, lengths)
    for i in range(taken):
        if lengths[i] > 0 and _one_shares(sifting, own.marked, roots[i], tried, lengths[i]):
            if _thin(sifting, own, roots[i], kept) > 0:
                set_bit(sifting.open, roots[i])
        tried += lengths[i]
    return taken


cdef inline void _thin_by_signatures(
    const Sifting* sifting, const int* roots, int count, int* joined, int* lengths
) noexcept nogil:
    """What is left behind the shorter list is still vertices, and so may be read ahead."""
    cdef Signatures signatures = sifting.arcs.signatures
    cdef const int* tried = joined
    cdef int i, j, u, root, kept, wanted, shared = sifting.size - sifting.problem.near_gap
    for i in range(count):
        root, kept = roots[i], 0
        wanted = shared - count_unseen(signatures, root, lower_degree(&sifting.arcs, root))
        for j in range(lengths[i]):
            u = joined[kept] = tried[j]
            kept += count_shared_bits(signatures, root, u, tried[j + ARCS_AHEAD]) >= wanted
        tried, joined, lengths[i] = tried + lengths[i], joined + kept, kept


cdef inline void _look_ahead(const Orientation* arcs, const int* place) noexcept nogil:
    cdef const int* row = lower_row(arcs, place[ARCS_AHEAD])
    prefetch(arcs.offsets + place[2 * ARCS_AHEAD])
    prefetch(row)
    prefetch(row + STRIDE - 1)


cdef inline bint _one_shares(
    const Sifting* sifting, unsigned char* marked, int root, const int* tried, int count
) noexcept nogil:
    """Whether one of these vertices has enough of the root's lower row in its own."""
    cdef const Orientation* arcs = &sifting.arcs
    cdef const int* near = lower_row(arcs, root)
    cdef const int* row
    cdef int i, e, length, shared = 0, degree = lower_degree(arcs, root)
    cdef int wanted = sifting.size - sifting.problem.near_gap
    cdef Few few
    if degree <= QUICK_FEW:
        hold_few(&few, near, degree)
        for i in range(count):
            _look_ahead(arcs, tried + i)
            if shared < wanted:
                shared = count_among(&few, lower_row(arcs, tried[i]), lower_degree(arcs, tried[i]))
        return shared >= wanted
    for i in range(degree):
        marked[near[i]] = 1
    for i in range(count):
        _look_ahead(arcs, tried + i)
        prefetch(lower_row(arcs, tried[i + 2]) + 2 * STRIDE)
        prefetch(lower_row(arcs, tried[i + 2]) + 3 * STRIDE)
        row, length = lower_row(arcs, tried[i]), lower_degree(arcs, tried[i])
        if shared < wanted <= length:
            shared = 0
            for e in range(length):
                shared += marked[row[e]]
    for i in range(degree):
        marked[near[i]] = 0
    return shared >= wanted


cdef inline int _thin(const Sifting* sifting, Sifter* own, int root, int* kept) noexcept nogil:
    """The number of its neighbours that may share enough, or zero. Listed unless that is all."""
    cdef const Orientation* arcs = &sifting.arcs
    cdef int count = lower_degree(arcs, root)
    if count > MOST_THINNED:
        return count
    if arcs.is_flat and count > SIEVE_PATIENCE:
        count = sieve(arcs, own.marked, root, sifting.problem, sifting.size, kept)
    else:
        memcpy(kept, lower_row(arcs, root), count * sizeof(int))
    return thin(arcs, own.buckets, kept, count, sifting.problem, sifting.size) if count > 0 else 0


cdef inline int choose_needed(const Sifting* sifting, Survivors* out) except -1 nogil:
    """The vertices that may be in a solution of the last pass's size with one of its open roots.

    Unless it was complete, they are a sample, and only the roots and their neighbours.
    """
    cdef State* state = sifting.state
    cdef const Orientation* arcs = &sifting.arcs
    cdef int i, j, count, words = words_for(state.graph.n)
    cdef int* roots = new_ints(&state.arena, sifting.open_count)
    cdef int kept[MOST_THINNED]
    cdef const int* near
    cdef unsigned char* serves = new_bytes(&state.arena, state.graph.n)
    choose_none(state, &state.graph, _least_degree(sifting), out)
    for i in range(list_bits(roots, sifting.open, words)):
        count = _thin(sifting, sifting.sifters, roots[i], kept)
        near = lower_row(arcs, roots[i]) if count > MOST_THINNED else kept
        for j in range(count):
            serves[near[j]] = min(serves[near[j]] or 255, arcs.grade[roots[i]])
            set_bit(out.alive, near[j])
    # Each member of a defective clique is in a clique whose root passes the same tests.
    if sifting.problem.per_colour > 1 and sifting.outcome == COMPLETE:
        _add_non_neighbours(sifting, serves, out.alive)
    unite(out.alive, out.alive, sifting.open, words)
    out.count = count_bits(out.alive, words)
    return 0


cdef inline int _add_non_neighbours(
    const Sifting* sifting, const unsigned char* serves, Word* needed
) except -1 nogil:
    """`needed` holds the open roots' neighbours. Each `serves` no member below that grade."""
    cdef const Csr* graph = &sifting.state.graph
    cdef int i, u, words = words_for(graph.n)
    cdef int enough = min(sifting.size - sifting.problem.far_gap, 255)
    cdef int* near = new_ints(&sifting.state.arena, count_bits(needed, words))
    cdef unsigned char* shared = new_bytes(&sifting.state.arena, graph.n)
    cdef int64_t e
    for i in range(list_bits(near, needed, words)):
        for e in range(graph.offsets[near[i]], graph.offsets[near[i] + 1]):
            u = graph.neighbours[e]
            shared[u] += sifting.arcs.grade[u] >= serves[near[i]]
            if shared[u] == enough:
                set_bit(needed, u)
    return 0
