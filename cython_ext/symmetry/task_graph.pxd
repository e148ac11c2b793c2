# A task as a coloured graph, whose automorphisms map the task's solutions to one another. Only
# rules that ignore the numbering may thin it: any other would tear its orbits apart.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_bitsets, new_ints
from cython_ext.base.bits cimport (
    Word, clear_bit, count_bits, count_common, count_outside, has_bit, intersect, list_bits,
    unite, words_for,
)
from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.base.lanes cimport scratch
from cython_ext.base.state cimport stopped
from cython_ext.engine.context cimport Problem, Wide, Worker
from cython_ext.engine.node cimport row
from cython_ext.graph.packing cimport pack_set
from cython_ext.graph.cores cimport IsSolution
from cython_ext.symmetry.refinement cimport ColouredGraph


cdef inline void filter_candidates(Wide* top) noexcept nogil:
    """Keep those that can join the members of a fresh top, and have neighbours enough."""
    cdef Worker* worker = top.at.worker
    cdef IsSolution is_solution = worker.search.kernel.is_solution
    cdef int i, v, words = top.at.words
    cdef int64_t missing_ends = 0
    for i in range(top.at.size):
        v = worker.chosen[i]
        missing_ends += top.miss[v] - 1
        if not is_solution(worker.k, top.miss[v] + 1, 0):
            intersect(top.candidates, top.candidates, row(top, v), words)
    for v in range(worker.count):
        if not is_solution(worker.k, top.miss[v] + 1, missing_ends // 2 + top.miss[v]):
            clear_bit(top.candidates, v)
    while _drop_by_neighbours(top) and not stopped(worker.state):
        pass


cdef inline bint _drop_by_neighbours(Wide* top) noexcept nogil:
    """One round, and whether it dropped any. A lone root gets the test of `gather` again, which
    saw the higher orbits too."""
    cdef Worker* worker = top.at.worker
    cdef const Problem* problem = &worker.search.problem
    cdef int i, v, gap, words = top.at.words, size = atomic_load(&worker.state.threshold) + 1
    cdef int count = list_bits(worker.listed, top.candidates, words)
    cdef Word* present = scratch(top)
    cdef Word* near = scratch(top)
    unite(present, top.members, top.candidates, words)
    intersect(near, present, row(top, worker.chosen[0]), words)
    for i in range(count):
        v = worker.listed[i]
        gap = problem.near_gap if has_bit(near, v) else problem.far_gap
        if count_common(present, row(top, v), words) < size - problem.degree_gap or (
            top.at.size == 1 and count_common(near, row(top, v), words) < size - gap
        ):
            clear_bit(top.candidates, v)
    worker.work += count * (4 + 2 * words)
    return count_bits(top.candidates, words) < count


cdef inline int colour_task(Wide* top, ColouredGraph* graph, int* places) except -1 nogil:
    """Make the graph in the worker's arena, and list its vertices' places in the task.

    Each vertex has its misses as its colour. They say all that matters about the edges among
    members, and about a member that could take every candidate, so the graph has neither.
    """
    cdef Worker* worker = top.at.worker
    cdef int i, v, w, most, words = top.at.words
    cdef Word* kept = scratch(top)
    cdef Word* neighbours = scratch(top)
    unite(kept, top.members, top.candidates, words)
    for i in range(top.at.size):
        v = worker.chosen[i]
        most = top.miss[v] + count_outside(top.candidates, row(top, v), words)
        if worker.search.kernel.is_solution(worker.k, most, 0):
            clear_bit(kept, v)
    graph.n = list_bits(places, kept, words)
    graph.words = words_for(graph.n)
    cdef Word* rows = new_bitsets(&worker.arena, graph.n, graph.words)
    cdef int* colour = new_ints(&worker.arena, graph.n)
    for i in range(graph.n):
        v = places[i]
        colour[i] = 2 * top.miss[v] + has_bit(top.members, v)
        for w in range(words):
            neighbours[w] = row(top, v)[w] & (top.candidates[w] if colour[i] & 1 else kept[w])
        pack_set(rows + <size_t>i * graph.words, graph.words, neighbours, kept, words)
    graph.rows, graph.colour = rows, colour
    worker.work += graph.n * (6 + 3 * words)
    return 0
