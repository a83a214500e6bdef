#include "accel/panel.h"

#include "accel/box.h"

#include <string.h>

/* Planes are worked out in doubles, so that they are right to the last bit of a float. */
typedef struct {
    double x, y, z;
} vector;

static vector between(const float from[3], const float to[3])
{
    return (vector){(double)to[0] - from[0], (double)to[1] - from[1], (double)to[2] - from[2]};
}

static vector cross(vector a, vector b)
{
    return (vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static double dot(vector a, vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static double dot_point(vector a, const float point[3])
{
    return dot(a, (vector){point[0], point[1], point[2]});
}

static vector combine(vector a, double a_weight, vector b, double b_weight)
{
    return (vector){a.x * a_weight + b.x * b_weight, a.y * a_weight + b.y * b_weight,
                    a.z * a_weight + b.z * b_weight};
}

static void set_plane(float plane[4], vector gradient, double constant)
{
    memcpy(plane, (float[4]){(float)gradient.x, (float)gradient.y, (float)gradient.z, (float)constant},
           4 * sizeof(float));
}

static bool same_point(const float a[3], const float b[3])
{
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

bool triangles_outline(const float *const a[3], const float *const b[3], const float *outline[4])
{
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            if (same_point(a[i], b[(j + 1) % 3]) && same_point(a[(i + 1) % 3], b[j])) {
                outline[0] = a[(i + 2) % 3];
                outline[1] = a[i];
                outline[2] = b[(j + 2) % 3];
                outline[3] = a[(i + 1) % 3];
                return true;
            }
    return false;
}

static float outline_magnitude(const float *const outline[4])
{
    box bounds = box_empty();
    for (int i = 0; i < 4; i++)
        bounds = box_with_point(bounds, corner_at(outline[i]));
    return box_magnitude(bounds);
}

bool outline_is_parallelogram(const float *const outline[4])
{
    corner gap =
        (corner_at(outline[2]) - corner_at(outline[1])) - (corner_at(outline[3]) - corner_at(outline[0]));
    return box_magnitude((box){gap, gap}) <= 4 * ROUNDING * outline_magnitude(outline);
}

static void corners_of(const geometry *mesh, uint32_t triangle, const float *corners[3])
{
    for (size_t i = 0; i < 3; i++)
        corners[i] = geometry_corner(mesh, triangle, i);
}

static const float *uv_of(const geometry *mesh, uint32_t triangle, size_t corner_number)
{
    return &mesh->uvs[2 * (size_t)mesh->indices[3 * (size_t)triangle + corner_number]];
}

/* False if the triangle has no area. */
static bool describe_triangle(panel *face, const geometry *mesh, uint32_t triangle)
{
    const float *points[3];
    corners_of(mesh, triangle, points);
    vector first = between(points[0], points[1]), second = between(points[0], points[2]);
    vector normal = cross(first, second);
    double squared = dot(normal, normal);
    if (squared == 0)
        return false;
    vector unit = combine(normal, 1 / sqrt(squared), normal, 0);
    set_plane(face->plane, unit, dot_point(unit, points[0]));
    face->binding = mesh->slots[triangle];
    for (int i = 0; i < 2; i++) {
        double start = uv_of(mesh, triangle, 0)[i];
        vector gradient = combine(cross(second, normal), (uv_of(mesh, triangle, 1)[i] - start) / squared,
                                  cross(normal, first), (uv_of(mesh, triangle, 2)[i] - start) / squared);
        set_plane(face->uv_planes[i], gradient, start - dot_point(gradient, points[0]));
    }
    return true;
}

/* Whether `plane` gives `expected` at the point, but for the rounding of its terms. */
static bool plane_gives(const float plane[4], const float point[3], double expected)
{
    double value = 0, size = fabs(expected);
    for (int axis = 0; axis < 3; axis++) {
        value += (double)plane[axis] * point[axis];
        size += fabs((double)plane[axis] * point[axis]);
    }
    return fabs(value - expected) <= 2 * ROUNDING * size;
}

static bool is_convex(const float *const outline[4], const float normal[3])
{
    for (int i = 0; i < 4; i++) {
        const float *middle = outline[(i + 1) % 4];
        if (dot_point(cross(between(outline[i], middle), between(middle, outline[(i + 2) % 4])), normal) <= 0)
            return false;
    }
    return true;
}

/* Widens `outline` from the face's triangle to a quad, if `next` continues the face in every respect. */
static bool join(const panel *face, const geometry *mesh, uint32_t next, const float *outline[4])
{
    const float *points[3], *quad[4];
    corners_of(mesh, next, points);
    if (mesh->slots[next] != face->binding || !triangles_outline(outline, points, quad) ||
        !plane_gives(face->plane, quad[2], face->plane[3]) || !is_convex(quad, face->plane))
        return false;
    for (size_t i = 0; i < 3; i++)
        for (int j = 0; j < 2; j++)
            if (!plane_gives(face->uv_planes[j], points[i],
                             (double)uv_of(mesh, next, i)[j] - face->uv_planes[j][3]))
                return false;
    memcpy(outline, quad, sizeof quad);
    return true;
}

static void describe_outline(panel *face, const float *const outline[4], int corner_count)
{
    uint32_t dropped = fabsf(face->plane[1]) > fabsf(face->plane[0]) ? 1 : 0;
    dropped = fabsf(face->plane[2]) > fabsf(face->plane[dropped]) ? 2 : dropped;
    uint32_t a = face->axes[0] = (dropped + 1) % 3, b = face->axes[1] = (dropped + 2) % 3;
    face->overlap = 12 * ROUNDING * outline_magnitude(outline);
    face->is_parallelogram = corner_count == 4 && outline_is_parallelogram(outline);
    for (int i = 0; i < 4; i++) {
        const float *from = outline[i % corner_count], *to = outline[(i + 1) % corner_count];
        double along[2] = {(double)to[a] - from[a], (double)to[b] - from[b]};
        double scale = copysign(1 / hypot(along[0], along[1]), (double)face->plane[dropped]);
        vector outward = {along[1] * scale, -along[0] * scale, 0};
        double here = outward.x * from[a] + outward.y * from[b], reach = 0;
        for (int j = 2; face->is_parallelogram && j < 4; j++)
            reach =
                fmax(reach,
                     (here - outward.x * outline[(i + j) % 4][a] - outward.y * outline[(i + j) % 4][b]) / 2);
        outward.z = reach - here;
        set_plane(face->edges[i], outward, reach);
    }
}

bool panel_set_add(panel_set *panels, const geometry *mesh, uint32_t first, uint32_t count)
{
    uint32_t faces_before = panels->count;
    for (uint32_t triangle = first; triangle < first + count; triangle++) {
        panel face = {0};
        if (!describe_triangle(&face, mesh, triangle))
            continue;
        if (panels->count == PANEL_LIMIT) {
            panels->count = faces_before;

            return false;
        }
        const float *outline[4];
        corners_of(mesh, triangle, outline);
        outline[3] = outline[2];
        bool is_quad = triangle + 1 < first + count && join(&face, mesh, triangle + 1, outline);
        triangle += is_quad;
        describe_outline(&face, outline, is_quad ? 4 : 3);
        panels->faces[panels->count++] = face;
    }
    return true;
}
