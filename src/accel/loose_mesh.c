#include "accel/loose_mesh.h"

#include "base/memory.h"

#include <cglm/vec3.h>
#include <string.h>

/* Where panels cannot hold everything, they take the shapes with this share of the scene's extent: walls
 * and floors, which nearly every ray would have to test anyway. */
static const float wall_share = 0.05f;

void copy_vertex_look(const geometry *mesh, uint32_t triangle, size_t corner_number, float uv[2],
                      float *color)
{
    size_t vertex = mesh->indices[3 * (size_t)triangle + corner_number];
    memcpy(uv, mesh->uvs ? &mesh->uvs[2 * vertex] : (float[2]){0}, 2 * sizeof(float));
    if (color)
        memcpy(color, mesh->colors ? &mesh->colors[3 * vertex] : (float[3]){1, 1, 1}, 3 * sizeof(float));
}

void placed_triangle(const placement *placed, bool mirrored, uint32_t triangle, float corners[3][3])
{
    for (size_t i = 0; i < 3; i++)
        transform_point(&placed->to_world,
                        geometry_corner(placed->node->geometry, triangle, placed_corner(i, mirrored)),
                        corners[i]);
}

static void place_normal(const transform *inverse, const float normal[3], float result[3])
{
    for (int axis = 0; axis < 3; axis++)
        result[axis] = glm_vec3_dot((float *)inverse->columns[axis], (float *)normal);
    float largest = fmaxf(fabsf(result[0]), fmaxf(fabsf(result[1]), fabsf(result[2])));
    glm_vec3_scale(result, largest > 0 ? 1 / largest : 0, result);
    glm_vec3_normalize(result);
}

/* Every triangle gets vertices of its own. A zero normal stands for the face's. */
static void append_shape(geometry *loose, const shape_source *source)
{
    const placement *placed = source->placed;
    const geometry *mesh = placed->node->geometry;
    bool mirrored = transform_determinant(&placed->to_world) < 0;
    transform inverse;
    bool smooth = is_smooth(placed->node) && transform_invert(&placed->to_world, &inverse);
    for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        size_t first = 3 * (size_t)loose->triangle_count;
        loose->slots[loose->triangle_count++] =
            source->first_binding + (mesh->slots ? mesh->slots[triangle] : 0);
        placed_triangle(placed, mirrored, triangle, (float(*)[3]) & loose->positions[3 * first]);
        for (size_t i = 0; i < 3; i++) {
            size_t from = mesh->indices[3 * (size_t)triangle + placed_corner(i, mirrored)], to = first + i;
            loose->indices[to] = (uint32_t)to;
            copy_vertex_look(mesh, triangle, placed_corner(i, mirrored), &loose->uvs[2 * to],
                             loose->colors ? &loose->colors[3 * to] : NULL);
            if (smooth)
                place_normal(&inverse, &mesh->normals[3 * from], &loose->normals[3 * to]);
        }
    }
    loose->vertex_count = 3 * loose->triangle_count;
}

static bool has_curved_shading(const node *shape)
{
    const geometry *mesh = shape->geometry;
    for (size_t i = 0; is_smooth(shape) && i < 3 * (size_t)mesh->triangle_count; i++) {
        vec3 first, second, face, across;
        float *start = (float *)geometry_corner(mesh, i / 3, 0),
              *normal = &mesh->normals[3 * (size_t)mesh->indices[i]];
        glm_vec3_sub((float *)geometry_corner(mesh, i / 3, 1), start, first);
        glm_vec3_sub((float *)geometry_corner(mesh, i / 3, 2), start, second);
        glm_vec3_cross(first, second, face);
        glm_vec3_cross(face, normal, across);
        if (glm_vec3_norm(across) > 1e-5f * glm_vec3_norm(face))
            return true;
    }
    return false;
}

/* The mesh serves as scratch space for the world-space triangles. */
static bool try_as_panels(panel_set *panels, geometry *loose, const shape_source *source)
{
    append_shape(loose, source);
    bool fits = panel_set_add(panels, loose, 0, loose->triangle_count);
    loose->triangle_count = loose->vertex_count = 0;
    return fits;
}

/* Lamps go first, and so win where one lies exactly in a wall. Returns whether every candidate fitted. */
static bool choose_panels(shape_table *table, geometry *loose, const shape_source *sources, size_t count,
                          float least_area, bool *is_panel)
{
    table->panels.count = 0;
    memset(is_panel, 0, count * sizeof *is_panel);
    for (int lamps = 1; lamps >= 0; lamps--)
        for (size_t i = 0; i < count; i++) {
            const placement *placed = sources[i].placed;
            if (table->object_of[i] != LOOSE_OBJECT || sources[i].emits != lamps ||
                box_area(box_transformed(shape_bounds(placed->node), &placed->to_world)) < least_area ||
                has_curved_shading(placed->node) || placed->node->geometry->colors)
                continue;
            is_panel[i] = try_as_panels(&table->panels, loose, &sources[i]);
            if (!is_panel[i])
                return false;
        }
    return true;
}

bool loose_mesh_build(shape_table *table, geometry *mesh, const shape_source *sources, size_t count,
                      box scene_bounds, error *err)
{
    size_t triangles = 0;
    bool smooth = false, colored = false;
    for (size_t i = 0; i < count; i++)
        if (table->object_of[i] == LOOSE_OBJECT) {
            triangles += sources[i].placed->node->geometry->triangle_count;
            smooth |= is_smooth(sources[i].placed->node);
            colored |= sources[i].placed->node->geometry->colors != NULL;
        }
    bool *is_panel = memory_allocate(count, sizeof *is_panel, err);
    mesh->positions = memory_allocate(triangles, 9 * sizeof(float), err);
    mesh->normals = smooth ? memory_allocate(triangles, 9 * sizeof(float), err) : NULL;
    mesh->colors = colored ? memory_allocate(triangles, 9 * sizeof(float), err) : NULL;
    mesh->uvs = memory_allocate(triangles, 6 * sizeof(float), err);
    mesh->indices = memory_allocate(triangles, 3 * sizeof(uint32_t), err);
    mesh->slots = memory_allocate(triangles, sizeof(uint32_t), err);
    bool ready = is_panel && mesh->positions && (mesh->normals || !smooth) && (mesh->colors || !colored) &&
                 mesh->uvs && mesh->indices && mesh->slots;
    if (ready) {
        /* Shapes that abut are free of cracks only within one structure, so walls move all or none. */
        if (!choose_panels(table, mesh, sources, count, 0, is_panel) &&
            !choose_panels(table, mesh, sources, count, wall_share * box_area(scene_bounds), is_panel))
            choose_panels(table, mesh, sources, count, INFINITY, is_panel);
        if (smooth)
            memset(mesh->normals, 0, triangles * 9 * sizeof(float));
        for (size_t i = 0; i < count; i++)
            if (table->object_of[i] == LOOSE_OBJECT && !is_panel[i])
                append_shape(mesh, &sources[i]);
    }
    memory_free(is_panel);
    return ready;
}
