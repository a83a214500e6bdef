/* What the processor offers. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum { ISA_BASE, ISA_AVX2, ISA_AVX512, ISA_COUNT } instruction_set;

/* "base", "avx2" or "avx512". */
const char *cpu_isa_name(instruction_set isa);

bool cpu_supports(instruction_set isa);

/* The name that its maker gives it, or else that of its architecture. */
void cpu_model_name(char *name, size_t capacity);

/* The threads that this process may run at once, by its affinity and its cgroup's quota; at least 1. */
int cpu_thread_count(void);

/* Seconds on a clock that never goes back. */
double cpu_clock(void);
