# The truss of a root's neighbours. In a solution of the wanted size, any two of them that are
# adjacent share so many more. Where neighbours are adjacent by chance, hardly an edge does, and the
# root is closed before the many vertices within two hops go into a matrix.

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word, clear_bit, count_common, has_bit, intersect, list_bits
from cython_ext.base.credit cimport is_due, note_failure, note_success
from cython_ext.base.state cimport stopped
from cython_ext.engine.context cimport Problem, Wide, Worker
from cython_ext.engine.matrix cimport choose_core, load
from cython_ext.engine.node cimport row
from cython_ext.engine.rules cimport PATIENCE, ROOT_TRUSS
from cython_ext.graph.cores cimport is_worth_a_round

cdef enum:
    LEAST_NEIGHBOURS = 32  # fewer bring few others into the matrix
    MOST_DEGREE = 48  # on average; beyond it, triangles cost far more to count than a matrix


cdef inline bint keep_truss(Worker* worker, int size) except -1 nogil:
    """Drop the listed neighbours that are outside it. False if too few remain."""
    cdef const Problem* problem = &worker.search.problem
    cdef Wide top
    cdef int i, least = size - problem.degree_gap, degree = size - problem.near_gap
    if not worker.rules & ROOT_TRUSS or size <= problem.triangle_gap:
        return True
    if worker.rules & PATIENCE:
        if worker.count < LEAST_NEIGHBOURS or not is_due(&worker.truss_credit):
            return True
    load(worker, &top)
    if stopped(worker.state):
        return True
    cdef int64_t edge_ends
    cdef int by_degrees = choose_core(&top, degree, &edge_ends)
    if by_degrees < least:
        return False
    if edge_ends <= MOST_DEGREE * <int64_t>by_degrees:
        _drop_edges(&top, degree, size - problem.triangle_gap)
    worker.count = list_bits(worker.listed, top.candidates, top.at.words)
    for i in range(worker.count):
        worker.vertices[i] = worker.vertices[worker.listed[i]]
    if worker.count <= by_degrees // 2:
        note_success(&worker.truss_credit)
    else:
        note_failure(&worker.truss_credit)
    return worker.count >= least


cdef inline void _drop_edges(Wide* top, int degree, int triangles) noexcept nogil:
    cdef Worker* worker = top.at.worker
    cdef int v, before, edges = INT_MAX
    while edges > 0 and not stopped(worker.state):
        before, edges = edges, 0
        for v in range(worker.count):
            if has_bit(top.candidates, v):
                edges += _drop_edges_of(top, v, degree, triangles)
        if not is_worth_a_round(before, edges):
            break


cdef inline int _drop_edges_of(Wide* top, int v, int degree, int triangles) noexcept nogil:
    """Returns the number that it keeps, and drops it too if they are too few."""
    cdef Worker* worker = top.at.worker
    cdef Word* near = row(top, v)
    cdef int i, u, words = top.at.words
    intersect(near, near, top.candidates, words)
    cdef int count = list_bits(worker.listed, near, words), kept = count
    worker.work += 10 + count * (2 + words)
    for i in range(count):
        u = worker.listed[i]
        if u > v and kept >= degree and count_common(near, row(top, u), words) < triangles:
            clear_bit(near, u)
            clear_bit(row(top, u), v)
            kept -= 1
    if kept >= degree:
        return kept
    clear_bit(top.candidates, v)
    return 0
