# Splitting a line into fields. Every line ends in a line feed, which stops each loop here.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp

# Any other separator is the character itself.
cdef enum:
    BLANKS = 0  # runs of spaces and tabs
    ANYTHING = 1  # runs of blanks, commas, semicolons and quotes: for formats of numbers alone

cdef enum Role:
    ORDINARY = 0
    PADDING = 1
    SEPARATOR = 2
    LINE_END = 3

cdef enum Found:
    NO_FIELD = 0
    FIELD = 1
    OPEN_QUOTE = 2


cdef struct Dialect:
    unsigned char role[256]
    bint delimited  # each separator ends a field, so fields may be empty or hold spaces


cdef struct Field:
    const unsigned char* start
    const unsigned char* end
    int64_t number  # −1 unless the field is 1 to 18 digits


cdef inline void set_dialect(Dialect* dialect, int separator) noexcept nogil:
    cdef int c
    for c in range(256):
        dialect.role[c] = PADDING if c in b" \t\v\f\x1a" else ORDINARY
        if separator == ANYTHING and c in b',;"':
            dialect.role[c] = PADDING
    dialect.delimited = separator > ANYTHING
    if dialect.delimited:
        dialect.role[separator] = SEPARATOR
    dialect.role[<int>c"\n"] = LINE_END


cdef inline const unsigned char* skip_padding(
    const Dialect* dialect, const unsigned char* at
) noexcept nogil:
    while dialect.role[at[0]] == PADDING:
        at += 1
    return at


cdef inline const unsigned char* end_of_line(const unsigned char* at) noexcept nogil:
    while at[0] != c"\n":
        at += 1
    return at


cdef inline const unsigned char* _read_digits(const unsigned char* at, Field* field) noexcept nogil:
    cdef uint64_t value = 0
    field.start = at
    while <unsigned char>(at[0] - c"0") < 10:
        value = 10 * value + (at[0] - c"0")
        at += 1
    field.end = at
    field.number = <int64_t>value if 0 < at - field.start <= 18 else -1
    return at


cdef inline Field whole_field(const unsigned char* text, int64_t size) noexcept nogil:
    """For a text that is followed by a NUL."""
    cdef Field field
    if _read_digits(text, &field) != text + size:
        field.end, field.number = text + size, -1
    return field


cdef inline bint is_zero(const Field* field) noexcept nogil:
    """As in 0, -0.0, 0,00 and 0.000e+00, and as R and Python write a false value."""
    cdef const unsigned char* at = field.start
    cdef bint has_digit = False
    if field.number >= 0:
        return field.number == 0
    if field.end - at == 5 and at[0] | 32 == c"f":
        return not (memcmp(at, b"FALSE", 5) and memcmp(at + 1, b"alse", 4))
    while at < field.end and at[0] in b"0.,+-":
        has_digit |= at[0] == c"0"
        at += 1
    return has_digit and (at == field.end or (at[0] | 32 == c"e" and at[1] in b"+-"))


cdef inline const unsigned char* _read_quoted(
    const Dialect* dialect, const unsigned char* at, Field* field
) noexcept nogil:
    """The position after the closing quote, or NULL if there is none."""
    cdef unsigned char quote = at[0]
    at = _read_digits(at + 1, field)
    while at[0] != quote or dialect.role[at[1]] == ORDINARY:
        if at[0] == c"\n":
            return NULL
        at += 2 if at[0] == quote and at[1] == quote else 1
        field.number = -1
    field.end = at
    return at + 1


cdef inline const unsigned char* _read_bare(
    const Dialect* dialect, const unsigned char* at, Field* field
) noexcept nogil:
    cdef int stop = SEPARATOR if dialect.delimited else PADDING
    at = _read_digits(at, field)
    while dialect.role[at[0]] < stop:
        if dialect.role[at[0]] == ORDINARY:
            field.number = -1
            field.end = at + 1
        at += 1
    return at


cdef inline Found next_field(
    const Dialect* dialect, const unsigned char** cursor, int column, Field* field
) noexcept nogil:
    """Read the field with this 0-based position in its line, and move the cursor past it."""
    cdef const unsigned char* after
    cdef const unsigned char* at = skip_padding(dialect, cursor[0])
    if column >= 2 and not dialect.delimited and at[0] in b"#%":
        at = end_of_line(at)
    if at[0] == c"\n":
        cursor[0] = at
        return NO_FIELD
    if column > 0 and dialect.role[at[0]] == SEPARATOR:
        at = skip_padding(dialect, at + 1)
    if at[0] in b"\"'":
        after = _read_quoted(dialect, at, field)
        if after == NULL:
            if at[0] == c'"':
                return OPEN_QUOTE
        # A cell may merely start with a quotation, in a table whose writer quotes nothing.
        elif not dialect.delimited or dialect.role[skip_padding(dialect, after)[0]] != ORDINARY:
            cursor[0] = after
            return FIELD
    cursor[0] = _read_bare(dialect, at, field)
    if column >= 2 and at[0] == c"{":  # NetworkX ends a row with a dictionary of attributes
        cursor[0] = end_of_line(at)
        field.end = cursor[0]
    return FIELD
