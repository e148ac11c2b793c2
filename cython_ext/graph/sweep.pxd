# A pass over a range of vertices that the threads share in blocks.

from cython_ext.base.intrinsics cimport atomic_fetch_add
from cython_ext.base.state cimport State, stopped
from cython_ext.base.threads cimport run_on_threads

cdef enum:
    SWEEP_BLOCK = 1024  # whole words of a bitset, so that no two threads write to one
    BLOCKS_PER_THREAD = 16  # fewer do not pay for starting it
    SWEEP_STACK_BYTES = 1 << 20

ctypedef void (*Visit)(void* context, int start, int end) noexcept nogil


cdef struct Sweep:
    State* state
    Visit visit
    void* context
    int count
    int next_block


cdef inline void sweep(State* state, Visit visit, void* context, int count) noexcept nogil:
    """Call `visit` on blocks that cover 0 to `count`, or only on some if `stopped`."""
    cdef Sweep shared = Sweep(state, visit, context, count, 0)
    run_on_threads(_visit_blocks, &shared, sweeping_threads(state, count), SWEEP_STACK_BYTES)


cdef inline int sweeping_threads(const State* state, int count) noexcept nogil:
    return min(state.threads, 1 + count // (SWEEP_BLOCK * BLOCKS_PER_THREAD))


cdef inline void _visit_blocks(void* context, int index) noexcept nogil:
    cdef Sweep* shared = <Sweep*>context
    cdef int start, block = atomic_fetch_add(&shared.next_block, 1)
    while block <= (shared.count - 1) // SWEEP_BLOCK and not stopped(shared.state):
        start = block * SWEEP_BLOCK
        shared.visit(shared.context, start, start + min(<int>SWEEP_BLOCK, shared.count - start))
        block = atomic_fetch_add(&shared.next_block, 1)
