/* A file that is being written, and is to replace another once it is whole. Where the file system allows, it
 * has no name until then, so that a kill leaves nothing behind. Elsewhere it is a hidden .ptlua-*.tmp; the
 * first draft that a process makes in a folder removes those that nobody has written to for a day.
 * Failures are reported as the system does: through errno. */
#pragma once

#include <limits.h>
#include <stdbool.h>

/* Opens a draft in the folder of `path`, and returns its descriptor or -1. `name` is "" if it has none. */
int draft_create(const char *path, char name[PATH_MAX]);

/* Gives the draft a hidden name, if it lacks one, which can then be renamed to `path`. */
bool draft_name(int descriptor, const char *path, char name[PATH_MAX]);
