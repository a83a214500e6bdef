#include "base/cgroup.h"

#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
}

/* A file's first or second number. An absent file, "max" and -1 all mean no limit. */
static double read_number(const char *folder, const char *name, int position)
{
    char line[64], *next = line;
    FILE *file = open_in(folder, name);
    if (!file)
        return INFINITY;
    bool has_line = fgets(line, sizeof line, file) != NULL;
    fclose(file);
    long long number = 0;
    for (int i = 0; has_line && i <= position; i++)
        number = strtoll(next, &next, 10);
    return number > 0 ? (double)number : INFINITY;
}

static double share(double quota, double period)
{
    return isfinite(period) ? quota / period : INFINITY;
}

static void tighten(cgroup_limits *limits, const char *group)
{
    double old = share(read_number(group, "cpu.cfs_quota_us", 0), read_number(group, "cpu.cfs_period_us", 0));
    double unified = share(read_number(group, "cpu.max", 0), read_number(group, "cpu.max", 1));
    limits->processors = fmin(limits->processors, fmin(old, unified));
    limits->bytes = fmin(limits->bytes, read_number(group, "memory.limit_in_bytes", 0));
    limits->bytes = fmin(limits->bytes, read_number(group, "memory.max", 0));
}

static bool lists(const char *list, const char *name)
{
    size_t length = strlen(name);
    for (const char *found = strstr(list, name); found; found = strstr(found + 1, name))
        if ((found == list || found[-1] == ',') && (found[length] == ',' || found[length] == '\0'))
            return true;
    return false;
}

/* The lines of /proc/self/cgroup are "number:controllers:group". Version 2 lists no controller. */
static bool find_group(const char *root, const char *controller, char group[PATH_MAX])
{
    FILE *file = open_in(root, "proc/self/cgroup");
    if (!file)
        return false;
    bool found = false;
    for (char line[PATH_MAX]; !found && fgets(line, sizeof line, file);) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        found = rest && (*controller ? lists(controllers, controller) : !*controllers);
        if (found)
            snprintf(group, PATH_MAX, "%s", strsep(&rest, "\n"));
    }
    fclose(file);
    return found;
}

/* A mount shows the hierarchy from the group `top` down: in a container, often from its own. */
static void climb(cgroup_limits *limits, const char *root, const char *controller, const char *top,
                  const char *mount_point)
{
    char group[PATH_MAX], folder[PATH_MAX];
    size_t hidden = strcmp(top, "/") == 0 ? 0 : strlen(top);
    if (!find_group(root, controller, group) || strncmp(group, top, hidden) != 0 ||
        (group[hidden] != '/' && group[hidden] != '\0') ||
        snprintf(folder, sizeof folder, "%s%s%s", root, mount_point, group + hidden) >= PATH_MAX)
        return;
    char *below = folder + strlen(root) + strlen(mount_point);
    for (char *end = below + strlen(below); end; end = strrchr(below, '/')) {
        *end = '\0';
        tighten(limits, folder);
    }
}

cgroup_limits cgroup_read(const char *root)
{
    cgroup_limits limits = {INFINITY, INFINITY};
    FILE *mounts = open_in(root, "proc/self/mountinfo");
    if (!mounts)
        return limits;
    for (char line[PATH_MAX]; fgets(line, sizeof line, mounts);) {
        char top[1024], mount_point[1024], type[16], options[256];
        const char *tail = strstr(line, " - cgroup");
        if (!tail || sscanf(line, "%*s %*s %*s %1023s %1023s", top, mount_point) != 2 ||
            sscanf(tail, " - %15s %*s %255s", type, options) != 2)
            continue;
        if (strcmp(type, "cgroup2") == 0)
            climb(&limits, root, "", top, mount_point);
        if (lists(options, "cpu"))
            climb(&limits, root, "cpu", top, mount_point);
        if (lists(options, "memory"))
            climb(&limits, root, "memory", top, mount_point);
    }
    fclose(mounts);
    return limits;
}

static cgroup_limits own;

static void read_own(void)
{
    own = cgroup_read("");
}

cgroup_limits cgroup_own(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_own);
    return own;
}
