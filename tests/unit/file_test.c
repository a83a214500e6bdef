#include "base/file.h"

#include "base/memory.h"
#include "base/thread_pool.h"

#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>

#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

/* Each test works in an empty folder of its own, and must free all that it allocates. */
#define FOLDER_TEST(test) cmocka_unit_test_setup_teardown(test, enter_folder, leave_folder)

static error err;

static int enter_folder(void **state)
{
    *state = strdup(P_tmpdir "/ptlua-file-XXXXXX");
    return !*state || !mkdtemp(*state) || chdir(*state) != 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static int leave_folder(void **state)
{
    int failed = nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return failed || memory_in_use() != 0;
}

static int count_entries(void)
{
    int count = -2; /* "." and ".." */
    DIR *folder = opendir(".");
    while (folder && readdir(folder))
        count++;
    return folder && closedir(folder) == 0 ? count : -1;
}

static bool write_text(const char *path, const char *text)
{
    return file_write(path, text, strlen(text), &err);
}

static void assert_holds(const char *path, const char *text)
{
    byte_buffer contents;
    assert_true(file_read(&contents, path, &err));
    assert_int_equal(contents.size, strlen(text));
    assert_string_equal((char *)contents.data, text);
    bytes_free(&contents);
}

static void finds_extensions(void **state)
{
    (void)state;
    assert_string_equal(file_extension("out/a.tar.gz"), "gz");
    assert_string_equal(file_extension("v1.2/model"), "");
    assert_true(file_has_extension("SKY.Hdr", "hdr"));
    assert_false(file_has_extension("a.jpeg", "jpe") || file_has_extension("a.jp", "jpg"));
}

static void makes_folders_and_reads_back(void **state)
{
    (void)state;
    assert_true(write_text("new/größe 1/a.txt", "first") && write_text("empty", ""));
    assert_holds("new/größe 1/a.txt", "first");
    assert_holds("empty", "");
    assert_int_equal(count_entries(), 2);
}

static void names_the_file_and_the_cause(void **state)
{
    (void)state;
    byte_buffer contents;
    assert_false(file_read(&contents, "absent", &err));
    assert_string_equal(err.message, "cannot read 'absent': No such file or directory");
    assert_false(file_read(&contents, ".", &err));
    assert_string_equal(err.message, "cannot read '.': it is a folder");
    assert_null(contents.data);

    assert_true(write_text("folder/file", "") && symlink("loop", "loop") == 0);
    static const char *const cases[][2] = {
        {"folder", "cannot write 'folder': it is a folder"},
        {"other/", "cannot write 'other/': it is a folder"},
        {"folder/file/a", "cannot write 'folder/file/a': a part of its path is not a folder"},
        {"loop", "cannot write 'loop': Too many levels of symbolic links"},
        {"", "cannot write '': the name is empty"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_false(write_text(cases[i][0], "text"));
        assert_string_equal(err.message, cases[i][1]);
        assert_false(file_check_writable(cases[i][0], &err));
        assert_string_equal(err.message, cases[i][1]);
    }
}

static void checks_a_path_without_leaving_anything(void **state)
{
    (void)state;
    assert_true(file_check_writable("a.png", &err) && file_check_writable("not/yet/a.png", &err));
    assert_int_equal(count_entries(), 0);
}

static void keeps_the_earlier_file_until_the_commit(void **state)
{
    (void)state;
    file_writer *dropped, *kept;
    assert_true(write_text("a", "earlier"));
    assert_true(file_writer_open(&dropped, "a", &err) && file_writer_append(dropped, "lost", 4, &err));
    assert_true(file_writer_open(&kept, "a", &err) && file_writer_append(kept, "la", 2, &err));
    file_writer_discard(dropped);
    assert_holds("a", "earlier");
    assert_true(file_writer_append(kept, "ter", 3, &err) && file_writer_commit(kept, &err));
    assert_holds("a", "later");
    assert_int_equal(count_entries(), 1);
}

static void keeps_the_earlier_file_when_room_runs_out(void **state)
{
    (void)state;
    assert_true(write_text("a", "earlier"));
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &before), 0);
    signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){10, before.rlim_max}), 0);
    bool written = write_text("a", "more than ten bytes");
    setrlimit(RLIMIT_FSIZE, &before);
    assert_false(written);
    assert_string_equal(err.message, "cannot write 'a': File too large");
    assert_holds("a", "earlier");
    assert_int_equal(count_entries(), 1);
}

static void keeps_links_and_permissions(void **state)
{
    (void)state;
    assert_true(mkdir("folder", 0777) == 0 && symlink("../target", "folder/link") == 0);
    assert_true(write_text("folder/link", "first") && chmod("target", 0640) == 0);
    assert_true(write_text("folder/link", "second"));
    assert_holds("target", "second");
    struct stat status = {0};
    assert_true(lstat("folder/link", &status) == 0 && S_ISLNK(status.st_mode));
    assert_true(stat("target", &status) == 0 && (status.st_mode & 0777) == 0640);
}

static void adds_to_a_file_that_is_held_open(void **state)
{
    (void)state;
    assert_true(write_text("log", "before, "));
    int descriptor = open("log", O_WRONLY | O_APPEND);
    char name[32];
    snprintf(name, sizeof name, "/dev/fd/%d", descriptor);
    assert_true(write_text(name, "after"));
    close(descriptor);
    assert_holds("log", "before, after");
}

static char long_text[300000];

static void use_pipe(void *context, int worker)
{
    error own;
    if (worker == 0)
        file_read(context, "pipe", &own);
    else
        file_write("pipe", long_text, sizeof long_text, &own);
}

static void passes_more_than_a_pipe_holds(void **state)
{
    (void)state;
    for (size_t i = 0; i < sizeof long_text; i++)
        long_text[i] = (char)(i % 127);
    byte_buffer contents = {0};
    assert_true(mkfifo("pipe", 0600) == 0 && thread_pool_run(2, use_pipe, &contents, &err));
    assert_int_equal(contents.size, sizeof long_text);
    assert_memory_equal(contents.data, long_text, sizeof long_text);
    bytes_free(&contents);
}

static void write_own_text(void *failures, size_t item)
{
    error own;
    char text[4096];
    memset(text, (int)item, sizeof text);
    ((bool *)failures)[item] = !file_write("shared/a", text, sizeof text, &own);
}

static void lets_one_of_several_writers_win_outright(void **state)
{
    (void)state;
    bool failures[16];
    assert_true(thread_pool_for(4, sizeof failures, write_own_text, failures, &err));
    assert_null(memchr(failures, true, sizeof failures));
    byte_buffer contents;
    assert_true(file_read(&contents, "shared/a", &err));
    assert_int_equal(contents.size, 4096);
    assert_memory_equal(contents.data, contents.data + 1, contents.size - 1);
    bytes_free(&contents);
    assert_true(chdir("shared") == 0 && count_entries() == 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(finds_extensions),
        FOLDER_TEST(makes_folders_and_reads_back),
        FOLDER_TEST(names_the_file_and_the_cause),
        FOLDER_TEST(checks_a_path_without_leaving_anything),
        FOLDER_TEST(keeps_the_earlier_file_until_the_commit),
        FOLDER_TEST(keeps_the_earlier_file_when_room_runs_out),
        FOLDER_TEST(keeps_links_and_permissions),
        FOLDER_TEST(adds_to_a_file_that_is_held_open),
        FOLDER_TEST(passes_more_than_a_pipe_holds),
        FOLDER_TEST(lets_one_of_several_writers_win_outright),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
