#include "formats/model_path.h"

#include "base/file.h"
#include "formats/scanner.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static const char separators[] = "/\\", blanks[] = " \t";

/* A device or a pipe could keep its reader waiting for ever. */
static bool is_regular_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Puts the text after the first `kept` characters of the path; false if it does not fit. */
static bool put_tail(char path[PATH_MAX], size_t kept, text_span tail)
{
    if (kept + tail.length >= PATH_MAX)
        return false;
    memcpy(path + kept, tail.start, tail.length);
    path[kept + tail.length] = '\0';
    return true;
}

static text_span span_of(const char *text)
{
    return (text_span){text, strlen(text)};
}

/* Lowers the capitals of ASCII, and those of Latin-1 in UTF-8. */
static int lower_at(const char *text, size_t at)
{
    unsigned char byte = (unsigned char)text[at];
    return at > 0 && text[at - 1] == '\xC3' && byte >= 0x80 && byte < 0x9F ? text_lower((char)(byte + 0x20))
                                                                           : text_lower(text[at]);
}

/* An old archive leaves its names in Latin-1, where the model's text has been decoded. */
static bool is_same_name(const char *entry, text_span name)
{
    byte_buffer decoded = {0};
    error ignored;
    bool is_same = bytes_append(&decoded, entry, strlen(entry), &ignored) &&
                   scanner_decode(&decoded, &ignored) && decoded.size == name.length;
    for (size_t i = 0; is_same && i < name.length; i++)
        is_same = lower_at((const char *)decoded.data, i) == lower_at(name.start, i);
    bytes_free(&decoded);
    return is_same;
}

/* Extends a folder's path, which is empty or ends in a slash, by its entry of this name. Of several that
 * differ from it in case, the first by strcmp wins, whatever their order on the disk. */
static bool enter(char path[PATH_MAX], text_span name)
{
    size_t length = strlen(path);
    if (put_tail(path, length, name) && access(path, F_OK) == 0)
        return true;
    path[length] = '\0';
    DIR *folder = opendir(length > 0 ? path : ".");
    if (!folder)
        return false;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (is_same_name(entry->d_name, name) && (!path[length] || strcmp(entry->d_name, path + length) < 0))
            put_tail(path, length, span_of(entry->d_name));
    closedir(folder);
    return path[length] != '\0';
}

/* Walks from the first `kept` characters of the path along `route`. */
static bool follow(char path[PATH_MAX], size_t kept, const char *route)
{
    path[kept] = '\0';
    for (;;) {
        route += strspn(route, separators);
        text_span part = {route, strcspn(route, separators)};
        if (!enter(path, part))
            return false;
        route += part.length;
        if (!*route)
            return is_regular_file(path);
        if (!put_tail(path, strlen(path), span_of("/")))
            return false;
    }
}

static bool search(char path[PATH_MAX], const char *referrer, text_span written)
{
    if (written.length >= 2 && written.start[0] == '"' && written.start[written.length - 1] == '"')
        written = (text_span){written.start + 1, written.length - 2};
    char name[PATH_MAX];
    if (!put_tail(name, 0, written))
        return false;
    if (name[0] == '/' && put_tail(path, 0, written) && is_regular_file(path))
        return true;
    size_t folder = file_folder_length(referrer);
    if (!put_tail(path, 0, (text_span){referrer, folder}))
        return false;
    if (put_tail(path, folder, written) && is_regular_file(path))
        return true;
    const char *tail = name;
    for (const char *next = name; next; next = strpbrk(tail, separators)) {
        tail = next + strspn(next, separators);
        if (follow(path, folder, tail))
            return true;
    }
    char route[PATH_MAX] = "../textures/";
    return put_tail(route, strlen(route), span_of(tail)) &&
           (follow(path, folder, route + strlen("../")) || follow(path, folder, route));
}

bool model_path_find(byte_buffer *found, const char *referrer, const char *name, error *err)
{
    *found = (byte_buffer){0};
    char path[PATH_MAX];
    return !search(path, referrer, span_of(name)) || bytes_append(found, path, strlen(path), err);
}

/* The first word; or, if `to_extension`, all up to the first word that ends in ".mtl". Quotes join words. */
static text_span first_name(const char *names, bool to_extension)
{
    const char *closing = names[0] == '"' ? strchr(names + 1, '"') : NULL;
    if (closing)
        return (text_span){names, (size_t)(closing + 1 - names)};
    size_t length = strcspn(names, blanks);
    while (to_extension && names[length] && !(length >= 4 && scanner_starts_with(names + length - 4, ".mtl")))
        length += 1 + strcspn(names + length + 1, blanks);
    return (text_span){names, length};
}

static const char *after(text_span name)
{
    return name.start + name.length + strspn(name.start + name.length, blanks);
}

/* Whether any word of the name is a file by itself. */
static bool is_list(const char *referrer, text_span name)
{
    char path[PATH_MAX];
    for (const char *at = name.start; at < name.start + name.length; at = after(first_name(at, false)))
        if (search(path, referrer, first_name(at, false)))
            return true;
    return false;
}

bool model_path_find_libraries(name_table *found, name_table *missing, const char *referrer,
                               const char *names, error *err)
{
    char path[PATH_MAX];
    uint32_t number;
    names += strspn(names, blanks);
    /* With a folder in it, the whole text would be taken for its last name. */
    if (!strpbrk(names, separators) && search(path, referrer, span_of(names)))
        return name_table_add(found, path, strlen(path), &number, err);
    for (const char *list_end = names; *names;) {
        text_span name = first_name(names, names >= list_end);
        bool exists = search(path, referrer, name);
        if (!exists && names >= list_end && is_list(referrer, name)) {
            list_end = name.start + name.length;
            continue;
        }
        text_span entry = exists ? span_of(path) : name;
        if (!name_table_add(exists ? found : missing, entry.start, entry.length, &number, err))
            return false;
        names = after(name);
    }
    return true;
}
