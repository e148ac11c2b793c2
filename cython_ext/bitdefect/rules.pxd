# The rules of bitdefect. It has one way of searching, and so no strategies.

from cython_ext.engine.rules cimport FIRST_OWN_RULE, maximum_rules

cdef enum:
    MULTIPLE_COVER = FIRST_OWN_RULE << 0
    DEGREE_BOUND = FIRST_OWN_RULE << 1
    DOMINANCE = FIRST_OWN_RULE << 2
    CONFLICTS = FIRST_OWN_RULE << 3
    PRICED_COLOURS = FIRST_OWN_RULE << 4


cdef inline list rule_table():
    return maximum_rules() + [
        (MULTIPLE_COVER, "multiple-cover", "try covers at prices above the lowest"),
        (PRICED_COLOURS, "priced-colours", "charge each member of a colour for the earlier ones"),
        (CONFLICTS, "conflicts", "at price 1, spare a vertex that conflicts with colour classes"),
        (DEGREE_BOUND, "degree-bound", "close a nearly complete node by its degrees"),
        (DOMINANCE, "dominance", "in degree-bound, take a candidate that misses at most one"),
    ]
