# Colour refinement with individualisation, on a bit matrix. The first path from the colouring to a
# discrete partition is recorded as a list of splits. Other paths only repeat those splits, which
# costs far less than finding them, and any that ends discrete proposes an automorphism.

from libc.stdint cimport int64_t, uint64_t

from cython_ext.base.bits cimport Word, clear_all, count_common, has_bit, set_bit
from cython_ext.base.checks cimport invariant
from cython_ext.base.sort cimport sort_by_keys
from cython_ext.base.state cimport State, stopped


cdef struct ColouredGraph:
    int n
    int words
    const Word* rows
    const int* colour  # not negative


# The places from `start` to before `end` in an order of the vertices.
cdef struct Cell:
    int start
    int end


# Sorting a cell by its vertices' neighbours in the splitter.
cdef struct Split:
    Cell cell
    Cell splitter
    uint64_t digest  # of those counts


# Moving one vertex of the target to a cell of its own, and the splits that follow.
cdef struct Level:
    Cell target
    int first_split


cdef struct Refinement:
    State* state
    ColouredGraph graph
    int64_t ticks_left

    # The first path. Every split and level makes a new cell, so there are fewer than n of each.
    int* first_leaf
    Split* splits
    int split_count
    Level* levels  # one more than `depth`, whose `first_split` ends the last
    int depth
    int root_cells  # before any vertex is singled out; there are at least so many orbits

    # While it is being made. A cell goes by its start.
    int* cell_end
    int* open_cells  # those of several vertices
    int open_count
    int* queue  # a ring of n + 1 places for the cells that have yet to be splitters
    int* queued
    int head
    int tail

    int* order  # the path at hand
    int* count  # by place in the cell at hand
    int* spare  # 2n + 2 ints
    Word* splitter


cdef inline bint exhausted(Refinement* r) noexcept nogil:
    return r.ticks_left < 0 or stopped(r.state)


cdef inline void _load_splitter(Refinement* r, Cell splitter) noexcept nogil:
    cdef int i
    clear_all(r.splitter, r.graph.words)
    for i in range(splitter.start, splitter.end):
        set_bit(r.splitter, r.order[i])
    r.ticks_left -= 10 + 2 * (splitter.end - splitter.start)


cdef inline bint _count_neighbours(Refinement* r, Cell cell, Cell splitter) noexcept nogil:
    """Fill `count` from the loaded splitter, and tell whether the counts differ."""
    cdef int i, j, words = r.graph.words, size = cell.end - cell.start, varying = 0
    cdef const int* vertices = r.order + cell.start
    cdef const Word* row
    cdef int* count = r.count
    if splitter.end - splitter.start < words:
        for i in range(size):
            count[i] = 0
        for j in range(splitter.start, splitter.end):
            row = r.graph.rows + <size_t>r.order[j] * words
            for i in range(size):
                count[i] += has_bit(row, vertices[i])
    else:
        for i in range(size):
            count[i] = count_common(r.graph.rows + <size_t>vertices[i] * words, r.splitter, words)
    for i in range(size):
        varying |= count[i] ^ count[0]
    r.ticks_left -= 8 + size * (1 + min(words, splitter.end - splitter.start))
    return varying != 0


cdef inline uint64_t _digest(const int* counts, int size) noexcept nogil:
    """It ignores their order. A collision costs only time, since automorphisms are verified."""
    cdef int i
    cdef uint64_t mixed, digest = 0
    for i in range(size):
        mixed = (counts[i] + 1) * 0x9E3779B97F4A7C15ULL
        digest += mixed * (mixed >> 32)
    return digest


cdef inline void _sort_by_counts(Refinement* r, Cell cell) noexcept nogil:
    """Sort the cell, and `count` with it."""
    cdef int i, value, size = cell.end - cell.start, lowest = r.graph.n, highest = 0
    cdef int* vertices = r.order + cell.start
    cdef int* place = r.spare + size
    for i in range(size):
        lowest, highest = min(lowest, r.count[i]), max(highest, r.count[i])
        r.spare[i] = vertices[i]
    for value in range(highest - lowest + 2):
        place[value] = 0
    for i in range(size):
        place[r.count[i] - lowest + 1] += 1
    for value in range(highest - lowest):
        place[value + 1] += place[value]
    for i in range(size):
        value = r.count[i] - lowest
        vertices[place[value]] = r.spare[i]
        place[value] += 1
    value = 0
    for i in range(size):
        while place[value] <= i:
            value += 1
        r.count[i] = lowest + value
    r.ticks_left -= 30 + 7 * size + 2 * (highest - lowest)


cdef inline void _enqueue(Refinement* r, int start) noexcept nogil:
    if not r.queued[start]:
        r.queued[start] = True
        r.queue[r.tail] = start
        r.tail = (r.tail + 1) % (r.graph.n + 1)


cdef inline void _divide(Refinement* r, Cell cell, bint settled) noexcept nogil:
    """Make a cell of each run of equal counts. Those of several vertices join the open cells.

    If the whole has `settled` as a splitter, its largest part can split nothing that the rest do
    not.
    """
    cdef int i, start = cell.start, largest = cell.start
    for i in range(cell.start + 1, cell.end + 1):
        if i == cell.end or r.count[i - cell.start] != r.count[start - cell.start]:
            r.cell_end[start] = i
            if i - start > r.cell_end[largest] - largest:
                largest = start
            if i - start > 1:
                r.open_cells[r.open_count] = start
                r.open_count += 1
            start = i
    start = cell.start
    while start < cell.end:
        if start != largest or not settled:
            _enqueue(r, start)
        start = r.cell_end[start]


cdef inline Cell _close(Refinement* r, int i) noexcept nogil:
    """Take the i-th open cell off their list."""
    cdef int start = r.open_cells[i]
    r.open_count -= 1
    r.open_cells[i] = r.open_cells[r.open_count]
    return Cell(start, r.cell_end[start])


cdef inline void _refine(Refinement* r) noexcept nogil:
    """Split until the partition is equitable."""
    cdef Cell cell, splitter
    cdef Split* split
    cdef int i
    while r.head != r.tail and r.open_count > 0 and not exhausted(r):
        splitter = Cell(r.queue[r.head], r.cell_end[r.queue[r.head]])
        r.queued[splitter.start] = False
        r.head = (r.head + 1) % (r.graph.n + 1)
        _load_splitter(r, splitter)
        for i in range(r.open_count - 1, -1, -1):
            cell = Cell(r.open_cells[i], r.cell_end[r.open_cells[i]])
            if _count_neighbours(r, cell, splitter):
                invariant(r.split_count < r.graph.n, "each split makes a new cell")
                split = r.splits + r.split_count
                split.cell, split.splitter = cell, splitter
                split.digest = _digest(r.count, cell.end - cell.start)
                r.split_count += 1
                _sort_by_counts(r, cell)
                _divide(r, _close(r, i), not r.queued[cell.start])


cdef inline void refine_colours(Refinement* r) noexcept nogil:
    """Begin the first path, and set `root_cells`."""
    cdef int i, n = r.graph.n
    for i in range(n):
        r.order[i], r.count[i] = i, r.graph.colour[i]
    sort_by_keys(r.order, r.count, n, r.spare)
    for i in range(n):
        r.count[i] = r.graph.colour[r.order[i]]
    _divide(r, Cell(0, n), False)
    _refine(r)
    r.root_cells = n
    for i in range(r.open_count):
        r.root_cells -= r.cell_end[r.open_cells[i]] - r.open_cells[i] - 1


cdef inline void finish_first_path(Refinement* r) noexcept nogil:
    """Single out a vertex of the largest cell, and refine, until all are apart or `exhausted`."""
    cdef int i, size, chosen, largest
    cdef Cell target
    r.split_count = 0
    while r.open_count > 0 and not exhausted(r):
        chosen = largest = 0
        for i in range(r.open_count):
            size = r.cell_end[r.open_cells[i]] - r.open_cells[i]
            if size > largest:
                chosen, largest = i, size
        target = _close(r, chosen)
        r.levels[r.depth].target, r.levels[r.depth].first_split = target, r.split_count
        r.depth += 1
        for i in range(largest):
            r.count[i] = i > 0
        _divide(r, target, True)
        r.ticks_left -= 2 * (r.open_count + largest)
        _refine(r)
    r.levels[r.depth].first_split = r.split_count
    for i in range(r.graph.n):
        r.first_leaf[i] = r.order[i]


cdef inline bint follow_level(Refinement* r, int level, int place) noexcept nogil:
    """Single out the target's vertex at this place. False if it splits unlike the first path's.

    Vertices move only within the cells of this level, so nothing needs undoing to try another.
    """
    cdef int i, start = r.levels[level].target.start
    cdef const Split* split
    cdef Cell loaded = Cell(0, 0)
    r.order[start], r.order[place] = r.order[place], r.order[start]
    for i in range(r.levels[level].first_split, r.levels[level + 1].first_split):
        split = r.splits + i
        if split.splitter.start != loaded.start or split.splitter.end != loaded.end:
            loaded = split.splitter
            _load_splitter(r, loaded)
        _count_neighbours(r, split.cell, loaded)
        if _digest(r.count, split.cell.end - split.cell.start) != split.digest:
            return False
        _sort_by_counts(r, split.cell)
    return True
