/* Finds the files that a model names, which it does as its author's machine had them. */
#pragma once

#include "base/bytes.h"
#include "formats/name_table.h"

/* Finds the regular file that `name` stands for in the file at `referrer`. Quotes, backslashes and the wrong
 * case do no harm. If the path leads nowhere, ever shorter tails of it are tried from the referrer's folder,
 * then its last part in a folder "textures" there or one level up. `found` is the path, which the caller
 * frees, or is empty. Fails only when memory runs out. */
bool model_path_find(byte_buffer *found, const char *referrer, const char *name, error *err);

/* The same for the text after `mtllib`, which is one name with blanks or several names. Adds the paths to
 * `found`, and the names that lead nowhere to `missing`. */
bool model_path_find_libraries(name_table *found, name_table *missing, const char *referrer,
                               const char *names, error *err);
