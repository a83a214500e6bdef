#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 100 };

/* Returns 0 or an errno. */
static int spawn(pid_t *child, char *const *arguments, int output)
{
    extern char **environ; /* NOLINT(readability-redundant-declaration): only glibc declares it */
    posix_spawn_file_actions_t actions;
    int code = posix_spawn_file_actions_init(&actions);
    if (code != 0)
        return code;
    code = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    code = code ? code : posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
    code = code ? code : posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    code = code ? code : posix_spawnp(child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

/* True once the pipe has been read to its end. */
static bool collect(byte_buffer *output, int descriptor, bool (*should_stop)(void), error *err)
{
    while (!should_stop()) {
        if (poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, POLL_MILLISECONDS) <= 0)
            continue;
        char block[65536];
        ssize_t size = read(descriptor, block, sizeof block);
        if (size == 0)
            return true;
        if (size < 0 && errno != EINTR)
            return error_set(err, "cannot read a program's output: %s", strerror(errno));
        if (size > 0 && !bytes_append(output, block, (size_t)size, err))
            return false;
    }
    return error_set(err, "the program was stopped");
}

/* Reads what the child writes to the pipe, which this closes, and waits for its end. */
static bool attend(process_result *result, pid_t child, int descriptor, bool (*should_stop)(void), error *err)
{
    bool ok = collect(&result->output, descriptor, should_stop, err);
    close(descriptor);
    if (!ok)
        kill(child, SIGKILL);
    int status = 0;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return error_set(err, "cannot learn how a program ended: %s", strerror(errno));
    result->status = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    return ok;
}

bool process_run(process_result *result, char *const *arguments, bool (*should_stop)(void), error *err)
{
    *result = (process_result){0};
    int ends[2];
    if (pipe(ends) != 0)
        return error_set(err, "cannot run '%s': %s", arguments[0], strerror(errno));
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    pid_t child = 0;
    int code = spawn(&child, arguments, ends[1]);
    close(ends[1]);
    if (code == 0)
        return attend(result, child, ends[0], should_stop, err);
    close(ends[0]);
    return error_set(err, "cannot run '%s': %s", arguments[0], strerror(code));
}

bool process_call(process_result *result, int (*work)(FILE *output, const void *context), const void *context,
                  bool (*should_stop)(void), error *err)
{
    *result = (process_result){0};
    int ends[2];
    if (pipe(ends) != 0)
        return error_set(err, "cannot start a process: %s", strerror(errno));
    pid_t child = fork();
    if (child == 0) {
        close(ends[0]);
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        FILE *output = fdopen(ends[1], "w");
        int status = output ? work(output, context) : EXIT_FAILURE;
        _exit(output && fclose(output) == 0 ? status : EXIT_FAILURE);
    }
    int cause = errno;
    close(ends[1]);
    if (child > 0)
        return attend(result, child, ends[0], should_stop, err);
    close(ends[0]);
    return error_set(err, "cannot start a process: %s", strerror(cause));
}

static bool is_program(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

bool process_find(const char *name, char *path, size_t capacity)
{
    if (strchr(name, '/'))
        return (size_t)snprintf(path, capacity, "%s", name) < capacity && is_program(path);
    const char *folder = getenv("PATH");
    for (folder = folder ? folder : "/bin:/usr/bin";; folder++) {
        int length = (int)strcspn(folder, ":");
        int size = snprintf(path, capacity, "%.*s/%s", length ? length : 1, length ? folder : ".", name);
        if ((size_t)size < capacity && is_program(path))
            return true;
        folder += length;
        if (*folder == '\0')
            return false;
    }
}
