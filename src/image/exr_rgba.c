#include "base/memory.h"
#include "image/exr_library.h"

#ifdef OPENEXR_CORE_LIBRARY

#include <ImfCRgbaFile.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/mman.h>

#define RGBA_FUNCTIONS(F)                                                                                    \
    F(ImfOpenInputFile)                                                                                      \
    F(ImfInputSetFrameBuffer) F(ImfInputReadPixels) F(ImfCloseInputFile) F(ImfHalfToFloat) F(ImfErrorMessage)
LIBRARY_DEFINE(rgba, RGBA_FUNCTIONS, .name = "OpenEXR", .files = {OPENEXR_LIBRARY}, .remedy = EXR_REMEDY);

/* The interface opens files only by name, so the bytes go to a nameless file that /dev/fd can reach. */
static FILE *nameless_copy(const encoded_image *file, error *err)
{
#ifdef MFD_CLOEXEC
    FILE *copy = fdopen(memfd_create("exr", MFD_CLOEXEC), "w+b");
#else
    FILE *copy = tmpfile();
#endif
    if (copy && fwrite(file->data, 1, file->size, copy) == file->size && fseek(copy, 0, SEEK_SET) == 0)
        return copy;
    error_set(err, "cannot make a temporary copy: %s", strerror(errno));
    if (copy)
        fclose(copy);
    return NULL;
}

static bool read_rows(image *picture, ImfInputFile *input, ImfRgba *row, int left, int top)
{
    /* The base is where pixel (0, 0) would be, and with a stride of 0 every row lands in the same place. */
    ImfRgba *base = (ImfRgba *)((uintptr_t)row - (uintptr_t)left * sizeof *row);
    if (!rgba.ImfInputSetFrameBuffer(input, base, 1, 0))
        return false;
    for (int y = 0; y < picture->height; y++) {
        if (!rgba.ImfInputReadPixels(input, top + y, top + y))
            return false;
        for (int x = 0; x < picture->width; x++) {
            float *pixel = image_pixel(picture, x, y);
            pixel[0] = rgba.ImfHalfToFloat(row[x].r);
            pixel[1] = rgba.ImfHalfToFloat(row[x].g);
            pixel[2] = rgba.ImfHalfToFloat(row[x].b);
            if (picture->alpha)
                *image_alpha(picture, x, y) = rgba.ImfHalfToFloat(row[x].a);
        }
    }
    return true;
}

static bool read_copy(image *picture, FILE *copy, ImfRgba *row, int left, int top, error *err)
{
    static pthread_mutex_t lock =
        PTHREAD_MUTEX_INITIALIZER; /* The library has one message for all threads. */
    char name[32];
    snprintf(name, sizeof name, "/dev/fd/%d", fileno(copy));
    pthread_mutex_lock(&lock);
    ImfInputFile *input = rgba.ImfOpenInputFile(name);
    bool done = (input && read_rows(picture, input, row, left, top)) ||
                error_set(err, "the file is damaged: %s", rgba.ImfErrorMessage());
    if (input)
        rgba.ImfCloseInputFile(input);
    pthread_mutex_unlock(&lock);
    return done;
}

bool exr_decode_rgba(image *picture, const encoded_image *file, int left, int top, error *err)
{
    FILE *copy = library_load(&rgba_library, err) ? nameless_copy(file, err) : NULL;
    if (!copy)
        return false;
    ImfRgba *row = memory_allocate((size_t)picture->width, sizeof *row, err);
    bool done = row && read_copy(picture, copy, row, left, top, err);
    memory_free(row);
    fclose(copy);
    return done;
}

#endif
