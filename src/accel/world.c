#include "accel/world.h"

#include "base/memory.h"

#include <string.h>

/* Areas are squares of lengths, and squared lengths of normals are squares of those. */
static const float coordinate_limit = 1e15f;

static bool bound_placements(const placement *list, size_t count, box *bounds, error *err)
{
    *bounds = box_empty();
    for (size_t i = 0; i < count; i++) {
        if (!is_shape(list[i].node))
            continue;
        box own = shape_bounds(list[i].node), placed = box_transformed(own, &list[i].to_world);
        corner sum = placed.lower + placed.upper;
        if (isnan(sum[0] + sum[1] + sum[2]) || box_magnitude(box_union(own, placed)) > coordinate_limit)
            return error_set(err, "a shape has a coordinate beyond the limit of %g",
                             (double)coordinate_limit);
        *bounds = box_union(*bounds, placed);
    }
    if (bounds->lower[0] > bounds->upper[0])
        *bounds = (box){{0}, {0}};
    return true;
}

static bool place_near_origin(world *compiled, const node *root, placement **list, size_t *count, box *bounds,
                              error *err)
{
    transform shift = transform_identity();
    memset(compiled->origin, 0, sizeof compiled->origin);
    if (!placement_list(root, &shift, list, count, err) || !bound_placements(*list, *count, bounds, err))
        return false;
    if (box_magnitude(*bounds) <= 2 * corner_largest(bounds->upper - bounds->lower))
        return true;
    corner center = 0.5f * (bounds->lower + bounds->upper);
    memcpy(compiled->origin, &center, sizeof compiled->origin);
    shift = transform_translation((float[3]){-center[0], -center[1], -center[2]});
    memory_free(*list);
    *list = NULL;
    return placement_list(root, &shift, list, count, err) && bound_placements(*list, *count, bounds, err);
}

/* Gives each placement its run of bindings, with their materials compiled. */
static bool bind_materials(world *compiled, const placement *list, size_t count, shape_source *shapes,
                           error *err)
{
    material_table_clear(&compiled->materials, compiled->style.is_for_whitted);
    size_t bound = 0;
    for (size_t i = 0; i < count; i++) {
        const node *shape = list[i].node;
        uint32_t slots = is_shape(shape) ? shape_slot_count(shape) : 0;
        if (bound + slots > INT32_MAX)
            return error_set(err, "the shapes have over the limit of %d materials between them", INT32_MAX);
        if (!memory_reserve(&compiled->bindings, bound + slots, sizeof(binding), err))
            return false;
        shapes[i] = (shape_source){.placed = &list[i], .first_binding = (uint32_t)bound};
        for (uint32_t slot = 0; slot < slots; slot++) {
            const material *own =
                shape->kind == NODE_MESH && shape->slot_materials ? shape->slot_materials[slot] : NULL;
            binding *next = &compiled->bindings[bound++];
            *next = (binding){.light = NO_LIGHT, .shape = shape};
            if (!material_table_add(&compiled->materials, own ? own : list[i].material, &next->material, err))
                return false;
            shapes[i].emits |= compiled->materials.records[next->material].exitance > 0;
            shapes[i].focuses |= material_table_may_focus(&compiled->materials, next->material);
        }
    }
    return true;
}

bool world_update(world *compiled, const scene *source, world_style style, int threads, error *err)
{
    placement *list = NULL;
    shape_source *shapes = NULL;
    size_t count = 0;
    box bounds;
    if (place_near_origin(compiled, source->root, &list, &count, &bounds, err))
        shapes = memory_allocate(count, sizeof *shapes, err);
    compiled->style = style;
    compiled->is_current =
        shapes && bind_materials(compiled, list, count, shapes, err) &&
        shape_table_update(&compiled->shapes, shapes, count, bounds, style.method, threads, err) &&
        sky_update(&compiled->sky, source->environment, threads, err) &&
        light_table_build(compiled, shapes, count, bounds, err);
    for (uint32_t i = 0; compiled->is_current && i < compiled->shapes.panels.count; i++) {
        panel *face = &compiled->shapes.panels.faces[i];
        face->material = compiled->bindings[face->binding].material;
        face->light = compiled->bindings[face->binding].light;
    }
    memory_free(shapes);
    memory_free(list);
    return compiled->is_current;
}

void world_free(world *compiled)
{
    material_table_free(&compiled->materials);
    memory_free(compiled->bindings);
    shape_table_free(&compiled->shapes);
    light_table_free(&compiled->lights);
    sky_free(&compiled->sky);
}
