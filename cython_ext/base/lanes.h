/* Operations on 64 lanes at once, in AVX2 and in portable C. Byte counters are 0 to 127. */
#ifndef KPLEXBENCH_LANES_H
#define KPLEXBENCH_LANES_H

#include <stdint.h>
#include <string.h>

/* An empty bitset that lasts until the enclosing block ends. For a node of fixed width, which
   has 64 counter bytes per word, it is a local array that the compiler can keep in registers. */
#define KB_FIXED_WORDS(node) (sizeof((node)->miss) / 64)
#define KB_SCRATCH(node)                                                      \
    (KB_FIXED_WORDS(node)                                                     \
         ? (uint64_t[KB_FIXED_WORDS(node) + !KB_FIXED_WORDS(node)]){0}        \
         : (uint64_t *)memset(__builtin_alloca(8 * (node)->at.words), 0, 8 * (node)->at.words))

#ifdef __AVX2__
#include <immintrin.h>

static inline void kb_increment_bytes(int8_t *out, const int8_t *from, uint64_t mask) {
    const __m256i spread =
        _mm256_setr_epi64x(0, 0x0101010101010101, 0x0202020202020202, 0x0303030303030303);
    const __m256i select = _mm256_set1_epi64x(0x8040201008040201);
    for (int half = 0; half < 2; half++) {
        __m256i bits = _mm256_shuffle_epi8(_mm256_set1_epi32(mask >> 32 * half), spread);
        __m256i minus_one = _mm256_cmpeq_epi8(_mm256_and_si256(bits, select), select);
        __m256i before = _mm256_loadu_si256((const __m256i *)from + half);
        _mm256_storeu_si256((__m256i *)out + half, _mm256_sub_epi8(before, minus_one));
    }
}

static inline uint64_t kb_bytes_below(const int8_t *bytes, int limit) {
    const __m256i *halves = (const __m256i *)bytes, limits = _mm256_set1_epi8(limit);
    uint32_t low = _mm256_movemask_epi8(_mm256_cmpgt_epi8(limits, _mm256_loadu_si256(halves)));
    uint32_t high = _mm256_movemask_epi8(_mm256_cmpgt_epi8(limits, _mm256_loadu_si256(halves + 1)));
    return low | (uint64_t)high << 32;
}

static inline void kb_add_to_ints(int *out, const int *from, uint64_t mask, int amount) {
    const __m256i select = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
    for (int part = 0; part < 8; part++) {
        __m256i bits = _mm256_and_si256(_mm256_set1_epi32(mask >> 8 * part), select);
        __m256i step = _mm256_and_si256(_mm256_cmpeq_epi32(bits, select), _mm256_set1_epi32(amount));
        __m256i before = _mm256_loadu_si256((const __m256i *)from + part);
        _mm256_storeu_si256((__m256i *)out + part, _mm256_add_epi32(before, step));
    }
}

static inline uint64_t kb_ints_below(const int *ints, int limit) {
    uint64_t mask = 0;
    for (int part = 0; part < 8; part++) {
        __m256i values = _mm256_loadu_si256((const __m256i *)ints + part);
        __m256i below = _mm256_cmpgt_epi32(_mm256_set1_epi32(limit), values);
        mask |= (uint64_t)_mm256_movemask_ps(_mm256_castsi256_ps(below)) << 8 * part;
    }
    return mask;
}

#else
#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the byte counters assume a little-endian machine"
#endif
#define KB_LOW_BITS 0x0101010101010101ULL
#define KB_HIGH_BITS 0x8080808080808080ULL

static inline void kb_increment_bytes(int8_t *out, const int8_t *from, uint64_t mask) {
    for (int part = 0; part < 8; part++) {
        uint64_t bytes, bits = ((mask >> 8 * part & 255) * KB_LOW_BITS) & 0x8040201008040201ULL;
        memcpy(&bytes, from + 8 * part, 8);
        bytes += ((bits + ~KB_HIGH_BITS) >> 7) & KB_LOW_BITS;
        memcpy(out + 8 * part, &bytes, 8);
    }
}

static inline uint64_t kb_bytes_below(const int8_t *counters, int limit) {
    uint64_t mask = 0, limits = (limit > 0 ? limit : 0) * KB_LOW_BITS;
    for (int part = 0; part < 8; part++) {
        uint64_t bytes;
        memcpy(&bytes, counters + 8 * part, 8);
        uint64_t borrowed = ~((bytes | KB_HIGH_BITS) - limits) & KB_HIGH_BITS;
        mask |= (borrowed * 0x0002040810204081ULL >> 56) << 8 * part;
    }
    return mask;
}

static inline void kb_add_to_ints(int *out, const int *from, uint64_t mask, int amount) {
    for (int lane = 0; lane < 64; lane++) out[lane] = from[lane] + (mask >> lane & 1) * amount;
}

static inline uint64_t kb_ints_below(const int *ints, int limit) {
    uint64_t mask = 0;
    for (int lane = 0; lane < 64; lane++) mask |= (uint64_t)(ints[lane] < limit) << lane;
    return mask;
}
#endif

#endif
