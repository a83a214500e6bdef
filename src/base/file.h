/* Reading whole files, and writing them so that nothing is lost. Any thread may call these functions, and
 * their messages name the file. */
#pragma once

#include "base/bytes.h"
#include "base/error.h"

#include <stddef.h>

/* Reads a file, or a pipe to its end. The contents are followed by a zero byte, even when there are none;
 * the caller frees them with bytes_free. On failure they are empty. */
bool file_read(byte_buffer *contents, const char *path, error *err);

/* The length of the path up to and with its last slash. */
size_t file_folder_length(const char *path);

/* What follows the last dot in the path's last part, or "" if nothing does. */
const char *file_extension(const char *path);

/* Whether the path has this extension (given without the dot), in whatever case. */
bool file_has_extension(const char *path, const char *extension);

/* A file being written. The bytes go to a draft (base/draft.h), which takes the name only when it is
 * whole: after a full disk or a kill the earlier file is intact, and of several writers one wins outright.
 * A symbolic link is followed and kept, as are the earlier file's permissions. Devices, pipes and names such
 * as /dev/stdout are written directly. */
typedef struct file_writer file_writer;

/* Makes any missing folders. */
bool file_writer_open(file_writer **result, const char *path, error *err);

/* After a failure, the writer can only be discarded. */
bool file_writer_append(file_writer *writer, const void *data, size_t size, error *err);

/* Puts the file on the disk under its name. Frees the writer, even on failure. */
bool file_writer_commit(file_writer *writer, error *err);

/* Drops what was written and frees the writer; NULL is fine. */
void file_writer_discard(file_writer *writer);

/* Opens, appends and commits. */
bool file_write(const char *path, const void *data, size_t size, error *err);

/* Writes as file_write does, a piece at a time. */
bool file_copy(const char *from, const char *to, error *err);

/* Fails if writing to the path would, as far as can be known ahead. Leaves nothing behind. */
bool file_check_writable(const char *path, error *err);
