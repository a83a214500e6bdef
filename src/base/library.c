#include "base/library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static bool open_file(library *wanted, const char *file, error *err)
{
    void *handle = dlopen(file, RTLD_LAZY | RTLD_LOCAL);
    if (!handle)
        return error_set(err, "%s", dlerror());
    for (size_t i = 0; wanted->function_names[i]; i++) {
        void *function = dlsym(handle, wanted->function_names[i]);
        if (!function) {
            dlclose(handle);
            return error_set(err, "%s has no function %s", file, wanted->function_names[i]);
        }
        memcpy((char *)wanted->functions + i * sizeof function, &function, sizeof function);
    }
    return true;
}

static bool open_any_file(library *wanted, error *err)
{
    /* The first file is the preferred one, so its failure is the one to report. */
    error first = {"no file is known for it"}, later;
    error *cause = &first;
    for (size_t i = 0; i < LIBRARY_FILE_LIMIT; i++) {
        const char *file = wanted->files[i];
        if (!file)
            continue;
        const char *slash = strrchr(file, '/');
        if (open_file(wanted, file, cause) || (slash && open_file(wanted, slash + 1, &later)))
            return true;
        cause = &later;
    }
    return error_set(err, "%s is needed and cannot be loaded (%s): %s", wanted->name, first.message,
                     wanted->remedy);
}

bool library_load(library *wanted, error *err)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    bool loaded = wanted->loaded || open_any_file(wanted, err);
    wanted->loaded = loaded;
    pthread_mutex_unlock(&lock);
    return loaded;
}

bool library_left_out(const char *name, const char *package, error *err)
{
    return error_set(err,
                     "%s is needed, and this ptlua was built without it: install it with its headers (%s on "
                     "Debian and Ubuntu) and run make again",
                     name, package);
}
