"""Python's side of a host's hooks, and a bound on nodes outside any search."""

from cpython.bytearray cimport PyByteArray_AS_STRING
from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_New
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from cython_ext.base.arena cimport Block, new_bitsets, new_ints, release
from cython_ext.base.bits cimport (
    Word, clear_bit, count_bits, count_outside, has_bit, intersect, list_bits, set_bit, set_first,
    subtract,
)
from cython_ext.base.intrinsics cimport atomic_store
from cython_ext.base.random cimport Random, random_below
from cython_ext.base.state cimport (
    REDUCTION, SEARCH, State, end_phase, enter_phase, state_of, stopped,
)
from cython_ext.graph.subgraph cimport load_whole_graph, row_of
from cython_ext.published.probe.hooks cimport Hooks, Node, NodeFunction, ask

cdef tuple CLOSER_NAMES = (
    "size", "degree", "pairs", "solution", "bound", "look-ahead", "kdbb", "plug-in"
)


cdef class Probe:
    cdef Hooks c
    cdef object bound, keep
    cdef bytearray parameter_store, counter_store, depth_store, seen_store
    cdef int depths, per_depth, largest
    cdef int64_t observed, limit
    cdef Random random

    def __cinit__(self, job, bound=None, parameters=(), int counters=0):
        memset(&self.c, 0, sizeof(Hooks))
        self.depths = state_of(job).graph.n + 1
        self.parameter_store = bytearray(sizeof(double) * len(parameters))
        self.counter_store = bytearray(sizeof(int64_t) * counters)
        self.depth_store = bytearray(sizeof(int64_t) * self.depths)
        self.c.probe = <void*>self
        self.c.parameters = <double*>PyByteArray_AS_STRING(self.parameter_store)
        self.c.counters = _integers(self.counter_store)
        self.c.by_depth = _integers(self.depth_store)
        for place, value in enumerate(parameters):
            self.c.parameters[place] = value
        self.bound = bound
        if callable(bound):
            self.c.bound = _call_python
        elif bound is not None:
            self.c.bound = <NodeFunction>PyCapsule_GetPointer(bound, "kplexbench.NodeFunction")

    @property
    def hooks(self):
        return PyCapsule_New(&self.c, "kplexbench.Hooks", NULL)

    @property
    def counters(self):
        return [self.c.counters[i] for i in range(len(self.counter_store) // sizeof(int64_t))]

    @property
    def nodes_by_depth(self):
        cdef int end = self.depths
        while end and not self.c.by_depth[end - 1]:
            end -= 1
        return [self.c.by_depth[depth] for depth in range(end)]

    @property
    def closed(self):
        return {name: self.c.closed[i] for i, name in enumerate(CLOSER_NAMES) if self.c.closed[i]}

    def stop_after(self, int64_t nodes):
        self.limit, self.c.observe = nodes, _observe

    def sample(self, keep, int per_depth, int largest, uint64_t seed):
        self.keep, self.per_depth, self.largest = keep, per_depth, largest
        self.seen_store = bytearray(len(self.depth_store))
        self.random, self.c.observe = Random(seed), _observe


cdef int64_t* _integers(bytearray store) noexcept:
    return <int64_t*>PyByteArray_AS_STRING(store)


cdef int _call_python(const Node* node) except? -1 nogil:
    with gil:
        return (<Probe>node.probe).bound(*_as_arrays(node))


cdef int _observe(const Node* node) except? -1 nogil:
    """Keeps a uniform sample of each depth, by Vitter's reservoir."""
    with gil:
        probe = <Probe>node.probe
        probe.observed += 1
        if probe.observed == probe.limit:
            atomic_store(&node.state.stop_requested, 1)
        if probe.keep is not None and node.count and node.size + node.count <= probe.largest:
            _offer_to_reservoir(probe, node)
    return 0


cdef int _offer_to_reservoir(Probe probe, const Node* node) except -1:
    cdef int64_t* seen = _integers(probe.seen_store) + node.size
    seen[0] += 1
    cdef int64_t slot = seen[0] - 1
    if slot >= probe.per_depth:
        slot = random_below(&probe.random, <int>min(seen[0], 0x7FFFFFFF))
    if slot < probe.per_depth:
        probe.keep(slot, *_as_arrays(node))
    return 0


cdef tuple _as_arrays(const Node* node):
    """Copies, with the members in the first rows and no other vertex than the candidates."""
    cdef int* rows = node.spare
    cdef int i, j, v, words = node.graph.words, size = list_bits(rows, node.members, words)
    cdef int n = size + list_bits(rows + size, node.candidates, words)
    if <size_t>n * n > node.state.arena.limit:
        raise MemoryError(f"a node of {n:,} vertices needs {<size_t>n * n:,} bytes in Python")
    adjacency = bytearray(<size_t>n * n)
    slack, vertices = bytearray(sizeof(int64_t) * n), bytearray(sizeof(int64_t) * n)
    cdef char* cell = PyByteArray_AS_STRING(adjacency)
    cdef const Word* row
    for i in range(n):
        v = rows[i]
        row = row_of(&node.graph, v)
        _integers(slack)[i] = node.slack[v]
        _integers(vertices)[i] = v if node.graph.original == NULL else node.graph.original[v]
        for j in range(n):
            cell[j] = has_bit(row, rows[j])
        cell += n
    return adjacency, slack, vertices, size, node.k, node.budget, node.threshold


def evaluate(job, Probe probe, members, bint plex):
    cdef State* state = state_of(job)
    cdef Block* mark = state.arena.top
    cdef Node node
    cdef int value
    enter_phase(state, REDUCTION)
    try:
        with nogil:
            load_whole_graph(state, &node.graph)
        if stopped(state):
            return state.graph.n
        _open_node(state, members, plex, &node)
        enter_phase(state, SEARCH)
        with nogil:
            value = ask(state, &probe.c, probe.c.bound, &node)
    finally:
        end_phase(state)
    release(&state.arena, mark)
    return value


cdef int _open_node(State* state, chosen, bint plex, Node* node) except -1:
    cdef int v, n = node.graph.n, words = node.graph.words
    cdef Word* members = new_bitsets(&state.arena, 1, words)
    cdef Word* candidates = new_bitsets(&state.arena, 1, words)
    cdef int* slack = new_ints(&state.arena, n)
    cdef int64_t missing_twice = 0
    for v in chosen:
        set_bit(members, v)
    for v in chosen:
        missing_twice += count_outside(members, row_of(&node.graph, v), words) - 1
    node.k = <int>min(state.k, 0x7FFFFFFF)
    node.budget = 0 if plex else node.k - missing_twice // 2
    set_first(candidates, n, words)
    subtract(candidates, candidates, members, words)
    for v in range(n):
        slack[v] = node.k if plex else <int>node.budget
        if plex or not has_bit(members, v):
            slack[v] -= count_outside(members, row_of(&node.graph, v), words)
        if slack[v] < plex:
            clear_bit(candidates, v)
            if has_bit(members, v):
                intersect(candidates, candidates, row_of(&node.graph, v), words)
    node.members, node.candidates, node.slack = members, candidates, slack
    node.size, node.count = count_bits(members, words), count_bits(candidates, words)
    node.spare = new_ints(&state.arena, 3 * (n + 1))
    node.spare_bits = new_bitsets(&state.arena, 2, words)
    return 0


def is_stopped(job):
    return stopped(state_of(job))


def add_nodes(job, int64_t nodes):
    state_of(job).nodes += nodes
