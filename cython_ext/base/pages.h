/* Huge pages for the arrays of a large graph, which spare most page faults and TLB misses. */
#ifndef KPLEXBENCH_PAGES_H
#define KPLEXBENCH_PAGES_H

#include <stdint.h>
#include <sys/mman.h>

static inline void kb_prefer_huge_pages(void *start, size_t size) {
#ifdef MADV_HUGEPAGE
    const uintptr_t page = 2 << 20, first = ((uintptr_t)start + page - 1) & -page;
    const uintptr_t end = ((uintptr_t)start + size) & -page;
    if (first < end) madvise((void *)first, end - first, MADV_HUGEPAGE); /* only a hint */
#endif
}

#endif
