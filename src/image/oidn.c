#include "image/oidn.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __APPLE__
#define OIDN_FILE "libOpenImageDenoise.2.dylib"
#else
#define OIDN_FILE "libOpenImageDenoise.so.2"
#endif

struct oidn_functions oidn;

/* Looks beside the program, as it lies in the source folder and as it is installed. */
static bool find_fetched(char path[PATH_MAX])
{
    static const char *const folders[] = {"build/oidn/lib", "../lib/ptlua/oidn/lib"};
    char program[PATH_MAX];
    if (!realpath("/proc/self/exe", program))
        return false;
    *strrchr(program, '/') = '\0';
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++)
        if (snprintf(path, PATH_MAX, "%s/%s/" OIDN_FILE, program, folders[i]) < PATH_MAX &&
            access(path, F_OK) == 0)
            return true;
    return false;
}

bool oidn_load(error *err)
{
    static const char *const names[] = {OIDN_FUNCTIONS(LIBRARY_NAME) NULL};
    static char fetched[PATH_MAX];
    static library wanted = {.name = "Open Image Denoise 2",
                             .remedy =
                                 "run 'make denoiser' in ptlua's source folder (and 'make install' again, if "
                                 "you installed ptlua), or set PTLUA_OIDN to the path of " OIDN_FILE,
                             .function_names = names,
                             .functions = &oidn};
    if (wanted.loaded)
        return true;
    const char *chosen = getenv("PTLUA_OIDN");
    wanted.files[0] = chosen && *chosen ? chosen : find_fetched(fetched) ? fetched : OIDN_FILE;
    return library_load(&wanted, err);
}
