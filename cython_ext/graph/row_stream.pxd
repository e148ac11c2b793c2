# The rows of listed vertices, joined into long runs. A loop over one short row mispredicts its
# end, which costs more than its entries do, and keeps the cache misses of the next from starting.

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from cython_ext.base.bits cimport Word, has_bit
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.intrinsics cimport prefetch
from cython_ext.graph.sweep cimport SWEEP_BLOCK

cdef enum:
    ROWS_AHEAD = 8
    STRIDE = 16  # entries that are copied at once, whether the row has so many or not
    LONGEST_COPIED = 128
    RUN = 512
    SHORT_ON_AVERAGE = 12  # longer rows are counted faster where they lie
    NO_LIMIT = -1


cdef struct RowStream:
    const Csr* graph
    const int* vertices
    int next  # the first place in `vertices` whose row has not been read
    const int* entries  # of the last run
    int count
    int joined[RUN + LONGEST_COPIED + STRIDE]


cdef inline void _look_ahead(const Csr* graph, const int* vertices, int64_t count) noexcept nogil:
    if count > 2 * ROWS_AHEAD:
        prefetch(graph.offsets + vertices[2 * ROWS_AHEAD])
        prefetch(graph.neighbours + graph.offsets[vertices[ROWS_AHEAD]])
        prefetch(graph.neighbours + graph.offsets[vertices[ROWS_AHEAD]] + STRIDE)


cdef inline void read_rows(RowStream* stream, int end, int listed) noexcept nogil:
    """Make a run of at least one row before the place `end`. It may look ahead up to `listed`."""
    cdef const int64_t* offsets = stream.graph.offsets
    cdef const int* neighbours = stream.graph.neighbours
    cdef const int* vertices = stream.vertices
    cdef int64_t start, degree, copied, filled = 0, last = offsets[stream.graph.n] - STRIDE
    cdef int64_t i = stream.next
    while i < end and filled < RUN:
        _look_ahead(stream.graph, vertices + i, listed - i)
        start = offsets[vertices[i]]
        degree = offsets[vertices[i] + 1] - start
        if degree > LONGEST_COPIED or start + degree > last:
            if i > stream.next:
                break
            stream.entries, stream.count, stream.next = neighbours + start, degree, i + 1
            return
        memcpy(stream.joined + filled, neighbours + start, STRIDE * sizeof(int))
        copied = STRIDE
        while copied < degree:
            memcpy(
                stream.joined + filled + copied, neighbours + start + copied, STRIDE * sizeof(int)
            )
            copied += STRIDE
        filled += degree
        i += 1
    stream.entries, stream.count, stream.next = stream.joined, filled, i


cdef inline void count_neighbours_in(
    const Csr* graph, const Word* among, const int* vertices, int count, int enough, int* out
) noexcept nogil:
    """For each listed vertex. A count may stop once it is clear whether it is `enough`."""
    cdef int i, sample = min(count, <int>STRIDE)
    cdef int64_t entries = 0
    for i in range(sample):
        entries += degree_of(graph, vertices[i])
    if entries < SHORT_ON_AVERAGE * sample:
        _count_in_runs(graph, among, vertices, count, out)
        return
    for i in range(count):
        _look_ahead(graph, vertices + i, count - i)
        out[i] = _count_in_row(graph, among, vertices[i], enough)


cdef inline void _count_in_runs(
    const Csr* graph, const Word* among, const int* vertices, int count, int* out
) noexcept nogil:
    cdef int before[RUN + LONGEST_COPIED + 1]
    cdef int i, first, start, end, total
    cdef RowStream rows
    rows.graph, rows.vertices, rows.next = graph, vertices, 0
    before[0] = 0
    while rows.next < count:
        first, start, total = rows.next, 0, 0
        read_rows(&rows, count, count)
        if rows.entries != rows.joined:
            out[first] = _count_in_row(graph, among, vertices[first], NO_LIMIT)
            continue
        for i in range(rows.count):
            total += has_bit(among, rows.joined[i])
            before[i + 1] = total
        for i in range(first, rows.next):
            end = start + degree_of(graph, vertices[i])
            out[i], start = before[end] - before[start], end


cdef inline int _count_in_row(
    const Csr* graph, const Word* among, int v, int enough
) noexcept nogil:
    cdef int64_t e, start = graph.offsets[v], end = graph.offsets[v + 1]
    cdef int total = 0
    while start < end and (enough == NO_LIMIT or total < enough <= total + end - start):
        for e in range(start, min(start + 2 * STRIDE, end)):
            total += has_bit(among, graph.neighbours[e])
        start += 2 * STRIDE
    return total


cdef inline void measure_rows(
    const Csr* graph, const Word* among, const int* vertices, int start, int end, Csr* out
) noexcept nogil:
    """Put the degrees of a sweep's block in a subgraph where the ends of their rows will be."""
    cdef int degrees[SWEEP_BLOCK]
    cdef int i
    count_neighbours_in(graph, among, vertices + start, end - start, NO_LIMIT, degrees)
    for i in range(start, end):
        out.offsets[i + 1] = degrees[i - start]
