#include "accel/shape_table.h"

#include "accel/loose_mesh.h"
#include "base/index_map.h"
#include "base/memory.h"

#include <string.h>

enum {
    SMALL_MESH_TRIANGLES = 2 * PANEL_LIMIT,
    /* Copies of a small mesh trace faster than instances, up to this many triangles in all. */
    COPIED_TRIANGLE_LIMIT = 1 << 16,
    LISTED_SPHERE_LIMIT = 48,
    LISTED_MESH_LIMIT = 4,
    OBJECT_LIMIT = 1 << 25,
};

typedef enum { FORM_NONE, FORM_LOOSE, FORM_SPHERE, FORM_MESH, FORM_COUNT } shape_form;

box shape_bounds(const node *shape)
{
    if (shape->kind == NODE_MESH)
        return (box){corner_at(shape->geometry->lower), corner_at(shape->geometry->upper)};
    corner reach = {shape->radius, shape->radius, shape->radius, 0};
    return (box){corner_at(shape->center) - reach, corner_at(shape->center) + reach};
}

static hash hash_sources(const shape_source *sources, size_t count, bvh_method method)
{
    hash state = {0};
    HASH_ADD(&state, method);
    for (size_t i = 0; i < count; i++) {
        const node *shape = sources[i].placed->node;
        uint64_t identity[2] = {shape->kind == NODE_MESH ? shape->geometry->serial : 0,
                                (uint64_t)shape->kind << 2 | (uint64_t)is_smooth(shape) << 1 |
                                    sources[i].emits};
        HASH_ADD(&state, identity);
        if (is_shape(shape))
            HASH_ADD(&state, sources[i].placed->to_world);
        if (shape->kind == NODE_SPHERE) {
            HASH_ADD(&state, shape->center);
            HASH_ADD(&state, shape->radius);
        }
    }
    return state;
}

/* From the mesh's own space, or from that of the unit sphere. */
static transform object_to_world(const placement *placed)
{
    const node *shape = placed->node;
    if (shape->kind == NODE_MESH)
        return placed->to_world;
    transform move = transform_translation(shape->center);
    transform grow = transform_scaling((float[3]){shape->radius, shape->radius, shape->radius});
    transform local = transform_compose(&move, &grow);
    return transform_compose(&placed->to_world, &local);
}

/* False for a singular transform, which leaves nothing to see. */
static bool set_transform(object_record *object, const transform *to_world)
{
    transform inverse;
    if (!transform_invert(to_world, &inverse))
        return false;
    object->volume_scale = (float)fabs(transform_determinant(to_world));
    for (int row = 0; row < 3; row++) {
        float stretch = 0;
        for (int column = 0; column < 3; column++) {
            object->to_world[row][column] = to_world->columns[column][row];
            object->to_object[row][column] = inverse.columns[column][row];
            stretch += fabsf(to_world->columns[column][row]);
        }
        object->to_world[row][3] = object->to_object[row][3] = to_world->columns[3][row];
        object->stretch = stretch > object->stretch ? stretch : object->stretch;
    }
    return true;
}

static void set_contents(object_record *object, const bvh *tree)
{
    memcpy(object->lower, &tree->bounds.lower, sizeof object->lower);
    memcpy(object->upper, &tree->bounds.upper, sizeof object->upper);
    object->root = tree->root;
    object->block = tree->block;
    object->grain = tree->grain;
}

static bool sort_into_forms(const shape_source *sources, size_t count, uint8_t *forms,
                            size_t totals[FORM_COUNT], error *err)
{
    index_map seen = {0};
    size_t copied = 0;
    bool sorted = true;
    for (size_t i = 0; sorted && i < count; i++) {
        const node *shape = sources[i].placed->node;
        uint32_t triangles = shape->kind == NODE_MESH ? shape->geometry->triangle_count : 0, first_use;
        forms[i] = shape->kind == NODE_SPHERE ? FORM_SPHERE : triangles == 0 ? FORM_NONE : FORM_MESH;
        if (forms[i] == FORM_MESH && triangles <= SMALL_MESH_TRIANGLES) {
            bool is_copy = index_map_find(&seen, shape->geometry, &first_use);
            sorted = is_copy || index_map_add(&seen, shape->geometry, (uint32_t)i, err);
            copied += is_copy ? triangles : 0;
            if (!is_copy || copied <= COPIED_TRIANGLE_LIMIT)
                forms[i] = FORM_LOOSE;
        }
        totals[forms[i]]++;
    }
    index_map_free(&seen);
    return sorted;
}

typedef struct {
    shape_table *table;
    const shape_source *sources;
    size_t count;
    uint8_t *forms;
    tree_item *items; /* by object */
    bvh_method method;
    int threads;
    error *err;
} table_builder;

static bool add_object(table_builder *build, size_t source)
{
    const placement *placed = build->sources[source].placed;
    object_record object = {.first_binding = build->sources[source].first_binding,
                            .is_sphere = placed->node->kind == NODE_SPHERE,
                            .smooth = is_smooth(placed->node)};
    transform to_world = object_to_world(placed);
    if (!set_transform(&object, &to_world))
        return true;
    const bvh unit_sphere = {.bounds = box_padded((box){{-1, -1, -1, 0}, {1, 1, 1, 0}})},
              *tree = &unit_sphere;
    if (!object.is_sphere) {
        tree = bvh_of_geometry(placed->node->geometry, build->method, build->threads, build->err);
        if (!tree)
            return false;
        object.mesh = geometry_retain(placed->node->geometry);
    }
    set_contents(&object, tree);
    shape_table *table = build->table;
    box bounds = box_padded(bvh_bounds_under(tree, &to_world));
    build->items[table->object_count] = tree_item_make(bounds, table->object_count);
    table->object_of[source] = (int32_t)table->object_count;
    table->objects[table->object_count++] = object;
    return true;
}

static bool add_objects(table_builder *build, shape_form form)
{
    for (size_t i = 0; i < build->count; i++)
        if (build->forms[i] == form && !add_object(build, i))
            return false;
    return true;
}

static bool add_loose_object(table_builder *build, box scene_bounds)
{
    shape_table *table = build->table;
    for (size_t i = 0; i < build->count; i++) {
        const node *shape = build->sources[i].placed->node;
        table->object_of[i] = build->forms[i] == FORM_LOOSE ? LOOSE_OBJECT : NO_OBJECT;
        table->triangle_count += shape->kind == NODE_MESH ? shape->geometry->triangle_count : 0;
        table->has_smooth |= is_smooth(shape);
    }
    object_record *loose = &table->objects[table->object_count++];
    transform identity = transform_identity();
    set_transform(loose, &identity);
    if (!geometry_create(&loose->mesh, build->err) ||
        !loose_mesh_build(table, loose->mesh, build->sources, build->count, scene_bounds, build->err) ||
        !bvh_build_triangles(&table->loose_tree, loose->mesh, build->method, build->threads, build->err))
        return false;
    set_contents(loose, &table->loose_tree);
    loose->smooth = loose->mesh->normals != NULL;
    return true;
}

static bool build_table(table_builder *build, box scene_bounds)
{
    shape_table *table = build->table;
    size_t totals[FORM_COUNT] = {0};
    build->forms = memory_allocate(build->count, sizeof *build->forms, build->err);
    if (!build->forms || !sort_into_forms(build->sources, build->count, build->forms, totals, build->err))
        return false;
    size_t objects = 1 + totals[FORM_SPHERE] + totals[FORM_MESH];
    if (objects > OBJECT_LIMIT)
        return error_set(build->err, "%zu instances are over the limit of %d", objects, OBJECT_LIMIT);
    table->objects = memory_allocate(objects, sizeof(object_record), build->err);
    table->object_of = memory_allocate(build->count, sizeof(int32_t), build->err);
    build->items = memory_allocate(objects, sizeof(tree_item), build->err);
    if (!table->objects || !table->object_of || !build->items || !add_loose_object(build, scene_bounds))
        return false;

    bool list_spheres = totals[FORM_SPHERE] <= LISTED_SPHERE_LIMIT;
    bool list_meshes = totals[FORM_MESH] <= LISTED_MESH_LIMIT;
    if ((list_spheres && !add_objects(build, FORM_SPHERE)) || (list_meshes && !add_objects(build, FORM_MESH)))
        return false;
    uint32_t listed = table->listed_count = table->object_count;
    if ((!list_spheres && !add_objects(build, FORM_SPHERE)) ||
        (!list_meshes && !add_objects(build, FORM_MESH)))
        return false;
    return listed == table->object_count ||
           bvh_build_objects(&table->top, build->items + listed, table->object_count - listed, build->method,
                             build->threads, build->err);
}

bool shape_table_update(shape_table *table, const shape_source *sources, size_t count, box bounds,
                        bvh_method method, int threads, error *err)
{
    hash wanted = hash_sources(sources, count, method);
    if (table->objects && hash_equal(wanted, table->built_from))
        return true;
    shape_table_free(table);
    table_builder build = {table, sources, count, .method = method, .threads = threads, .err = err};
    bool built = build_table(&build, bounds);
    memory_free(build.forms);
    memory_free(build.items);
    table->built_from = wanted;
    if (!built)
        shape_table_free(table);
    return built;
}

void shape_table_free(shape_table *table)
{
    for (uint32_t i = 0; table->objects && i < table->object_count; i++)
        geometry_release(table->objects[i].mesh);
    memory_free(table->objects);
    memory_free(table->object_of);
    bvh_free(&table->loose_tree);
    bvh_free(&table->top);
    *table = (shape_table){0};
}
