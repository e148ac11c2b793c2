# A stack of memory on huge pages. In a run of milliseconds, the faults of small pages would take a
# quarter of the time, and the heap returns freed pages only to fault them in again.

from libc.stdint cimport uintptr_t
from libc.string cimport memset
from posix.mman cimport munmap


cdef extern from "pages.h" nogil:
    char* _map_pages "kb_map_pages"(size_t size) noexcept


cdef enum:
    HUGE_PAGE = 2 << 20
    SLAB_BYTES = 32 << 20


cdef struct Slab:
    char* start  # NULL unless it is open
    size_t top
    size_t clean  # from here on, it has never been handed out


cdef inline void open_slab(Slab* slab) noexcept nogil:
    """It stays closed if the system refuses."""
    slab.start = _map_pages(SLAB_BYTES)
    slab.top = slab.clean = -<uintptr_t>slab.start % HUGE_PAGE


cdef inline void close_slab(Slab* slab) noexcept nogil:
    if slab.start != NULL:
        munmap(slab.start, SLAB_BYTES)
        slab.start = NULL


cdef inline void* take_from_slab(Slab* slab, size_t size) noexcept nogil:
    """Zeroed memory, or NULL if it does not fit."""
    size = (size + 63) & ~<size_t>63
    if slab.start == NULL or size > SLAB_BYTES - slab.top:
        return NULL
    cdef char* taken = slab.start + slab.top
    memset(taken, 0, min(size, slab.clean - slab.top))
    slab.top += size
    slab.clean = max(slab.clean, slab.top)
    return taken


cdef inline bint return_to_slab(Slab* slab, void* taken) noexcept nogil:
    """Give back all that was taken from there on. False if the address is not the slab's."""
    cdef uintptr_t offset = <uintptr_t>taken - <uintptr_t>slab.start
    if slab.start == NULL or offset >= SLAB_BYTES:
        return False
    slab.top = offset
    return True
