/* What OpenEXR files can hold beyond one picture. codec.h reads and writes them as it does the other formats.
 */
#pragma once

#include "image/image.h"

/* A further picture in a file. Its first planes become the channels NAME.LETTER, one for each of up to three
 * letters: {"normal", "XYZ", picture} gives normal.X, normal.Y and normal.Z, and {"depth", "Z", picture}
 * gives depth.Z from the red plane. */
typedef struct {
    const char *name, *letters;
    const image *picture;
} exr_layer;

/* Writes the picture as R, G, B and any A, with layers of its size beside it, as file_write does. */
bool exr_write_layers(const image *picture, const exr_layer *layers, size_t count, const char *path,
                      error *err);

/* Reads one layer: its R, G and B, its X, Y and Z, or its one channel as grey. */
bool exr_read_layer(image **result, const char *path, const char *name, error *err);
