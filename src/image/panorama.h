/* Pictures of all directions. In a panorama, direction (x, y, z) is at u = 0.5 + atan2(x, -z) / 2π from the
 * left and v = acos(y) / π from the top. A cube is six square faces of one size. */
#pragma once

#include "image/image.h"

enum { CUBE_FACE_COUNT = 6 };

/* "px", "nx", "py", "ny", "pz", "nz": the order of every array of faces. */
extern const char *const cube_face_names[CUBE_FACE_COUNT];

/* OpenGL lays its faces out for a left-handed world, so from inside a right-handed one they read backwards.
 * CUBE_UNMIRRORED negates z, which puts "pz" ahead, at -Z, and shows each face as its file does. */
typedef enum { CUBE_OPENGL, CUBE_UNMIRRORED } cube_layout;

/* The unit direction at (u, v) of a panorama. */
void panorama_direction(double u, double v, double direction[3]);

/* The solid angle of one pixel in this row of a panorama. */
double panorama_solid_angle(int width, int height, int row);

/* In both conversions a new pixel is the mean over the solid angle that it covers, so the light of even a
 * one-pixel sun is kept. Negative and non-finite values count as 0, and alpha is dropped. A size of 0 keeps
 * about the same detail. The result does not depend on `threads`. */

/* The panorama is half as high as wide. */
bool panorama_from_cube(image **result, image *const faces[CUBE_FACE_COUNT], cube_layout layout, int width,
                        int threads, error *err);

/* On failure the faces are all NULL. */
bool panorama_to_cube(image *faces[CUBE_FACE_COUNT], const image *panorama, cube_layout layout, int size,
                      int threads, error *err);

/* A copy times `tint` and `scale`, turned about +Y, with negative and non-finite values as 0. A NULL source
 * is 1 everywhere. */
bool panorama_adjust(image **result, const image *source, const float tint[3], float scale, float degrees,
                     error *err);

/* To a width of at least 2 and half that height, keeping the light. */
bool panorama_resize(image **result, const image *source, int width, error *err);

/* Reads the faces in a folder. Their names, in any case and with any image extension, are px, posx, pos_x,
 * positive_x or right; likewise left, top or up, bottom or down, front (pz) and back. A prefix such as "sky_"
 * may come first. On failure the faces are all NULL. */
bool cube_read_folder(image *faces[CUBE_FACE_COUNT], const char *folder, error *err);

/* Releases the faces and sets them to NULL. */
void cube_release(image *faces[CUBE_FACE_COUNT]);
