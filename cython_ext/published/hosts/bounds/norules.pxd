# Norules, an ablation by Zheng, Jin and He 2025: RelaxPUB without its two rules.

from cython_ext.published.hosts.bounds.cover cimport Class, Cover
from cython_ext.published.hosts.bounds.relaxpub cimport challenge_by_partition
from cython_ext.published.hosts.bounds.tisub cimport tisub_class


cdef inline void norules_class(Cover* cover, Class* out) noexcept nogil:
    tisub_class(cover, out)
    challenge_by_partition(cover, out)
