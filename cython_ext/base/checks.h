/* What a sanitized build checks beyond the sanitizers' own work. Other builds compile it away. */
#ifndef KPLEXBENCH_CHECKS_H
#define KPLEXBENCH_CHECKS_H

#ifdef KPLEXBENCH_CHECKED
#include <sanitizer/asan_interface.h>
#include <stdio.h>
#include <stdlib.h>

static inline void kb_broken(const char *file, int line, const char *claim) {
    fprintf(stderr, "%s:%d: invariant broken: %s\n", file, line, claim);
    abort();
}

#define kb_invariant(holds, claim) ((holds) ? (void)0 : kb_broken(__FILE__, __LINE__, claim))
#define kb_poison(start, size) ASAN_POISON_MEMORY_REGION(start, size)

#else
#define kb_invariant(holds, claim) ((void)sizeof(holds), (void)sizeof(claim))
#define kb_poison(start, size) ((void)sizeof(start), (void)sizeof(size))
#endif

#endif
