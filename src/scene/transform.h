/* Affine transforms, on cglm. */
#pragma once

#include <stdbool.h>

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
