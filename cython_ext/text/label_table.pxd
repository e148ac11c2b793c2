# A hash table that numbers labels in order of first appearance.

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

from cython_ext.base.hashing cimport mixed


cdef struct Slot:
    uint32_t hash
    uint32_t number  # the label's index plus one; 0 in a free slot
    int64_t key  # where the label's text starts, or ~value for a plain number


cdef struct Lookup:
    const unsigned char* text
    int64_t size
    int64_t value  # negative unless the label is a plain number
    int64_t line
    uint32_t hash
    int* code  # where the answer goes


cdef inline uint32_t hash_of(const Lookup* label) noexcept nogil:
    cdef uint64_t word, value = label.value
    cdef int64_t i = 0 if label.value < 0 else label.size
    while i + 8 <= label.size:
        memcpy(&word, label.text + i, 8)
        value = mixed(value ^ word)
        i += 8
    word = 0
    for i in range(i, label.size):
        word = word << 8 | label.text[i]
    return mixed(mixed(value) ^ word) >> 32


cdef inline Slot* find_slot(
    Slot* slots, size_t mask, const char* texts, int64_t texts_size, const Lookup* label
) noexcept nogil:
    """The label's slot, or the free one where it belongs."""
    cdef size_t i = label.hash & mask
    cdef int64_t key
    while slots[i].number:
        key = slots[i].key
        if label.value >= 0:
            if key == ~label.value:
                break
        elif slots[i].hash == label.hash and 0 <= key < texts_size - label.size:
            if texts[key + label.size] == c"\n" and not memcmp(texts + key, label.text, label.size):
                break
        i = (i + 1) & mask
    return &slots[i]


cdef inline void move_slots(
    const Slot* old, size_t old_mask, Slot* slots, size_t mask
) noexcept nogil:
    cdef size_t i, j
    for i in range(old_mask + 1):
        if old[i].number:
            j = old[i].hash & mask
            while slots[j].number:
                j = (j + 1) & mask
            slots[j] = old[i]
