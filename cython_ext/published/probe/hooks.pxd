# What a host does for a plug-in or an experiment: it asks a further bound, shows its nodes, and
# counts them by depth and by the rule that closes them. Without a probe, it does none of that.

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word
from cython_ext.base.state cimport State
from cython_ext.graph.subgraph cimport Subgraph


# A search node of either problem. docs/cython-plugins.md describes the fields.
cdef struct Node:
    Subgraph graph
    int k
    int size
    int count
    const Word* members
    const Word* candidates
    const int* slack
    int64_t budget
    int threshold
    int* spare
    Word* spare_bits
    const double* parameters
    int64_t* counters
    void* probe  # not for plug-ins, and nor is `state`
    State* state


ctypedef int (*NodeFunction)(const Node* node) except? -1 nogil


# probe.pyx names them, in this order.
cdef enum Closer:
    BY_SIZE
    BY_DEGREE
    BY_PAIRS
    BY_SOLUTION
    BY_BOUND
    BY_LOOK_AHEAD
    BY_KDBB
    BY_PLUGIN
    CLOSERS


cdef struct Hooks:
    NodeFunction bound  # or NULL
    NodeFunction observe  # or NULL
    void* probe
    double* parameters
    int64_t* counters
    int64_t* by_depth  # one for each number of members, from 0 to n
    int64_t closed[<int>CLOSERS]


cdef inline Hooks* hooks_of(object probe) except? NULL:
    if probe is None:
        return NULL
    return <Hooks*>PyCapsule_GetPointer(probe.hooks, "kplexbench.Hooks")


cdef inline void count_node(State* state, Hooks* hooks, int depth) noexcept nogil:
    state.nodes += 1
    if hooks != NULL:
        hooks.by_depth[depth] += 1


cdef inline void count_closed(Hooks* hooks, Closer closer) noexcept nogil:
    if hooks != NULL:
        hooks.closed[<int>closer] += 1


cdef inline int ask(State* state, Hooks* hooks, NodeFunction function, Node* node) except? -1 nogil:
    node.state, node.threshold = state, state.threshold
    node.probe, node.parameters, node.counters = hooks.probe, hooks.parameters, hooks.counters
    return function(node)


cdef inline int closed_by_plugin(State* state, Hooks* hooks, Node* node) except -1 nogil:
    if ask(state, hooks, hooks.bound, node) > state.threshold:
        return False
    count_closed(hooks, BY_PLUGIN)
    return True
