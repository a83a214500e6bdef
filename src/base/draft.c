#include "base/draft.h"

#include "base/file.h"
#include "base/hash.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { ABANDONED_SECONDS = 24 * 60 * 60, REMEMBERED_FOLDERS = 64, LINK_SIZE = 32 };

static bool path_beside(char result[PATH_MAX], const char *path, const char *name)
{
    if (snprintf(result, PATH_MAX, "%.*s%s", (int)file_folder_length(path), path, name) < PATH_MAX)
        return true;
    errno = ENAMETOOLONG;
    return false;
}

static bool is_first_visit(const char *path)
{
    static _Atomic uint64_t visited[REMEMBERED_FOLDERS];
    hash key = {0};
    hash_add(&key, path, file_folder_length(path));
    return atomic_exchange(&visited[key.high % REMEMBERED_FOLDERS], key.low) != key.low;
}

/* Only its age tells that a draft is abandoned: its writer may be on another machine. */
static void remove_abandoned(const char *folder)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        char path[PATH_MAX];
        struct stat status;
        if (fnmatch(".ptlua-[0-9]*-[0-9]*.tmp", entry->d_name, 0) == 0 &&
            path_beside(path, folder, entry->d_name) && lstat(path, &status) == 0 &&
            time(NULL) - status.st_mtime > ABANDONED_SECONDS)
            unlink(path);
    }
    closedir(listing);
}

static const char *link_to(int descriptor, char link[LINK_SIZE])
{
    snprintf(link, LINK_SIZE, "/proc/self/fd/%d", descriptor);
    return link;
}

/* Gives a hidden name to the nameless file, or to a new one if that is -1, and returns its descriptor or -1.
 * Machines that share a disk can share a process number too, so only EEXIST tells whether a name is free. */
static int take_name(int nameless, const char *path, char name[PATH_MAX])
{
    static atomic_uint counter;
    int descriptor = -1;
    do {
        char own[64], link[LINK_SIZE];
        snprintf(own, sizeof own, ".ptlua-%ld-%u.tmp", (long)getpid(), atomic_fetch_add(&counter, 1));
        if (!path_beside(name, path, own))
            break;
        if (nameless < 0)
            descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        else if (linkat(AT_FDCWD, link_to(nameless, link), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0)
            descriptor = nameless;
    } while (descriptor < 0 && errno == EEXIST);
    if (descriptor < 0)
        name[0] = '\0';
    return descriptor;
}

int draft_create(const char *path, char name[PATH_MAX])
{
    char folder[PATH_MAX];
    name[0] = '\0';
    if (!path_beside(folder, path, "."))
        return -1;
    if (is_first_visit(path))
        remove_abandoned(folder);
#ifdef O_TMPFILE
    char link[LINK_SIZE];
    int descriptor = open(folder, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
    if (descriptor >= 0 && access(link_to(descriptor, link), F_OK) == 0)
        return descriptor;
    if (descriptor >= 0)
        close(descriptor); /* Without /proc it could never be named. */
#endif
    return take_name(-1, path, name);
}

bool draft_name(int descriptor, const char *path, char name[PATH_MAX])
{
    return name[0] || take_name(descriptor, path, name) >= 0;
}
