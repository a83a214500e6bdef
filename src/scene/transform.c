#include "scene/transform.h"

#include <cglm/affine.h>
#include <math.h>

transform transform_identity(void)
{
    return (transform){GLM_MAT4_IDENTITY_INIT};
}

transform transform_translation(const float offset[3])
{
    transform map;
    glm_translate_make(map.columns, (vec3){offset[0], offset[1], offset[2]});
    return map;
}

transform transform_scaling(const float factors[3])
{
    transform map;
    glm_scale_make(map.columns, (vec3){factors[0], factors[1], factors[2]});
    return map;
}

transform transform_compose(const transform *outer, const transform *inner)
{
    transform left = *outer, right = *inner, product;
    glm_mul(left.columns, right.columns, product.columns);
    return product;
}

/* Inverses are worked in doubles: a determinant is a length cubed, which soon leaves the range of floats. */
static double cofactor(const transform *map, int column, int row)
{
    const float *first = map->columns[(column + 1) % 3], *second = map->columns[(column + 2) % 3];
    int next = (row + 1) % 3, last = (row + 2) % 3;
    return (double)first[next] * second[last] - (double)first[last] * second[next];
}

double transform_determinant(const transform *map)
{
    double sum = 0;
    for (int row = 0; row < 3; row++)
        sum += map->columns[0][row] * cofactor(map, 0, row);
    return sum;
}

bool transform_invert(const transform *forward, transform *inverse)
{
    double determinant = transform_determinant(forward);
    if (determinant == 0 || !isfinite(determinant))
        return false;
    transform result = transform_identity();
    for (int row = 0; row < 3; row++) {
        double entries[4] = {0};
        for (int column = 0; column < 3; column++) {
            entries[column] = cofactor(forward, row, column) / determinant;
            entries[3] -= entries[column] * forward->columns[3][column];
        }
        for (int column = 0; column < 4; column++) {
            if (!(fabs(entries[column]) <= FLT_MAX))
                return false;
            result.columns[column][row] = (float)entries[column];
        }
    }
    *inverse = result;
    return true;
}

static void apply(const transform *map, const float input[3], float weight, float result[3])
{
    transform matrix = *map;
    glm_mat4_mulv3(matrix.columns, (vec3){input[0], input[1], input[2]}, weight, result);
}

void transform_point(const transform *map, const float point[3], float result[3])
{
    apply(map, point, 1, result);
}

void transform_vector(const transform *map, const float vector[3], float result[3])
{
    apply(map, vector, 0, result);
}

bool vector_normalize(float vector[3])
{
    double x = vector[0], y = vector[1], z = vector[2];
    double length = sqrt(x * x + y * y + z * z);
    if (length == 0)
        return false;
    for (int axis = 0; axis < 3; axis++)
        vector[axis] = (float)(vector[axis] / length);
    return true;
}

transform transform_rotation(const float axis[3], double degrees)
{
    vec3 unit = {axis[0], axis[1], axis[2]};
    vector_normalize(unit);
    double turn = remainder(degrees, 360);
    transform map;
    glm_rotate_make(map.columns, (float)(turn * M_PI / 180), unit);
    bool along_an_axis = (unit[0] != 0) + (unit[1] != 0) + (unit[2] != 0) == 1;
    if (along_an_axis && fmod(turn, 90) == 0)
        for (int column = 0; column < 3; column++)
            for (int row = 0; row < 3; row++)
                map.columns[column][row] = (float)lroundf(map.columns[column][row]);
    return map;
}

/* Where `up` says nothing, this is what a level camera facing -Z comes to as it tilts. */
static void find_right(vec3 up, vec3 back, vec3 right)
{
    glm_vec3_cross(up, back, right);
    if (glm_vec3_norm(right) < 1e-6F)
        glm_vec3_copy(fabsf(back[0]) < 0.9F ? GLM_XUP : GLM_ZUP, right);
    glm_vec3_muladds(back, -glm_vec3_dot(right, back), right);
    vector_normalize(right);
}

bool transform_look_at(transform *result, const float eye[3], const float target[3], const float up[3],
                       error *err)
{
    vec3 back, above = {up[0], up[1], up[2]};
    for (int axis = 0; axis < 3; axis++)
        back[axis] = eye[axis] / 2 - target[axis] / 2; /* halves cannot overflow */
    if (!vector_normalize(back))
        return error_set(err, "'eye' and 'target' are the same point");
    if (!vector_normalize(above))
        return error_set(err, "'up' has no direction");
    *result = transform_translation(eye);
    find_right(above, back, result->columns[0]);
    glm_vec3_cross(back, result->columns[0], result->columns[1]);
    glm_vec3_copy(back, result->columns[2]);
    return true;
}
