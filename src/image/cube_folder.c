#include "base/file.h"
#include "base/text.h"
#include "image/codec.h"
#include "image/panorama.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { ALIAS_LIMIT = 5 };
static const char *const aliases[CUBE_FACE_COUNT][ALIAS_LIMIT] = {
    {"px", "posx", "right", "positivex"},     {"nx", "negx", "left", "negativex"},
    {"py", "posy", "top", "positivey", "up"}, {"ny", "negy", "bottom", "negativey", "down"},
    {"pz", "posz", "front", "positivez"},     {"nz", "negz", "back", "negativez"},
};

typedef enum { NO_MATCH, AFTER_PREFIX, WHOLE_NAME } name_match;

typedef struct {
    name_match match;
    char name[NAME_MAX + 1], rival[NAME_MAX + 1]; /* the rival matches equally well */
} face_file;

static bool is_separator(char character)
{
    return strchr("_-. ", character) != NULL;
}

/* How the file's name, less its extension and any separators, ends with the alias. */
static name_match match_name(const char *name, const char *alias)
{
    const char *at = file_extension(name) - 1;
    for (size_t left = strlen(alias); left > 0;) {
        if (at == name)
            return NO_MATCH;
        at--;
        if (!is_separator(*at) && text_lower(*at) != alias[--left])
            return NO_MATCH;
    }
    bool starts_word =
        at > name && (is_separator(at[-1]) || (text_lower(*at) != *at && at[-1] >= 'a' && at[-1] <= 'z'));
    return at == name ? WHOLE_NAME : starts_word ? AFTER_PREFIX : NO_MATCH;
}

static void consider(face_file *best, const char *const *names, const char *name)
{
    for (int i = 0; i < ALIAS_LIMIT && names[i]; i++) {
        name_match match = match_name(name, names[i]);
        if (match == NO_MATCH || match < best->match)
            continue;
        if (match > best->match)
            *best = (face_file){.match = match};
        snprintf(best->name[0] ? best->rival : best->name, sizeof best->name, "%s", name);
        return;
    }
}

static bool find_faces(face_file files[CUBE_FACE_COUNT], const char *folder, error *err)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return error_set(err, "cannot open the folder '%s': %s", folder, strerror(errno));
    for (const struct dirent *entry; (entry = readdir(listing));)
        for (int i = 0; i < CUBE_FACE_COUNT; i++)
            if (entry->d_name[0] != '.' && image_is_known_extension(entry->d_name))
                consider(&files[i], aliases[i], entry->d_name);
    closedir(listing);
    for (int i = 0; i < CUBE_FACE_COUNT; i++) {
        if (files[i].match == NO_MATCH)
            return error_set(err, "the folder '%s' has no image named %s, %s or %s", folder, aliases[i][0],
                             aliases[i][1], aliases[i][2]);
        if (files[i].rival[0])
            return error_set(err, "the folder '%s' has two images for face %s: '%s' and '%s'", folder,
                             cube_face_names[i], files[i].name, files[i].rival);
    }
    return true;
}

static bool read_face(image **face, const char *folder, const char *name, error *err)
{
    byte_buffer path = {0};
    bool done = bytes_append(&path, folder, strlen(folder), err) && bytes_append(&path, "/", 1, err) &&
                bytes_append(&path, name, strlen(name), err) &&
                image_read(face, (const char *)path.data, ENCODING_SRGB, err);
    bytes_free(&path);
    return done;
}

bool cube_read_folder(image *faces[CUBE_FACE_COUNT], const char *folder, error *err)
{
    face_file files[CUBE_FACE_COUNT] = {0};
    bool done = find_faces(files, folder, err);
    for (int i = 0; i < CUBE_FACE_COUNT; i++) {
        faces[i] = NULL;
        done = done && read_face(&faces[i], folder, files[i].name, err);
    }
    if (!done)
        cube_release(faces);
    return done;
}
