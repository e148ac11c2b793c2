# Scratch memory for a recursion. A `Stack` is a position: a callee pushes onto its own copy, and
# whatever it pushed is free again once that copy is dropped. The chunks stay for reuse, so a
# search allocates only when it needs more than ever before. The arena must not be released to an
# earlier mark while the stack is in use.

from cython_ext.base.arena cimport Arena, allocate
from cython_ext.base.bits cimport Word


cdef struct Chunk:
    Chunk* following
    Arena* arena
    size_t size  # of the bytes behind this header


cdef struct Stack:
    Chunk* chunk
    size_t used


cdef inline int open_stack(Arena* arena, Stack* stack) except -1 nogil:
    stack.chunk, stack.used = _new_chunk(arena, 1 << 14), 0
    return 0


cdef inline void* push(Stack* stack, size_t size) except NULL nogil:
    """Uninitialised memory, aligned to eight bytes."""
    size = (size + 7) & ~<size_t>7
    if stack.used + size > stack.chunk.size:
        _move_to_chunk(stack, size)
    stack.used += size
    return <char*>(stack.chunk + 1) + (stack.used - size)


cdef inline int* push_ints(Stack* stack, size_t count) except NULL nogil:
    return <int*>push(stack, count * sizeof(int))


cdef inline Word* push_bitsets(Stack* stack, size_t count, int words) except NULL nogil:
    return <Word*>push(stack, count * words * sizeof(Word))


cdef inline int _move_to_chunk(Stack* stack, size_t size) except -1 nogil:
    cdef Chunk* chunk = stack.chunk
    while chunk.following != NULL and chunk.following.size < size:
        chunk = chunk.following
    if chunk.following == NULL:
        # The headroom lets slightly larger requests reuse the chunk.
        size += size >> 2
        chunk.following = _new_chunk(chunk.arena, max(size, min(2 * chunk.size, <size_t>1 << 24)))
    stack.chunk, stack.used = chunk.following, 0
    return 0


cdef inline Chunk* _new_chunk(Arena* arena, size_t size) except NULL nogil:
    cdef Chunk* chunk = <Chunk*>allocate(arena, sizeof(Chunk) + size, 1)
    chunk.arena, chunk.size = arena, size
    return chunk
