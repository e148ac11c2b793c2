from libc.stdint cimport int64_t


# A simple undirected graph. Vertex v's neighbours, ascending, are
# neighbours[offsets[v]:offsets[v + 1]].
cdef struct Csr:
    int n
    int64_t* offsets
    int* neighbours


cdef inline int degree_of(const Csr* graph, int v) noexcept nogil:
    return <int>(graph.offsets[v + 1] - graph.offsets[v])


cdef inline int64_t edge_count(const Csr* graph) noexcept nogil:
    return graph.offsets[graph.n] >> 1
