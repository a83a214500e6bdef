#include "base/cpu.h"

#include "base/cgroup.h"
#include "base/thread_pool.h"

#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

const char *cpu_isa_name(instruction_set isa)
{
    static const char *const names[ISA_COUNT] = {"base", "avx2", "avx512"};
    return names[isa];
}

bool cpu_supports(instruction_set isa)
{
#ifdef __x86_64__
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    if (isa == ISA_AVX2)
        return avx2;
    if (isa == ISA_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
#endif
    return isa == ISA_BASE;
}

void cpu_model_name(char *name, size_t capacity)
{
    struct utsname system;
    snprintf(name, capacity, "%s", uname(&system) == 0 ? system.machine : "unknown");
    FILE *report = fopen("/proc/cpuinfo", "re");
    if (!report)
        return;
    char line[256], model[sizeof line];
    while (fgets(line, sizeof line, report)) {
        if (sscanf(line, "model name : %255[^\n]", model) == 1) {
            snprintf(name, capacity, "%s", model);
            break;
        }
    }
    fclose(report);
}

static double allowed_processors(void)
{
#ifdef __linux__
    cpu_set_t allowed[8]; /* The call fails on a machine with more processors than the set holds. */
    if (sched_getaffinity(0, sizeof allowed, allowed) == 0)
        return CPU_COUNT_S(sizeof allowed, allowed);
#endif
    return (double)sysconf(_SC_NPROCESSORS_ONLN);
}

int cpu_thread_count(void)
{
    return (int)fmax(fmin(fmin(allowed_processors(), ceil(cgroup_own().processors)), THREAD_LIMIT), 1);
}

double cpu_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
