/* Sorting and matching a few ints, by comparing all pairs in vector registers. */
#ifndef KPLEXBENCH_SHORT_LISTS_H
#define KPLEXBENCH_SHORT_LISTS_H

#include <limits.h>

#ifdef __AVX2__
#include <immintrin.h>
#define KB_INTS 8
#define KB_LANE_NUMBERS {0, 1, 2, 3, 4, 5, 6, 7}
#else
#define KB_INTS 4
#define KB_LANE_NUMBERS {0, 1, 2, 3}
#endif
typedef int kb_ints __attribute__((vector_size(4 * KB_INTS), aligned(4), may_alias));

/* From 1 to `lanes` distinct values, where `lanes` is a constant: 8, 16, 32, 48 or 64. It reads
 * them all. The spare lanes repeat the first value, and so write it to its place again. */
static inline __attribute__((always_inline)) void kb_sort_short(int *values, int count, int lanes) {
    const kb_ints lane = KB_LANE_NUMBERS;
    const int vectors = lanes / KB_INTS, rounds = lanes <= 16 ? lanes : count;
    const int in_registers = lanes <= 32 ? vectors : vectors / 2;
    kb_ints subjects[64 / KB_INTS], rivals[64 / KB_INTS], ranks[64 / KB_INTS];
    for (int v = 0; v < vectors; v++) {
        kb_ints read = ((kb_ints *)values)[v], is_real = lane < count - KB_INTS * v;
        subjects[v] = (read & is_real) | (values[0] & ~is_real);
        rivals[v] = (read & is_real) | (INT_MAX & ~is_real);
    }
    for (int first = 0; first < vectors; first += in_registers) {
        kb_ints sums[32 / KB_INTS] = {{0}};
        for (int i = 0; i < rounds; i++)
            for (int v = 0; v < in_registers; v++)
                sums[v] -= subjects[first + v] > ((int *)rivals)[i];
        for (int v = 0; v < in_registers; v++) ranks[first + v] = sums[v];
    }
    for (int i = 0; i < lanes; i++) values[((int *)ranks)[i]] = ((int *)subjects)[i];
}

/* How many of the first `count` lanes of a comparison are true. */
static inline int kb_count_true(const kb_ints *truths, int count) {
    const kb_ints lane = KB_LANE_NUMBERS, counted = *truths & (lane < count);
#ifdef __AVX2__
    return __builtin_popcount(_mm256_movemask_ps((__m256)counted));
#else
    return -(counted[0] + counted[1] + counted[2] + counted[3]);
#endif
}

/* How many of the first `count` values, and of no more than 8, are below the limit. It reads 8. */
static inline int kb_count_below(const int *values, int count, int limit) {
    int sum = 0;
    for (int v = 0; v < 8 / KB_INTS; v++) {
        kb_ints below = ((const kb_ints *)values)[v] < limit;
        sum += kb_count_true(&below, count - KB_INTS * v);
    }
    return sum;
}

#define KB_MOST_FEW 24 /* on every processor, since it decides what is pruned */
#define KB_QUICK_FEW (3 * KB_INTS) /* so many are matched faster than by marks */
typedef struct {
    int count;
    kb_ints values[KB_MOST_FEW / KB_INTS]; /* the spare lanes hold -1 */
} kb_few;

/* It reads KB_MOST_FEW values. */
static inline void kb_hold_few(kb_few *few, const int *values, int count) {
    const kb_ints lane = KB_LANE_NUMBERS;
    few->count = count;
    for (int v = 0; v < KB_MOST_FEW / KB_INTS; v++)
        few->values[v] = ((const kb_ints *)values)[v] | (lane >= count - KB_INTS * v);
}

/* How many of the row's entries are among the few. It reads up to 16 ints beyond the row. */
static inline int kb_count_among(const kb_few *few, const int *row, int length) {
    const int *values = (const int *)few->values;
    int sum = 0;
    do {
        kb_ints low = ((const kb_ints *)row)[0], high = ((const kb_ints *)row)[1];
        kb_ints in_low = {0}, in_high = {0};
        for (int first = 0; first < few->count; first += 4)
            for (int i = 0; i < 4; i++) {
                in_low |= low == values[first + i];
                in_high |= high == values[first + i];
            }
        sum += kb_count_true(&in_low, length) + kb_count_true(&in_high, length - KB_INTS);
        row += 2 * KB_INTS, length -= 2 * KB_INTS;
    } while (length > 0);
    return sum;
}

#endif
