"""Scanners that turn the regular lines of a block of text into pairs of 32-bit vertex codes.

A scanner stops at the first line that it cannot take, and leaves that line to the format's reader.
"""

import numpy as np

cimport cython
from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_GET_SIZE, PyByteArray_Resize
from libc.stdint cimport int64_t
from libc.string cimport memchr, memcmp, memcpy

from cython_ext.base.buffers cimport data_of
from cython_ext.base.intrinsics cimport prefetch
from cython_ext.text.fields cimport (
    ANYTHING, FIELD, NO_FIELD, OPEN_QUOTE, Dialect, Field, Found, end_of_line, is_zero, next_field,
    set_dialect, skip_padding, whole_field,
)
from cython_ext.text.label_table cimport Lookup, Slot, find_slot, hash_of, move_slots

cdef enum:
    BATCH = 256
    # Smaller numbers are their own codes, and a bitmap of this many bits can rank them.
    LITERAL_LIMIT = 1 << 28


cdef struct Batch:
    int count
    int codes[BATCH]


cdef int _append(bytearray target, const void* data, Py_ssize_t size) except -1:
    cdef Py_ssize_t old_size = PyByteArray_GET_SIZE(target)
    PyByteArray_Resize(target, old_size + size)
    memcpy(PyByteArray_AS_STRING(target) + old_size, data, size)
    return 0


cdef inline int _flush(Batch* batch, bytearray pairs) except -1:
    _append(pairs, batch.codes, batch.count * sizeof(int))
    batch.count = 0
    return 0


cdef inline int _emit(Batch* batch, bytearray pairs, int u, int v) except -1:
    batch.codes[batch.count] = u
    batch.codes[batch.count + 1] = v
    batch.count += 2
    return _flush(batch, pairs) if batch.count == BATCH else 0


cdef const unsigned char* _lines_of(bytes block) except NULL:
    if not block.endswith(b"\n"):
        raise ValueError("a block must end in a line feed")
    return block


def unify_line_ends(bytes block):
    """The block with a line feed for each CR LF, CR CR LF or lone CR."""
    cdef bytearray unified = bytearray(len(block))
    cdef char* start = unified
    cdef char* out = start
    cdef const char* at = block  # like any bytes object, it is followed by a NUL
    cdef const char* end = at + len(block)
    cdef const char* found
    while at < end:
        found = <const char*>memchr(at, c"\r", end - at)
        if found == NULL:
            found = end
        memcpy(out, at, found - at)
        out += found - at
        if found < end and found[1] != c"\n" and not (found[1] == c"\r" and found[2] == c"\n"):
            out[0] = c"\n"
            out += 1
        at = found + 1
    return start[:out - start]


def split_fields(bytes line, int separator):
    """The fields of a line, without their quotes; None if a quote is left open."""
    cdef Dialect dialect
    cdef Field field
    cdef bytes ended = line + b"\n"
    cdef const unsigned char* at = ended
    cdef list fields = []
    set_dialect(&dialect, separator & 255)
    cdef Found found = next_field(&dialect, &at, 0, &field)
    while found == FIELD:
        fields.append(field.start[:field.end - field.start])
        found = next_field(&dialect, &at, len(fields), &field)
    return None if found == OPEN_QUOTE else fields


@cython.final
cdef class LabelTable:
    """Gives each label a code: a small plain number is its own, and the i-th other has ~i.

    Lookups are queued and answered in batches, so that their cache misses overlap.
    """

    cdef readonly bytearray texts  # the other labels, each followed by a line feed
    cdef readonly bytearray lines  # 64-bit: where each was first seen
    cdef readonly bint has_words  # some of them are not plain numbers of up to 18 digits
    cdef object storage
    cdef Slot* slots
    cdef size_t mask
    cdef size_t count
    cdef Lookup queue[BATCH]
    cdef int queued

    def __cinit__(self):
        self.texts, self.lines, self.storage = bytearray(), bytearray(), bytearray(sizeof(Slot))
        self.slots = <Slot*>data_of(self.storage, 1)

    def add_star(self, bytes centre, list others, int64_t line, bytearray pairs):
        """Add a pair of codes for the centre and each of the other labels."""
        cdef Field field, hub = whole_field(centre, len(centre))
        cdef bytes other
        cdef Batch batch
        batch.count = 0
        try:
            for other in others:
                field = whole_field(other, len(other))
                self.add(&hub, &field, line, &batch, pairs)
        finally:
            self.answer()
        _flush(&batch, pairs)

    cdef inline int add(
        self, const Field* u, const Field* v, int64_t line, Batch* batch, bytearray pairs
    ) except -1:
        self.ask(u, line, &batch.codes[batch.count])
        self.ask(v, line, &batch.codes[batch.count + 1])
        batch.count += 2
        if batch.count == BATCH:
            self.answer()
            _flush(batch, pairs)
        return 0

    cdef inline void ask(self, const Field* field, int64_t line, int* code) noexcept:
        cdef int64_t size = field.end - field.start
        cdef int64_t value = field.number if field.start[0] != c"0" or size == 1 else -1
        if 0 <= value < LITERAL_LIMIT:
            code[0] = <int>value
            return
        cdef Lookup* label = &self.queue[self.queued]
        label.text, label.size, label.value = field.start, size, value
        label.line, label.code = line, code
        label.hash = hash_of(label)
        prefetch(&self.slots[label.hash & self.mask])
        self.queued += 1

    cdef int answer(self) except -1:
        cdef int i, queued = self.queued
        self.queued = 0
        while 2 * (self.count + queued) > self.mask:
            self.grow()
        cdef Slot* slot
        cdef Lookup* label
        for i in range(queued if self.has_words else 0):
            slot = &self.slots[self.queue[i].hash & self.mask]
            prefetch(PyByteArray_AS_STRING(self.texts) + max(slot.key, 0))
        for i in range(queued):
            label = &self.queue[i]
            slot = find_slot(
                self.slots, self.mask, PyByteArray_AS_STRING(self.texts), len(self.texts), label
            )
            if not slot.number:
                self.insert(slot, label)
            label.code[0] = -<int>slot.number
        return 0

    cdef int insert(self, Slot* slot, const Lookup* label) except -1:
        self.count += 1
        self.has_words |= label.value < 0
        slot[0] = Slot(label.hash, self.count, len(self.texts) if label.value < 0 else ~label.value)
        _append(self.texts, label.text, label.size)
        _append(self.texts, b"\n", 1)
        return _append(self.lines, &label.line, sizeof(label.line))

    cdef int grow(self) except -1:
        cdef size_t mask = 2 * self.mask + 1
        storage = np.zeros((mask + 1) * sizeof(Slot), np.uint8)  # NumPy asks for huge pages
        cdef Slot* slots = <Slot*>data_of(storage, 1)
        move_slots(self.slots, self.mask, slots, mask)
        self.storage, self.slots, self.mask = storage, slots, mask
        return 0


@cython.final
cdef class PairScanner:
    """One edge a line: two labels if there is a table, else two numbers within bounds."""

    cdef Dialect dialect
    cdef public bytes comments  # the first characters of lines to skip
    cdef public bint shows_comments  # stop at them, since they may be edges after all
    cdef public bint takes_hashtags  # a # that no blank follows starts a label
    cdef int first, second, width, keyword, weight
    cdef int64_t lowest, highest
    cdef LabelTable table
    cdef readonly bint saw_more_columns
    cdef readonly int64_t zeros  # rows with a zero in the column `weight`, loops aside

    def __cinit__(
        self, bytes comments, int separator=ANYTHING, columns=(0, 1), int width=0, int keyword=0,
        int64_t lowest=1, int64_t highest=0, LabelTable table=None, int weight=-1,
    ):
        set_dialect(&self.dialect, separator & 255)
        self.first, self.second = columns
        self.comments, self.width, self.keyword = comments, width, keyword
        self.lowest, self.highest, self.table, self.weight = lowest, highest, table, weight

    def scan(self, bytes block, Py_ssize_t position, int64_t line, bytearray pairs):
        """Returns the position reached and the number of the last line taken."""
        cdef const unsigned char* text = _lines_of(block)
        cdef const unsigned char* end = text + len(block)
        cdef const unsigned char* at = text + position
        cdef const unsigned char* after
        cdef Batch batch
        batch.count = 0
        while at < end:
            after = skip_padding(&self.dialect, at)
            if _starts_comment(after, self.comments) and not (
                self.takes_hashtags and _starts_tag(after)
            ):
                if self.shows_comments or (self.table is not None and _starts_tag(after)):
                    break
                after = end_of_line(after)
            elif after[0] != c"\n" and not self.take(&after, line + 1, &batch, pairs):
                break
            at = after + 1
            line += 1
        if self.table is not None:
            self.table.answer()
        _flush(&batch, pairs)
        return at - text, line

    cdef inline bint take(
        self, const unsigned char** at, int64_t line, Batch* batch, bytearray pairs
    ) except -1:
        cdef Field other, u, v
        cdef Field* field
        cdef Found found
        cdef int column = 0
        cdef bint zero = False
        if self.keyword and (at[0][0] | 32 != self.keyword or self.dialect.role[at[0][1]] == 0):
            return False
        u = v = Field(NULL, NULL, -1)
        while True:
            field = &u if column == self.first else &v if column == self.second else &other
            found = next_field(&self.dialect, at, column, field)
            if found != FIELD:
                break
            if column == self.weight:
                zero = is_zero(field)
            column += 1
        if found != NO_FIELD or u.start == u.end or v.start == v.end:
            return False
        if self.width and column != self.width:
            return False
        if self.table is not None:
            self.table.add(&u, &v, line, batch, pairs)
        elif self.lowest <= min(u.number, v.number) and max(u.number, v.number) <= self.highest:
            _emit(batch, pairs, <int>(u.number - self.lowest), <int>(v.number - self.lowest))
        else:
            return False
        self.saw_more_columns |= column > self.second + 1
        self.zeros += zero and not _same_text(&u, &v)
        return True


cdef inline bint _starts_tag(const unsigned char* at) noexcept:
    """A hashtag, or a spreadsheet's error."""
    return at[0] == c"#" and at[1] > c"#"


cdef inline bint _same_text(const Field* u, const Field* v) noexcept:
    return u.end - u.start == v.end - v.start and not memcmp(u.start, v.start, u.end - u.start)


cdef inline bint _starts_comment(const unsigned char* at, const unsigned char* marks) noexcept:
    while marks[0] and marks[0] != at[0]:
        marks += 1
    return marks[0] != 0 or (at[0] == c"/" and at[1] == c"/")


@cython.final
cdef class ListScanner:
    """One vertex's neighbours a line, as numbers from 1 to `highest`.

    The neighbours are every `stride`-th field after the first `skip`. The vertex is the line's
    first field if `led`, and else the one after the previous line's.
    """

    cdef Dialect dialect
    cdef bytes comments
    cdef int skip, stride
    cdef int64_t highest
    cdef bint led
    cdef readonly int64_t rows

    def __cinit__(self, bytes comments, int64_t highest, int skip, int stride, bint led):
        set_dialect(&self.dialect, ANYTHING)
        self.comments, self.highest = comments, highest
        self.skip, self.stride, self.led = skip, max(stride, 1), led

    def scan(self, bytes block, Py_ssize_t position, int64_t line, bytearray pairs):
        """Returns the position reached and the number of the last line taken."""
        cdef const unsigned char* text = _lines_of(block)
        cdef const unsigned char* end = text + len(block)
        cdef const unsigned char* at = text + position
        cdef const unsigned char* after
        cdef Py_ssize_t taken
        cdef Batch batch
        batch.count = 0
        while at < end:
            after = skip_padding(&self.dialect, at)
            taken = len(pairs) + batch.count * sizeof(int)
            if _starts_comment(after, self.comments):
                after = end_of_line(after)
            elif not self.take(&after, &batch, pairs):
                _flush(&batch, pairs)
                PyByteArray_Resize(pairs, taken)
                break
            at = after + 1
            line += 1
        _flush(&batch, pairs)
        return at - text, line

    cdef inline bint take(self, const unsigned char** at, Batch* batch, bytearray pairs) except -1:
        cdef Field field
        cdef int64_t vertex = self.rows + 1, column = 0, wanted = self.skip
        if at[0][0] == c"\n" and (self.led or self.rows == self.highest):
            return True
        while next_field(&self.dialect, at, column > 0, &field) == FIELD:
            if self.led and column == 0:
                vertex = field.number
            if column == wanted:
                if not 1 <= field.number <= self.highest or not 1 <= vertex <= self.highest:
                    return False
                _emit(batch, pairs, <int>vertex - 1, <int>field.number - 1)
                wanted += self.stride
            column += 1
        if (column != wanted and not self.led) or not 1 <= vertex <= self.highest:
            return False
        self.rows += 1
        return True
