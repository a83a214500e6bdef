/* Every file of the kernel is compiled once for each instruction set, which KERNEL_ISA names. */
#pragma once

#if defined(__AVX512F__)
#define KERNEL_LANES 16
#elif defined(__AVX2__)
#define KERNEL_LANES 8
#else
#define KERNEL_LANES 4
#endif

#define QUOTE_TEXT(text) #text
#define QUOTE(text) QUOTE_TEXT(text)

/* Follows a declaration, and gives each compilation's copy a name of its own for the linker. */
#define PER_ISA(name) __asm__(QUOTE(__USER_LABEL_PREFIX__) #name "_" QUOTE(KERNEL_ISA))

/* Vectors are passed through memory unless the call disappears. */
#define LANE_INLINE static inline __attribute__((always_inline))
