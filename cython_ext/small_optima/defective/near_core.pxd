# Which of a root's later neighbours share enough others to be in a set that matters. Only later
# rows are read, which is far less than to count what all vertices share with the root.

from libc.limits cimport INT_MAX
from libc.string cimport memcpy

from cython_ext.base.arena cimport Arena, new_ints
from cython_ext.graph.cores cimport is_worth_a_round
from cython_ext.small_optima.defective.densest cimport Densest, least_degree, least_shared
from cython_ext.small_optima.defective.triangles cimport Triangles, later_row, rule_out_core


cdef struct NearCore:
    Triangles* triangles
    int* kept
    int* hits
    int* earlier  # by vertex: the kept ones before it that it is adjacent to; zero between rounds


cdef inline int open_near_core(Arena* arena, Triangles* triangles, NearCore* out) except -1 nogil:
    cdef int n = triangles.graph.n
    out[0] = NearCore(triangles, new_ints(arena, n), new_ints(arena, n), new_ints(arena, n))
    return 0


cdef inline int list_near_core(NearCore* core, const Densest* table, int root) noexcept nogil:
    """List them in `kept`, perhaps with some others, and return their number."""
    cdef int before = INT_MAX, count = core.triangles.later_degree[root]
    cdef int shared = least_shared(table)
    memcpy(core.kept, later_row(core.triangles, root), count * sizeof(int))
    while least_degree(table) <= count and is_worth_a_round(before, count):
        before, count = count, _drop_unshared(core, count, shared)
    if count <= shared:
        rule_out_core(core.triangles, root, shared)
    return count


cdef inline int _drop_unshared(NearCore* core, int count, int shared) noexcept nogil:
    """One round. A vertex that is dropped no longer counts for those after it."""
    cdef unsigned char* marked = core.triangles.marked
    cdef int* hits = core.hits
    cdef const int* row
    cdef int i, e, v, found, lacking, kept = 0
    for i in range(count):
        marked[core.kept[i]] = 1
    for i in range(count):
        v, found = core.kept[i], 0
        row, lacking = later_row(core.triangles, v), shared - core.earlier[v]
        marked[v] = core.earlier[v] = 0
        for e in range(core.triangles.later_degree[v]):
            hits[found] = row[e]
            found += marked[row[e]]
        if found >= lacking:
            core.kept[kept], kept = v, kept + 1
            for e in range(found):
                core.earlier[hits[e]] += 1
    return kept
