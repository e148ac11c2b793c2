/* One unsigned byte for each of the 64 vertices of a word, in AVX2 and in portable C. */
#ifndef KPLEXBENCH_TALLY_H
#define KPLEXBENCH_TALLY_H

#include <stdint.h>
#include <string.h>

#include "lanes.h"

#define KB_TALLY static inline __attribute__((always_inline))

#ifdef __AVX2__
typedef struct { __m256i low, high; } kb_tally;

#define KB_LANEWISE(name, instruction, formula)                                       \
    KB_TALLY kb_tally name(kb_tally x, kb_tally y) {                                  \
        return (kb_tally){instruction(x.low, y.low), instruction(x.high, y.high)};    \
    }

KB_TALLY kb_tally kb_uniform(int64_t value) {
    __m256i all = _mm256_set1_epi8(value < 0 ? 0 : value > 255 ? 255 : value);
    return (kb_tally){all, all};
}

KB_TALLY kb_tally kb_tally_of(const void *bytes) {
    const __m256i *halves = (const __m256i *)bytes;
    return (kb_tally){_mm256_loadu_si256(halves), _mm256_loadu_si256(halves + 1)};
}

KB_TALLY kb_tally kb_count_absent(kb_tally x, uint64_t word) {
    const uint64_t ones = 0x0101010101010101;
    const __m256i all = _mm256_set1_epi64x(word), select = _mm256_set1_epi64x(0x8040201008040201);
    const __m256i zero = _mm256_setzero_si256();
    __m256i low = _mm256_shuffle_epi8(all, _mm256_setr_epi64x(0, ones, 2 * ones, 3 * ones));
    __m256i high =
        _mm256_shuffle_epi8(all, _mm256_setr_epi64x(4 * ones, 5 * ones, 6 * ones, 7 * ones));
    return (kb_tally){
        _mm256_sub_epi8(x.low, _mm256_cmpeq_epi8(_mm256_and_si256(low, select), zero)),
        _mm256_sub_epi8(x.high, _mm256_cmpeq_epi8(_mm256_and_si256(high, select), zero))};
}

KB_TALLY uint64_t kb_zeros(kb_tally x) {
    uint32_t low = _mm256_movemask_epi8(_mm256_cmpeq_epi8(x.low, _mm256_setzero_si256()));
    uint32_t high = _mm256_movemask_epi8(_mm256_cmpeq_epi8(x.high, _mm256_setzero_si256()));
    return low | (uint64_t)high << 32;
}

#else
typedef struct { uint8_t lane[64]; } kb_tally;

#define KB_LANEWISE(name, instruction, formula)         \
    KB_TALLY kb_tally name(kb_tally x, kb_tally y) {    \
        for (int i = 0; i < 64; i++) {                  \
            uint8_t a = x.lane[i], b = y.lane[i];       \
            x.lane[i] = formula;                        \
        }                                               \
        return x;                                       \
    }

KB_TALLY kb_tally kb_uniform(int64_t value) {
    kb_tally x;
    memset(&x, value < 0 ? 0 : value > 255 ? 255 : value, 64);
    return x;
}

KB_TALLY kb_tally kb_tally_of(const void *bytes) {
    kb_tally x;
    memcpy(&x, bytes, 64);
    return x;
}

KB_TALLY kb_tally kb_count_absent(kb_tally x, uint64_t word) {
    kb_increment_bytes((int8_t *)x.lane, (const int8_t *)x.lane, ~word);
    return x;
}

KB_TALLY uint64_t kb_zeros(kb_tally x) {
    for (int i = 0; i < 64; i++) x.lane[i] = x.lane[i] != 0;
    return kb_bytes_below((const int8_t *)x.lane, 1);
}
#endif

KB_LANEWISE(kb_plus, _mm256_adds_epu8, a + (b < 255 - a ? b : 255 - a))
KB_LANEWISE(kb_minus, _mm256_subs_epu8, (a > b ? a : b) - b)
KB_LANEWISE(kb_larger, _mm256_max_epu8, a > b ? a : b)

#endif
