# GCBPUB, an ablation by Zheng, Jin and He 2025: RelaxPUB with GCB's colour classes.

from cython_ext.published.hosts.bounds.cover cimport Class, Cover
from cython_ext.published.hosts.bounds.gcb cimport gcb_class
from cython_ext.published.hosts.bounds.relaxpub cimport challenge_by_partition


cdef inline void gcbpub_class(Cover* cover, Class* out) noexcept nogil:
    gcb_class(cover, out)
    challenge_by_partition(cover, out)
