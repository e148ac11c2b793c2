/* Fewer page faults for an array that is about to be written. On a graph of a million edges they
 * take a third of a run. Both requests are only hints. */
#ifndef KPLEXBENCH_PAGES_H
#define KPLEXBENCH_PAGES_H

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

static inline void kb_populate(uintptr_t first, uintptr_t end) {
#ifdef MADV_POPULATE_WRITE
    if (end - first < 32 << 10) return;
    first &= -(uintptr_t)getpagesize();
    madvise((void *)first, end - first, MADV_POPULATE_WRITE);
#endif
}

/* Huge pages spare most TLB misses too. What lies outside them gets its pages in one call. */
static inline void kb_prepare_pages(void *array, size_t size) {
    uintptr_t start = (uintptr_t)array, end = start + size;
#ifdef MADV_HUGEPAGE
    const uintptr_t huge = 2 << 20, first = (start + huge - 1) & -huge, last = end & -huge;
    if (first < last) {
        madvise((void *)first, last - first, MADV_HUGEPAGE);
        kb_populate(start, first);
        start = last;
    }
#endif
    kb_populate(start, end);
}

#endif
