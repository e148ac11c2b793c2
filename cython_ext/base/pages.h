/* Huge pages, which spare most page faults and TLB misses. */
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

/* Zeroed addresses whose pages come into being when touched, or NULL. A checked build gets none,
   since the sanitizer guards only blocks of the heap. */
static inline char *kb_map_pages(size_t size) {
#ifdef KPLEXBENCH_CHECKED
    return NULL;
#else
    void *start = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) return NULL;
    kb_prefer_huge_pages(start, size);
    return (char *)start;
#endif
}

#endif
