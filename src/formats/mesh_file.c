#include "formats/mesh_file.h"

#include "base/file.h"
#include "formats/gzip.h"
#include "formats/readers.h"
#include "formats/scanner.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const char *extension;
    const char *signature; /* for a file whose name does not tell */
    bool (*parse)(mesh_file *file, byte_buffer *contents, error *err);
} mesh_format;

static const mesh_format formats[] = {
    {"obj", NULL, obj_parse}, {"ply", "ply", ply_parse}, {"stl", "solid", stl_parse}};

static const mesh_format *format_of(const char *path)
{
    size_t length = strlen(path) - (file_has_extension(path, "gz") ? strlen(".gz") : 0);
    char ending[8];
    size_t kept = length < sizeof ending ? length : sizeof ending - 1;
    snprintf(ending, sizeof ending, "%.*s", (int)kept, path + length - kept);
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (file_has_extension(ending, formats[i].extension))
            return &formats[i];
    return NULL;
}

bool mesh_file_is_supported(const char *path)
{
    return format_of(path) != NULL;
}

static bool parse(mesh_file *file, const mesh_format *format, byte_buffer *contents, error *err)
{
    /* By content, not by name: browsers unpack a download and leave it its ".gz". */
    if (gzip_is_packed(contents) && !gzip_unpack(contents, err))
        return false;
    if (contents->size == 0)
        return error_set(err, "the file is empty");
    for (size_t i = 0; !format && i < sizeof formats / sizeof *formats; i++)
        if (formats[i].signature && scanner_starts_with((const char *)contents->data, formats[i].signature))
            format = &formats[i];
    if (!format)
        return error_set(err, "the name of a mesh file ends in .obj, .ply or .stl, with or without .gz");
    if (!geometry_create(&file->mesh, err) || !format->parse(file, contents, err))
        return false;
    bytes_free(contents);
    if (file->mesh->triangle_count == 0)
        return error_set(err, "it has no faces%s",
                         file->mesh->vertex_count > 0 ? ", only points or lines" : "");
    if (!geometry_finish(file->mesh, err))
        return false;
    return file->mesh->triangle_count > 0 || error_set(err, "it has no faces with any area");
}

bool mesh_file_parse(mesh_file *result, const char *path, byte_buffer *contents, error *err)
{
    *result = (mesh_file){0};
    if (parse(result, format_of(path), contents, err))
        return true;
    bytes_free(contents);
    mesh_file_free(result);
    return error_prefix(err, "cannot read '%s': ", path);
}

bool mesh_file_load(mesh_file *result, const char *path, error *err)
{
    *result = (mesh_file){0};
    byte_buffer contents;
    return file_read(&contents, path, err) && mesh_file_parse(result, path, &contents, err);
}

bool mesh_file_read(geometry **result, const char *path, error *err)
{
    mesh_file file;
    bool done = mesh_file_load(&file, path, err);
    *result = file.mesh;
    name_table_free(&file.material_libraries);
    return done;
}

void mesh_file_free(mesh_file *file)
{
    geometry_release(file->mesh);
    name_table_free(&file->material_libraries);
    file->mesh = NULL;
}
