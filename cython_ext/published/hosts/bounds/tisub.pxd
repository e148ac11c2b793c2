# TISUB (Zheng, Jin and He 2025, Lemma 1): h vertices of an independent set fit into a k-plex only
# if each has a slack of at least h, so the set's cost is the h-index of its slacks.

from cython_ext.published.hosts.bounds.cover cimport Class, Cover
from cython_ext.published.hosts.bounds.gcb cimport collect_independent_set


cdef inline void tisub_class(Cover* cover, Class* out) noexcept nogil:
    # With at most `budget` slacks above the budget, the h-index is affordable.
    collect_independent_set(cover, out, cover.budget)
    out.cost = _h_index(cover.spare, out.size, cover.node.slack, cover.node.k)


cdef inline int _h_index(const int* vertices, int size, const int* slack, int k) noexcept nogil:
    cdef int i, h, reaching, low = 1, high = min(size, k)
    while low < high:
        h, reaching = (low + high + 1) >> 1, 0
        for i in range(size):
            reaching += slack[vertices[i]] >= h
        low, high = (h if reaching >= h else low), (high if reaching >= h else h - 1)
    return low
