# Moving a candidate into a partial k-plex. A vertex's slack is k less its misses: a member
# tolerates that many more non-neighbours, a candidate one fewer, since it will miss itself.

from cython_ext.base.bits cimport Word, copy_bits, has_bit, intersect
from cython_ext.base.checks cimport invariant
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport insert, remove, take_first
from cython_ext.engine.node cimport Node, count_misses, missing_under, record, row, width


# What a reduction did to a node.
cdef enum Outcome:
    STABLE
    CHANGED
    CLOSED  # nothing improving is left below it


cdef inline int slack(Node* node, int v) noexcept nogil:
    return node.at.worker.k - node.miss[v]


cdef inline void admit(Node* child, Node* parent, int v) noexcept nogil:
    """Fill in the child, which may be the parent itself, with v added to the solution."""
    cdef int w, words = width(parent)
    cdef Word* members = scratch(parent)
    cdef Word* candidates = scratch(parent)
    cdef Word* apart = scratch(parent)
    cdef Word* tolerant = scratch(parent)
    invariant(has_bit(parent.candidates, v), "only a candidate joins")
    invariant(slack(parent, v) > 0, "a candidate can join on its own")
    copy_bits(members, parent.members, words)
    copy_bits(candidates, parent.candidates, words)
    insert(members, v, words)
    remove(candidates, v, words)
    parent.at.worker.chosen[parent.at.size] = parent.at.ids[v]
    child.at.size = parent.at.size + 1
    for w in range(words):
        tolerant[w] = members[w] | candidates[w]
        apart[w] = tolerant[w] & ~row(parent, v)[w]
    count_misses(child, parent, apart)
    missing_under(tolerant, child, tolerant, parent.at.worker.k)
    intersect(candidates, candidates, tolerant, words)
    # A member without slack keeps only its neighbours, and has nothing to say from then on.
    for w in range(words):
        child.members[w] = members[w] & tolerant[w]
        members[w] &= ~tolerant[w]
    v = take_first(members, words)
    while v >= 0:
        intersect(candidates, candidates, row(parent, v), words)
        v = take_first(members, words)
    copy_bits(child.candidates, candidates, words)
    record(child)


cdef inline bint admit_all(Node* node, Word* forced) noexcept nogil:
    """Empty `forced` into the solution. False if its vertices do not fit together."""
    cdef int v = take_first(forced, width(node))
    while v >= 0:
        if not has_bit(node.candidates, v):
            return False
        admit(node, node, v)
        node.at.worker.work += 20 + 4 * width(node)
        v = take_first(forced, width(node))
    return True
