# Version 1 of the interface for bounds in Cython. docs/cython-plugins.md describes it.
# What that page lists keeps its meaning for as long as this file is shipped.

from cpython.pycapsule cimport PyCapsule_New

from cython_ext.base.bits cimport (  # no-cython-lint
    Word, clear_all, clear_bit, copy_bits, count_bits, count_common, count_outside, has_bit,
    intersect, list_bits, next_bit, set_bit, subtract, unite,
)
from cython_ext.graph.subgraph cimport adjacent, row_of  # no-cython-lint
from cython_ext.published.hosts.bounds.cover cimport Class, Cover, scan_order  # no-cython-lint
from cython_ext.published.hosts.bounds.cover cimport NextClass, export_bound
from cython_ext.published.hosts.bounds.disepub cimport disepub_class  # no-cython-lint
from cython_ext.published.hosts.bounds.gcb cimport gcb_class  # no-cython-lint
from cython_ext.published.hosts.bounds.relaxgcb cimport relaxgcb_class  # no-cython-lint
from cython_ext.published.hosts.bounds.tisub cimport tisub_class  # no-cython-lint
from cython_ext.published.probe.hooks cimport Node, NodeFunction  # no-cython-lint


cdef inline object as_number(NodeFunction function):
    return "number", PyCapsule_New(<void*>function, "kplexbench.NodeFunction", NULL)


cdef inline object as_classes(NextClass function, bint ranked):
    return "classes", export_bound(function, ranked)
