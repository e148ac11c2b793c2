from cython_ext.base.arena cimport Arena, allocate


cdef extern from "pages.h" nogil:
    void _prepare_pages "kb_prepare_pages"(void* start, size_t size) noexcept


cdef inline void* allocate_large(Arena* arena, size_t count, size_t item_size) except NULL nogil:
    """As `allocate`, for an array that may be large and is written from its start on."""
    cdef void* start = allocate(arena, count, item_size)
    _prepare_pages(start, count * item_size)
    return start


cdef inline int* many_ints(Arena* arena, size_t count) except NULL nogil:
    return <int*>allocate_large(arena, count, sizeof(int))
