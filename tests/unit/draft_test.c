#include "base/draft.h"

#include "support.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <time.h>
#include <utime.h>

static void leaves_nothing_after_a_kill(void **state)
{
    (void)state;
    int probe = open(".", O_WRONLY | O_TMPFILE, 0666);
    if (probe < 0)
        skip();
    close(probe);
    pid_t child = fork();
    if (child == 0) {
        file_writer *writer;
        error err;
        if (file_writer_open(&writer, "killed/out.png", &err) && file_writer_append(writer, "half", 4, &err))
            raise(SIGKILL);
        _exit(1);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFSIGNALED(status));
    assert_int_equal(rmdir("killed"), 0);
}

static void put_aged(const char *path, time_t hours)
{
    write_bytes(path, BYTES("half"));
    time_t then = time(NULL) - hours * 3600;
    assert_int_equal(utime(path, &(struct utimbuf){then, then}), 0);
}

static void removes_only_abandoned_drafts(void **state)
{
    (void)state;
    assert_int_equal(mkdir("shared", 0777), 0);
    put_aged("shared/.ptlua-12-0.tmp", 25);
    put_aged("shared/.ptlua-13-0.tmp", 23);
    put_aged("shared/.ptlua-notes.tmp", 25);
    error err;
    assert_true(file_write("shared/out.png", "whole", 5, &err));
    assert_int_equal(access("shared/.ptlua-12-0.tmp", F_OK), -1);
    assert_int_equal(access("shared/.ptlua-13-0.tmp", F_OK), 0);
    assert_int_equal(access("shared/.ptlua-notes.tmp", F_OK), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(leaves_nothing_after_a_kill),
                                       cmocka_unit_test(removes_only_abandoned_drafts)};
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
