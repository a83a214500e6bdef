#include "base/file.h"

#include "base/draft.h"
#include "base/memory.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The static functions here report a failure as the system does: through errno. */

enum { LINK_LIMIT = 40, PIPE_CHUNK = 1 << 16, TRANSFER_LIMIT = 1 << 30 };

/* Where the bytes written to a path end up. */
typedef struct {
    enum { TARGET_NEW, TARGET_FILE, TARGET_DEVICE, TARGET_DESCRIPTOR } kind;
    char path[PATH_MAX]; /* with symbolic links followed */
    mode_t permissions;  /* of a TARGET_FILE */
    int descriptor;      /* of a TARGET_DESCRIPTOR */
} write_target;

struct file_writer {
    write_target target;
    int descriptor;
    char temporary[PATH_MAX]; /* the draft's name, if there is a draft and it has one */
    char name[];              /* as the user gave it */
};

static bool fail_with(int code)
{
    errno = code;
    return false;
}

static bool report(error *err, const char *action, const char *path)
{
    const char *cause = errno == EISDIR    ? "it is a folder"
                        : errno == ENOTDIR ? "a part of its path is not a folder"
                        : !*path           ? "the name is empty"
                                           : strerror(errno);
    return error_set(err, "cannot %s '%s': %s", action, path, cause);
}

static size_t transfer_size(size_t wanted)
{
    return wanted < TRANSFER_LIMIT ? wanted : TRANSFER_LIMIT;
}

static bool read_to_end(byte_buffer *contents, int descriptor, const char *path, error *err)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return report(err, "read", path);
    /* One byte to spare lets a regular file's end be seen without growing the block. */
    size_t capacity = S_ISREG(status.st_mode) ? (size_t)status.st_size + 1 : PIPE_CHUNK;
    for (;;) {
        if (contents->size == capacity)
            capacity += PIPE_CHUNK;
        if (!memory_reserve(&contents->data, capacity, 1, err))
            return error_prefix(err, "cannot read '%s': ", path);
        ssize_t count =
            read(descriptor, contents->data + contents->size, transfer_size(capacity - contents->size));
        if (count == 0)
            return true;
        if (count > 0)
            contents->size += (size_t)count;
        else if (errno != EINTR)
            return report(err, "read", path);
    }
}

bool file_read(byte_buffer *contents, const char *path, error *err)
{
    *contents = (byte_buffer){0};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return report(err, "read", path);
    bool done = read_to_end(contents, descriptor, path, err);
    close(descriptor);
    if (!done)
        bytes_free(contents);
    return done;
}

size_t file_folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash + 1 - path) : 0;
}

const char *file_extension(const char *path)
{
    const char *dot = strrchr(path + file_folder_length(path), '.');
    return dot ? dot + 1 : "";
}

bool file_has_extension(const char *path, const char *extension)
{
    for (const char *actual = file_extension(path); text_lower(*actual) == text_lower(*extension);
         actual++, extension++)
        if (!*actual)
            return true;
    return false;
}

/* Puts `name` after the first `kept` characters of a path of PATH_MAX bytes. */
static bool replace_tail(char *path, size_t kept, const char *name)
{
    size_t size = strlen(name) + 1;
    if (kept + size > PATH_MAX)
        return fail_with(ENAMETOOLONG);
    memcpy(path + kept, name, size);
    return true;
}

/* The descriptor that a name such as /dev/stdout stands for, or -1. Such a name may lead to a regular file
 * that the shell holds open, which must be neither replaced nor emptied. */
static int named_descriptor(const char *path)
{
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    if (strcmp(path, "/dev/stdout") == 0)
        return STDOUT_FILENO;
    if (strcmp(path, "/dev/stderr") == 0)
        return STDERR_FILENO;
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        size_t length = strlen(folders[i]);
        if (strncmp(path, folders[i], length) != 0)
            continue;
        char *end;
        long number = strtol(path + length, &end, 10);
        if (end > path + length && !*end && number >= 0 && number <= INT_MAX)
            return (int)number;
    }
    return -1;
}

/* Follows links by hand, since realpath refuses one whose file does not exist yet. */
static bool follow_links(char *path)
{
    for (int links = 0; links < LINK_LIMIT; links++) {
        char link[PATH_MAX];
        ssize_t length = named_descriptor(path) >= 0 ? -1 : readlink(path, link, sizeof link - 1);
        if (length < 0)
            return true;
        link[length] = '\0';
        if (!replace_tail(path, link[0] == '/' ? 0 : file_folder_length(path), link))
            return false;
    }
    return fail_with(ELOOP);
}

static bool find_target(write_target *target, const char *path)
{
    if (!replace_tail(target->path, 0, path) || !follow_links(target->path))
        return false;
    target->descriptor = named_descriptor(target->path);
    if (target->descriptor >= 0) {
        target->kind = TARGET_DESCRIPTOR;
        int flags = fcntl(target->descriptor, F_GETFL);
        return (flags >= 0 && (flags & O_ACCMODE) != O_RDONLY) || fail_with(EBADF);
    }
    size_t name_length = strlen(target->path + file_folder_length(target->path));
    if (name_length == 0)
        return fail_with(*path ? EISDIR : ENOENT);
    if (name_length > NAME_MAX)
        return fail_with(ENAMETOOLONG);
    struct stat status;
    if (stat(target->path, &status) != 0) {
        target->kind = TARGET_NEW;
        return errno == ENOENT;
    }
    if (S_ISDIR(status.st_mode))
        return fail_with(EISDIR);
    target->kind = S_ISREG(status.st_mode) ? TARGET_FILE : TARGET_DEVICE;
    target->permissions = status.st_mode & 0777;
    /* A rename would succeed over a read-only file, which its owner meant to keep. */
    return access(target->path, W_OK) == 0;
}

static bool make_folders(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        bool exists = access(path, F_OK) == 0 || mkdir(path, 0777) == 0 || errno == EEXIST;
        *slash = '/';
        if (!exists)
            return false;
    }
    return true;
}

static int open_target(write_target *target, char *temporary)
{
    if (target->kind == TARGET_DESCRIPTOR)
        return fcntl(target->descriptor, F_DUPFD_CLOEXEC, 0);
    if (target->kind == TARGET_DEVICE)
        return open(target->path, O_WRONLY | O_CLOEXEC);
    int descriptor = make_folders(target->path) ? draft_create(target->path, temporary) : -1;
    if (descriptor >= 0 && target->kind == TARGET_FILE)
        (void)fchmod(descriptor, target->permissions); /* Some file systems have no permissions. */
    return descriptor;
}

bool file_writer_open(file_writer **result, const char *path, error *err)
{
    size_t name_size = strlen(path) + 1;
    file_writer *writer = memory_allocate(1, sizeof *writer + name_size, err);
    if (!writer)
        return error_prefix(err, "cannot write '%s': ", path);
    memcpy(writer->name, path, name_size);
    bool found = find_target(&writer->target, path);
    writer->descriptor = found ? open_target(&writer->target, writer->temporary) : -1;
    if (writer->descriptor < 0) {
        report(err, "write", path);
        memory_free(writer);
        return false;
    }
    *result = writer;
    return true;
}

bool file_writer_append(file_writer *writer, const void *data, size_t size, error *err)
{
    for (size_t written = 0; written < size;) {
        ssize_t count =
            write(writer->descriptor, (const char *)data + written, transfer_size(size - written));
        if (count >= 0)
            written += (size_t)count;
        else if (errno != EINTR)
            return report(err, "write", writer->name);
    }
    return true;
}

static bool put_in_place(file_writer *writer)
{
    bool replaces = writer->target.kind == TARGET_NEW || writer->target.kind == TARGET_FILE;
    /* Without the sync, a power cut could leave the new name on an empty file. */
    if (replaces && fsync(writer->descriptor) != 0 && errno != EINVAL && errno != ENOTSUP)
        return false;
    if (replaces && !draft_name(writer->descriptor, writer->target.path, writer->temporary))
        return false;
    int descriptor = writer->descriptor;
    writer->descriptor = -1;
    if (close(descriptor) != 0 || (replaces && rename(writer->temporary, writer->target.path) != 0))
        return false;
    writer->temporary[0] = '\0';
    return true;
}

bool file_writer_commit(file_writer *writer, error *err)
{
    bool done = put_in_place(writer) || report(err, "write", writer->name);
    file_writer_discard(writer);
    return done;
}

void file_writer_discard(file_writer *writer)
{
    if (!writer)
        return;
    if (writer->descriptor >= 0)
        close(writer->descriptor);
    if (writer->temporary[0])
        unlink(writer->temporary);
    memory_free(writer);
}

bool file_write(const char *path, const void *data, size_t size, error *err)
{
    file_writer *writer = NULL;
    if (!file_writer_open(&writer, path, err))
        return false;
    if (file_writer_append(writer, data, size, err))
        return file_writer_commit(writer, err);
    file_writer_discard(writer);
    return false;
}

bool file_copy(const char *from, const char *to, error *err)
{
    int source = open(from, O_RDONLY | O_CLOEXEC);
    if (source < 0)
        return report(err, "read", from);
    file_writer *writer = NULL;
    bool done = file_writer_open(&writer, to, err);
    char piece[PIPE_CHUNK];
    for (ssize_t count; done && (count = read(source, piece, sizeof piece)) != 0;)
        done = count > 0 ? file_writer_append(writer, piece, (size_t)count, err)
                         : errno == EINTR || report(err, "read", from);
    close(source);
    if (done)
        return file_writer_commit(writer, err);
    file_writer_discard(writer);
    return false;
}

/* Cuts the path after its first part that does not exist. */
static void cut_at_first_missing(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (access(path, F_OK) != 0)
            return;
        *slash = '/';
    }
}

bool file_check_writable(const char *path, error *err)
{
    write_target target;
    if (!find_target(&target, path))
        return report(err, "write", path);
    if (target.kind == TARGET_DEVICE || target.kind == TARGET_DESCRIPTOR)
        return true;
    /* Permissions do not tell the whole story (root, quotas, /proc), so make a file and see. */
    char temporary[PATH_MAX];
    cut_at_first_missing(target.path);
    int descriptor = draft_create(target.path, temporary);
    if (descriptor < 0)
        return report(err, "write", path);
    close(descriptor);
    if (temporary[0])
        unlink(temporary);
    return true;
}
