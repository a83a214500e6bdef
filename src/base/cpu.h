/* What the processor offers. */
#pragma once

#include <stdbool.h>

typedef enum { ISA_BASE, ISA_AVX2, ISA_AVX512, ISA_COUNT } instruction_set;

/* "base", "avx2" or "avx512". */
const char *cpu_isa_name(instruction_set isa);

bool cpu_supports(instruction_set isa);

/* The threads that this process may run at once; at least 1. */
int cpu_thread_count(void);

/* Seconds on a clock that never goes back. */
double cpu_clock(void);
