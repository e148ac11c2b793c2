/* Fewer page faults for an array that is about to be written. On a graph of a million edges they
 * take a third of a run. Both requests are only hints. */
#ifndef KPLEXBENCH_PAGES_H
#define KPLEXBENCH_PAGES_H

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

/* Huge pages spare most TLB misses too. An array that holds none gets its pages in one call. */
static inline void kb_prepare_pages(void *start, size_t size) {
#ifdef MADV_HUGEPAGE
    const uintptr_t huge = 2 << 20, first = ((uintptr_t)start + huge - 1) & -huge;
    const uintptr_t end = ((uintptr_t)start + size) & -huge;
    if (first < end) madvise((void *)first, end - first, MADV_HUGEPAGE);
#ifdef MADV_POPULATE_WRITE
    else if (size >= 32 << 10)
        madvise((void *)((uintptr_t)start & -(uintptr_t)getpagesize()), size, MADV_POPULATE_WRITE);
#endif
#endif
}

#endif
