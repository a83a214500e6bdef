#include "scene/bounds.h"

#include "base/memory.h"
#include "scene/placement.h"

#include <math.h>

static const double tight_triangle_limit = 1e7;

static void include_point(bounds *box, const transform *map, const float point[3], const float reach[3])
{
    float moved[3];
    transform_point(map, point, moved);
    for (int axis = 0; axis < 3; axis++) {
        float low = moved[axis] - reach[axis], high = moved[axis] + reach[axis];
        box->lower[axis] = low < box->lower[axis] ? low : box->lower[axis];
        box->upper[axis] = high > box->upper[axis] ? high : box->upper[axis];
    }
}

/* Along each axis, an ellipsoid reaches as far as that row of its matrix is long. */
static void include_sphere(bounds *box, const transform *map, const node *sphere)
{
    float reach[3];
    for (int row = 0; row < 3; row++)
        reach[row] =
            sphere->radius * hypotf(hypotf(map->columns[0][row], map->columns[1][row]), map->columns[2][row]);
    include_point(box, map, sphere->center, reach);
}

static bool keeps_axes(const transform *map)
{
    for (int row = 0; row < 3; row++)
        if ((map->columns[0][row] != 0) + (map->columns[1][row] != 0) + (map->columns[2][row] != 0) > 1)
            return false;
    return true;
}

static void include_mesh(bounds *box, const transform *map, const geometry *mesh, bool tight)
{
    static const float no_reach[3] = {0};
    if (tight && !keeps_axes(map)) {
        for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++)
            for (size_t corner = 0; corner < 3; corner++)
                include_point(box, map, geometry_corner(mesh, triangle, corner), no_reach);
        return;
    }
    for (int corner = 0; corner < 8 && mesh->triangle_count > 0; corner++) {
        float point[3];
        for (int axis = 0; axis < 3; axis++)
            point[axis] = corner >> axis & 1 ? mesh->upper[axis] : mesh->lower[axis];
        include_point(box, map, point, no_reach);
    }
}

bool bounds_find(bounds *result, const node *root, error *err)
{
    transform identity = transform_identity();
    placement *list;
    size_t count;
    if (!placement_list(root, &identity, &list, &count, err))
        return false;
    double triangles = 0;
    for (size_t i = 0; i < count; i++)
        triangles += list[i].node->kind == NODE_MESH ? list[i].node->geometry->triangle_count : 0;
    *result = (bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t i = 0; i < count; i++) {
        const node *shape = list[i].node;
        if (shape->kind == NODE_SPHERE)
            include_sphere(result, &list[i].to_world, shape);
        else if (shape->kind == NODE_MESH)
            include_mesh(result, &list[i].to_world, shape->geometry, triangles <= tight_triangle_limit);
    }
    memory_free(list);
    return true;
}
