# Stack-like memory with a byte limit. The owner frees whatever is left, so a search that raises
# or stops early leaks nothing. One thread uses an arena at a time.

from libc.stdint cimport int64_t, uintptr_t
from libc.stdlib cimport calloc, free

from cython_ext.base.bits cimport Word
from cython_ext.base.checks cimport invariant, poison


cdef struct Block:
    Block* below
    size_t size


cdef struct Arena:
    Block* top  # a mark: pass an earlier value to `release`
    size_t used
    size_t limit


cdef inline void* allocate(Arena* arena, size_t count, size_t item_size) except NULL nogil:
    """Zeroed memory, aligned to a cache line. Raises MemoryError past the arena's limit."""
    cdef Block* block = NULL
    cdef size_t size = count * item_size + sizeof(Block) + 63
    if item_size == 0 or count <= (arena.limit - arena.used) // item_size:
        block = <Block*>calloc(1, size)
    if block == NULL:
        with gil:
            raise MemoryError(f"{int(count) * int(item_size):,} more bytes do not fit")
    block.below = arena.top
    block.size = count * item_size
    arena.top = block
    arena.used += block.size
    cdef char* start = <char*>((<uintptr_t>(block + 1) + 63) & ~<uintptr_t>63)
    # The slack for alignment would hide small overruns from the address sanitizer.
    poison(block + 1, start - <char*>(block + 1))
    poison(start + block.size, <char*>block + size - (start + block.size))
    return start


cdef inline void release(Arena* arena, Block* mark) noexcept nogil:
    """Free everything allocated since `arena.top` was `mark`."""
    cdef Block* block
    while arena.top != mark:
        invariant(arena.top != NULL, "a mark is a live block of its arena")
        block = arena.top
        arena.top = block.below
        arena.used -= block.size
        free(block)


cdef inline int* new_ints(Arena* arena, size_t count) except NULL nogil:
    return <int*>allocate(arena, count, sizeof(int))


cdef inline int64_t* new_longs(Arena* arena, size_t count) except NULL nogil:
    return <int64_t*>allocate(arena, count, sizeof(int64_t))


cdef inline unsigned char* new_bytes(Arena* arena, size_t count) except NULL nogil:
    return <unsigned char*>allocate(arena, count, 1)


cdef inline Word* new_bitsets(Arena* arena, size_t count, int words) except NULL nogil:
    return <Word*>allocate(arena, count, words * sizeof(Word))
