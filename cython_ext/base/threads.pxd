from libc.stdlib cimport calloc, free


cdef extern from "<pthread.h>" nogil:
    ctypedef struct pthread_t:
        pass
    ctypedef struct pthread_attr_t:
        pass
    int pthread_attr_init(pthread_attr_t* attributes)
    int pthread_attr_setstacksize(pthread_attr_t* attributes, size_t size)
    int pthread_attr_destroy(pthread_attr_t* attributes)
    int pthread_create(
        pthread_t* thread, const pthread_attr_t* attributes,
        void* (*start)(void*) noexcept nogil, void* argument,
    )
    int pthread_join(pthread_t thread, void** result)


ctypedef void (*Share)(void* context, int index) noexcept nogil


cdef struct Thread:
    pthread_t handle
    Share share
    void* context
    int index


cdef inline void* _run_share(void* thread) noexcept nogil:
    (<Thread*>thread).share((<Thread*>thread).context, (<Thread*>thread).index)
    return NULL


cdef inline void run_on_threads(Share share, void* context, int count, size_t stack) noexcept nogil:
    """Call share(context, i) for each i below `count`, the first on this thread, and wait.

    The system may refuse threads, so the shares must draw their work from a common pool.
    """
    cdef Thread* threads = <Thread*>calloc(count, sizeof(Thread))
    cdef pthread_attr_t attributes
    cdef int i, started = 1
    pthread_attr_init(&attributes)
    pthread_attr_setstacksize(&attributes, (stack | 0xffff) + 1)  # whole pages
    while threads != NULL and started < count:
        threads[started].share, threads[started].context = share, context
        threads[started].index = started
        if pthread_create(&threads[started].handle, &attributes, _run_share, &threads[started]):
            break
        started += 1
    pthread_attr_destroy(&attributes)
    share(context, 0)
    for i in range(1, started):
        pthread_join(threads[i].handle, NULL)
    free(threads)
