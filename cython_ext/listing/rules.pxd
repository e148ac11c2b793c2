# The rules of the listing. None of them changes which sets it finds.

from cython_ext.engine.rules cimport FIRST_OWN_RULE, LONG_SLICES, NARROWING, engine_rules

cdef enum:
    MATRICES = FIRST_OWN_RULE << 0
    PROBE = FIRST_OWN_RULE << 1
    BOUND = FIRST_OWN_RULE << 2


cdef inline list rule_table():
    return [rule for rule in engine_rules() if rule[0] in (NARROWING, LONG_SLICES)] + [
        (MATRICES, "matrices", "leave the adjacency lists as soon as a bit matrix is small enough"),
        (PROBE, "probe", "try to close a root before its excluded vertices are gathered"),
        (BOUND, "bound", "bound a k-plex by classes, and a defective clique by a colouring"),
    ]
