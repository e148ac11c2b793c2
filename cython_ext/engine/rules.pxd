# Rules: the parts of a solver that can be switched off, for tests and ablations. A solver has
# those in its table, whose rows are (flag, name, help). A flag without a row is never on.

cdef enum:
    # The lowest bits are a client's strategies, which are alternatives to one another.
    MOST_STRATEGIES = 4
    ANY_STRATEGY = (1 << MOST_STRATEGIES) - 1

    WARM_START = 1 << 4
    ROOT_FILTER = 1 << 5
    NARROWING = 1 << 6
    LONG_SLICES = 1 << 7
    HUBS_FIRST = 1 << 8
    DOMINATED_ROOTS = 1 << 9
    HANDOVER = 1 << 10
    PARTITION_ORDER = 1 << 11
    SYMMETRY = 1 << 12
    EIGENVALUES = 1 << 13
    PATIENCE = 1 << 14
    ROOT_COVER = 1 << 15
    SIFTING = 1 << 16
    TWO_MODE = 1 << 17
    ROOT_COLOURS = 1 << 18
    REPLACING = 1 << 19
    ROOT_TRUSS = 1 << 20
    REPEATS = 1 << 21

    FIRST_OWN_RULE = 1 << 22  # a client numbers its other rules from here, nine at most


cdef inline list engine_rules():
    return [
        (WARM_START, "warm-start", "find solutions by peeling and by tabu search"),
        (ROOT_FILTER, "root-filter", "bound each root by its neighbourhood before any search"),
        (NARROWING, "narrowing", "renumber a node that fits fewer words, and use fixed widths"),
        (LONG_SLICES, "long-slices", "let a task run for long before it splits, not a few nodes"),
    ]


cdef inline list maximum_rules():
    """Those of a client that seeks one largest solution."""
    return engine_rules() + [
        (HUBS_FIRST, "hubs-first", "in warm-start, begin with the vertices of highest degree"),
        (TWO_MODE, "two-mode", "bound the solutions of a bipartite graph by its two sides"),
        (SIFTING, "sifting", "close most roots of a large graph before it is ordered"),
        (ROOT_COLOURS, "root-colours", "bound and sample the roots by one colouring of the graph"),
        (DOMINATED_ROOTS, "dominated-roots", "in root-filter, skip a root that another replaces"),
        (ROOT_TRUSS, "root-truss", "drop a root's neighbours whose edges are in too few triangles"),
        (REPLACING, "replacing", "after a branch, drop the candidates that its vertex can replace"),
        (REPEATS, "repeats", "skip a root whose bit matrix is that of an earlier one"),
        (HANDOVER, "handover", "divide the least sizes with the search on lists, by density"),
        (PARTITION_ORDER, "partition-order", "order a dense core by largest independent sets"),
        (SYMMETRY, "symmetry", "in a hard search, branch on the orbits of automorphisms"),
        (EIGENVALUES, "eigenvalues", "in a hard search, lower the upper bound by eigenvalues"),
        (PATIENCE, "patience", "hold back the costlier rules until they are likely to pay"),
    ]


cdef inline dict help_by_name(list table):
    return {name: text for _, name, text in table}


cdef inline list strategy_names(list table):
    return [name for flag, name, _ in table if flag & ANY_STRATEGY]


cdef inline int rules_without(list table, str without) except -1:
    """The flags of the table, less those whose names `without` joins by "+"."""
    flags = {name: flag for flag, name, _ in table}
    cdef int rules = sum(flags.values())
    for name in without.split("+") if without else []:
        if name not in flags:
            raise ValueError(f"unknown rule {name!r}; the rules are {', '.join(flags)}")
        rules &= ~<int>flags[name]
    strategies = strategy_names(table)
    if strategies and not rules & ANY_STRATEGY:
        raise ValueError(f"no strategy is left; keep one of {', '.join(strategies)}")
    return rules
