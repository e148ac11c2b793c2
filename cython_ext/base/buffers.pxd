# Raw pointers into arrays. Typed memoryviews would add seconds to each module's compile time.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer


cdef inline void* data_of(object array, Py_ssize_t item_size) except? NULL:
    """The first item of a contiguous array, valid while the caller keeps the array alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* data = view.buf
    cdef Py_ssize_t found = view.itemsize
    PyBuffer_Release(&view)
    if found != item_size:
        raise TypeError(f"expected items of {item_size} bytes, not {found}")
    return data
