/* The libFuzzer targets; PTLUA_FUZZ_TARGET names the one to run. Beyond what the sanitizers catch, a reader
 * must keep the promises of its header, explain a refusal, and free what it took. */
#include "base/crc.h"
#include "base/memory.h"
#include "formats/gzip.h"
#include "formats/mesh_file.h"
#include "formats/mtl.h"
#include "image/codec.h"
#include "image/png_chunk.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct target {
    const char *name;
    bool (*read)(const struct target *self, byte_buffer *contents, error *err);
    const char *path;
    const image_format *format;
} target;

static void check_mesh(const geometry *mesh)
{
    assert(mesh->triangle_count > 0);
    for (size_t i = 0; i < 3 * (size_t)mesh->triangle_count; i++) {
        assert(mesh->indices[i] < mesh->vertex_count);
        assert(!mesh->slots || mesh->slots[i / 3] < mesh->slot_count);
        for (size_t axis = 0; axis < 3; axis++) {
            float coordinate = geometry_corner(mesh, i / 3, i % 3)[axis];
            assert(coordinate >= mesh->lower[axis] && coordinate <= mesh->upper[axis]);
        }
    }
    for (size_t i = 0; i < 3 * (size_t)mesh->vertex_count; i++) {
        assert(!mesh->normals || fabsf(mesh->normals[i]) < 1.001F);
        assert(!mesh->colors || (mesh->colors[i] >= 0 && mesh->colors[i] <= 1));
    }
}

static bool read_mesh(const target *self, byte_buffer *contents, error *err)
{
    mesh_file file;
    if (!mesh_file_parse(&file, self->path, contents, err)) {
        assert(!file.mesh && strstr(err->message, self->path));
        return false;
    }
    check_mesh(file.mesh);
    mesh_file_free(&file);
    return true;
}

static bool read_materials(const target *self, byte_buffer *contents, error *err)
{
    mtl_library library;
    if (!mtl_parse(&library, self->path, contents, err))
        return false;
    for (size_t i = 0; i < library.names.count; i++) {
        const mtl_material *material = &library.materials[i];
        for (size_t j = 0; j < 3 * (size_t)MTL_VALUE_COUNT; j++)
            assert(isfinite(material->values[j / 3].numbers[j % 3]));
        for (size_t j = 0; j < MTL_MAP_COUNT; j++)
            assert(!material->maps[j] || isfinite(material->maps[j]->scale[0]));
    }
    mtl_free(&library);
    return true;
}

static bool read_gzip(const target *self, byte_buffer *contents, error *err)
{
    (void)self;
    if (!gzip_unpack(contents, err))
        return false;
    assert(contents->data[contents->size] == 0);
    return true;
}

/* Otherwise no change to a chunk would get past its checksum. */
static void repair_png(byte_buffer *contents)
{
    for (png_chunk chunk = {0}; png_next_chunk(&chunk, &(encoded_image){contents->data, contents->size});)
        store_big_endian(contents->data + (chunk.data - contents->data) + chunk.size,
                         crc_extend(0, chunk.type, 4 + chunk.size), 4);
}

static bool read_image(const target *self, byte_buffer *contents, error *err)
{
    if (self->format == &png_format)
        repair_png(contents);
    /* A copy of the exact size lets the sanitizer see a read of even one byte too far. */
    unsigned char *exact = memcpy(malloc(contents->size), contents->data, contents->size);
    image *picture = NULL;
    bool done = self->format->recognizes(&(encoded_image){exact, contents->size})
                    ? image_decode(&picture, exact, contents->size, ENCODING_SRGB, err)
                    : error_set(err, "it is of another format");
    assert(done == (picture != NULL));
    image_release(picture);
    free(exact);
    return done;
}

static const target *chosen_target(void)
{
    static const target targets[] = {
        {"obj", read_mesh, .path = "fuzzed.obj"},
        {"ply", read_mesh, .path = "fuzzed.ply"},
        {"stl", read_mesh, .path = "fuzzed.stl"},
        {"mtl", read_materials, .path = "fuzzed.mtl"},
        {"gzip", read_gzip, .path = NULL},
        {"hdr", read_image, .format = &hdr_format},
        {"pfm", read_image, .format = &pfm_format},
        {"png", read_image, .format = &png_format},
        {"jpeg", read_image, .format = &jpeg_format},
        {"bmp", read_image, .format = &bmp_format},
        {"tga", read_image, .format = &tga_format},
    };
    const char *name = getenv("PTLUA_FUZZ_TARGET");
    for (size_t i = 0; name && i < sizeof targets / sizeof *targets; i++)
        if (strcmp(name, targets[i].name) == 0)
            return &targets[i];
    fputs("Set PTLUA_FUZZ_TARGET to the name of a folder in tests/fuzz/seeds.\n", stderr);
    exit(EXIT_FAILURE);
}

/* NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const target *reader = chosen_target();
    size_t memory_before = memory_in_use();
    byte_buffer contents = {0};
    error err = {""};
    bool done = bytes_append(&contents, data, size, &err) && reader->read(reader, &contents, &err);
    assert(done || err.message[0]);
    bytes_free(&contents);
    assert(memory_in_use() == memory_before);
    return 0;
}
