"""Python's handle on the state of one search."""

from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, free

from cython_ext.base.arena cimport release
from cython_ext.base.buffers cimport data_of
from cython_ext.base.intrinsics cimport atomic_store
from cython_ext.base.state cimport (
    HEURISTIC, REDUCTION, SEARCH, State, monotonic_seconds, offer, seconds_in, tighten,
)


cdef class Job:
    cdef State c
    cdef object graph  # keeps the arrays alive

    def __cinit__(self, graph, int64_t k, uint64_t seed=1, int threads=1, memory=None):
        cdef int n = len(graph.offsets) - 1
        self.graph = graph
        self.c.graph.n = n
        self.c.graph.offsets = <int64_t*>data_of(graph.offsets, 8)
        self.c.graph.neighbours = <int*>data_of(graph.neighbours, 4)
        self.c.k = k
        self.c.seed = seed
        self.c.threads = threads
        self.c.arena.limit = <size_t>-1 >> 1 if memory is None else memory
        self.c.upper_bound = n
        # Only the pages that a solution touches become resident.
        self.c.best_vertices = <int*>calloc(n + 1, sizeof(int))
        self.c.found_at = <double*>calloc(n + 1, sizeof(double))
        if self.c.best_vertices == NULL or self.c.found_at == NULL:
            raise MemoryError(f"no room for a solution on {n:,} vertices")
        self.c.started = monotonic_seconds()

    def __dealloc__(self):
        release(&self.c.arena, NULL)
        free(self.c.best_vertices)
        free(self.c.found_at)

    @property
    def state(self):
        return PyCapsule_New(&self.c, "kplexbench.State", NULL)

    @property
    def size(self):
        return self.c.best_size

    @property
    def vertices(self):
        return sorted([self.c.best_vertices[i] for i in range(self.c.best_size)])

    @property
    def improvements(self):
        sizes = range(1, self.c.best_size + 1)
        return [(self.c.found_at[size], size) for size in sizes if self.c.found_at[size]]

    @property
    def upper_bound(self):
        return self.c.upper_bound

    @property
    def resumes_at(self):
        return self.c.resumes_at

    @property
    def nodes(self):
        return self.c.nodes

    @property
    def share_done(self):
        return self.c.subproblems_done / <double>self.c.subproblems if self.c.subproblems else None

    @property
    def phases(self):
        seconds = {
            "heuristic": seconds_in(&self.c, HEURISTIC),
            "reduction": seconds_in(&self.c, REDUCTION),
            "search": seconds_in(&self.c, SEARCH),
        }
        return {name: spent for name, spent in seconds.items() if spent}

    @property
    def cut_short(self):
        return self.c.cut_short

    def start_clock(self):
        self.c.started = monotonic_seconds()

    def seek_at_least(self, int size):
        self.c.threshold = max(size - 1, self.c.best_size)

    def offer(self, vertices):
        cdef int i, size = len(vertices)
        if size > self.c.best_size:
            for i in range(size):
                self.c.best_vertices[i] = vertices[i]
            offer(&self.c, self.c.best_vertices, size, NULL)

    def tighten(self, int64_t bound):
        tighten(&self.c, bound)

    def request_stop(self):
        atomic_store(&self.c.stop_requested, 1)

    def release_memory(self):
        release(&self.c.arena, NULL)
