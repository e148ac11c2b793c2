cdef extern from "short_lists.h" nogil:
    enum: MOST_FEW "KB_MOST_FEW"
    enum: QUICK_FEW "KB_QUICK_FEW"
    ctypedef struct Few "kb_few":
        int count

    void sort_short "kb_sort_short"(int* values, int count, int lanes) noexcept
    int count_below "kb_count_below"(const int* values, int count, int limit) noexcept
    void hold_few "kb_hold_few"(Few* few, const int* values, int count) noexcept
    int count_among "kb_count_among"(const Few* few, const int* row, int length) noexcept
