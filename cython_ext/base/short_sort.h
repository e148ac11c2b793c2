/* Sorting a few distinct ints by their ranks, without data-dependent branches. */
#ifndef KPLEXBENCH_SHORT_SORT_H
#define KPLEXBENCH_SHORT_SORT_H

#include <limits.h>

#ifdef __AVX2__
#define KB_INTS 8
#define KB_LANE_NUMBERS {0, 1, 2, 3, 4, 5, 6, 7}
#else
#define KB_INTS 4
#define KB_LANE_NUMBERS {0, 1, 2, 3}
#endif
typedef int kb_ints __attribute__((vector_size(4 * KB_INTS), aligned(4), may_alias));

/* From 1 to `lanes` values, where `lanes` is a constant: 8, 16, 32, 48 or 64. It reads them all.
 * The spare lanes repeat the first value, and so write it to its place again. */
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

#endif
