#include "render/dispatch.h"

#include "base/cpu.h"
#include "base/memory.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static const kernel *const kernels[ISA_COUNT] = {
    [ISA_BASE] = &kernel_base,
#if defined(__x86_64__) && !defined(ONLY_BASE_KERNEL)
    [ISA_AVX2] = &kernel_avx2,
    [ISA_AVX512] = &kernel_avx512,
#endif
};

bool dispatch_kernel(const kernel **chosen, const char **name, error *err)
{
    const char *wanted = getenv("PTLUA_ISA");
    bool is_forced = wanted && *wanted;
    for (int isa = ISA_COUNT - 1; isa >= 0; isa--) {
        *name = cpu_isa_name((instruction_set)isa);
        *chosen = kernels[isa];
        if (is_forced && strcmp(wanted, *name) != 0)
            continue;
        if (*chosen && cpu_supports((instruction_set)isa))
            return true;
        if (is_forced)
            return error_set(err, "PTLUA_ISA is '%s', which this %s", wanted,
                             *chosen ? "processor cannot run" : "build lacks");
    }
    return error_set(err, "PTLUA_ISA is '%s', but must be avx512, avx2 or base", is_forced ? wanted : "");
}

static pthread_key_t workspace_key;
static bool has_key;

static void make_key(void)
{
    has_key = pthread_key_create(&workspace_key, memory_free) == 0;
}

workspace *dispatch_workspace(const kernel *chosen, error *err)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_key);
    workspace *own = has_key ? pthread_getspecific(workspace_key) : NULL;
    if (!memory_reserve(&own, 1, sizeof *own + chosen->scratch_size, err))
        return NULL;
    if (has_key && pthread_setspecific(workspace_key, own) == 0)
        return own;
    memory_free(own);
    error_set(err, "the system refused a thread its working memory");
    return NULL;
}
