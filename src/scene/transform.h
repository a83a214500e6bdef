/* Affine transforms, on cglm. */
#pragma once

#include "base/error.h"

typedef struct {
    float columns[4][4]; /* laid out as cglm's mat4; the last row is 0 0 0 1 */
} transform;

transform transform_identity(void);
transform transform_translation(const float offset[3]);
transform transform_scaling(const float factors[3]);

/* Applies `inner` first. */
transform transform_compose(const transform *outer, const transform *inner);

/* False if there is no inverse within the range of floats. */
bool transform_invert(const transform *forward, transform *inverse);

/* Of the linear part: negative for a transform that mirrors. */
double transform_determinant(const transform *map);

/* `result` may be the same array as the input. */
void transform_point(const transform *map, const float point[3], float result[3]);
void transform_vector(const transform *map, const float vector[3], float result[3]);

/* Counter-clockwise seen from the tip of `axis`, which is not 0. Quarter turns about X, Y and Z are exact. */
transform transform_rotation(const float axis[3], double degrees);

/* Puts the origin at `eye`, with -Z towards `target` and +Y as near to `up` as it can be. Looking along `up`
 * is fine. Refuses an eye at the target, and an `up` of 0. */
bool transform_look_at(transform *result, const float eye[3], const float target[3], const float up[3],
                       error *err);

/* Scales a vector of any size to length 1. False, and the vector unchanged, if it is 0. */
bool vector_normalize(float vector[3]);
