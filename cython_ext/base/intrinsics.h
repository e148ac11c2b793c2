/* What Cython cannot say: bit instructions, atomics and CPU features. GCC and Clang only. */
#ifndef KPLEXBENCH_INTRINSICS_H
#define KPLEXBENCH_INTRINSICS_H

#include <stdint.h>

static inline int kb_popcount(uint64_t x) {
#if defined(__x86_64__) && !defined(__POPCNT__)
    /* The builtin would be a library call here. */
    x -= (x >> 1) & 0x5555555555555555ULL;
    x = (x & 0x3333333333333333ULL) + ((x >> 2) & 0x3333333333333333ULL);
    return (int)((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fULL) * 0x0101010101010101ULL) >> 56);
#else
    return __builtin_popcountll(x);
#endif
}

/* The bits of x that the mask selects, moved together to the low end. */
static inline uint64_t kb_extract_bits(uint64_t x, uint64_t mask) {
#ifdef __BMI2__
    return __builtin_ia32_pext_di(x, mask);
#else
    uint64_t packed = 0;
    for (x &= mask; x; x &= x - 1) packed |= 1ULL << kb_popcount(mask & (x - 1) & ~x);
    return packed;
#endif
}

#define kb_lowest_bit(x) __builtin_ctzll(x)
#define kb_highest_bit(x) (63 - __builtin_clzll(x))

/* Without the empty statement, GCC deletes each call of a function that only prefetches. */
static inline void kb_prefetch(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}

/* Keeps a loop over such values scalar. GCC would fill vectors by one load at a time. */
static inline uint64_t kb_scalar(uint64_t x) {
    __asm__("" : "+r"(x));
    return x;
}

/* Four words that the bitwise operators treat as one: a single register with AVX2. */
typedef uint64_t kb_quad __attribute__((vector_size(32), may_alias));

/* One bit for each word of the quad that is not zero. */
static inline uint64_t kb_occupied_words(const kb_quad *quad) {
#ifdef __AVX2__
    typedef double doubles __attribute__((vector_size(32)));
    return 15 ^ __builtin_ia32_movmskpd256((doubles)(*quad == 0));
#else
    const uint64_t *w = (const uint64_t *)quad;
    return (w[0] != 0) | (w[1] != 0) << 1 | (w[2] != 0) << 2 | (w[3] != 0) << 3;
#endif
}

#define kb_load(address) __atomic_load_n(address, __ATOMIC_RELAXED)
#define kb_store(address, value) __atomic_store_n(address, value, __ATOMIC_RELAXED)
#define kb_fetch_add(address, value) __atomic_fetch_add(address, value, __ATOMIC_RELAXED)

static inline void kb_lock(int *flag) {
    while (__atomic_exchange_n(flag, 1, __ATOMIC_ACQUIRE)) {}
}

static inline void kb_unlock(int *flag) { __atomic_store_n(flag, 0, __ATOMIC_RELEASE); }

/* Every feature that setup.py enables for the x86-64-v3 variant. */
static inline int kb_has_x86_64_v3(void) {
#ifdef __x86_64__
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma") &&
           __builtin_cpu_supports("popcnt");
#else
    return 0;
#endif
}

#endif
