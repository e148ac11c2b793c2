# The rules of bitplex.

from cython_ext.engine.rules cimport FIRST_OWN_RULE, ROOT_COVER, maximum_rules

cdef enum:
    COLOURING = 1 << 0
    PIVOTING = 1 << 1
    LAGRANGE = 1 << 2
    BY_PIVOTS = PIVOTING | LAGRANGE

    MATCHINGS = FIRST_OWN_RULE << 0
    LOOK_AHEAD = FIRST_OWN_RULE << 1
    SLACK_BUDGET = FIRST_OWN_RULE << 2
    DOMINANCE = FIRST_OWN_RULE << 3
    CONFLICTS = FIRST_OWN_RULE << 4
    TIGHT_CLASSES = FIRST_OWN_RULE << 5
    FOR_CLIQUES = CONFLICTS | TIGHT_CLASSES


cdef inline list rule_table():
    return maximum_rules() + [
        (COLOURING, "colouring", "strategy: branch on what classes leave uncovered"),
        (PIVOTING, "pivoting", "strategy: reduce, then branch on the weakest candidate"),
        (LAGRANGE, "lagrange", "strategy: pivoting with a Lagrangian bound"),
        (ROOT_COVER, "root-cover", "close a root whose neighbours need too many other vertices"),
        (MATCHINGS, "matchings", "let a class hold a matching where no slack exceeds 2"),
        (LOOK_AHEAD, "look-ahead", "drop or spare a candidate that the classes cannot complete"),
        (SLACK_BUDGET, "slack-budget", "drop a candidate whose completion costs too much slack"),
        (DOMINANCE, "dominance", "admit a candidate that some best solution holds"),
        (CONFLICTS, "conflicts", "for k = 1, spare a vertex that conflicts with colour classes"),
        (TIGHT_CLASSES, "tight-classes", "for k = 1, propagate classes that must all be met"),
    ]
