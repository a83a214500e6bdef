#include "accel/light_table.h"

#include "accel/loose_mesh.h"
#include "accel/world.h"
#include "base/memory.h"

#include <cglm/vec3.h>
#include <string.h>

enum { LIGHT_LIMIT = RANDOM_STEPS / 2, LIGHT_TRIANGLE_LIMIT = 1 << 26 };

typedef struct {
    world *compiled;
    light_table *table;
    /* For each instanced geometry, a place in `runs`; there, for each slot, a light with its triangles. */
    index_map first_run;
    int32_t *runs;
    uint32_t run_count;
    error *err;
} light_builder;

static bool add_light(light_builder *build, light_record light, double power)
{
    light_table *table = build->table;
    if (table->count == LIGHT_LIMIT)
        return error_set(build->err, "the scene has over the limit of %d lights", LIGHT_LIMIT);
    if (!memory_reserve(&table->records, table->count + 1, sizeof light, build->err))
        return false;
    light.power = (float)fmin(fmax(power, 1e-37), 1e37);
    table->records[table->count++] = light;
    table->kinds |= 1U << light.kind;
    return true;
}

double light_cross_edges(const float u[3], const float v[3], float unit_normal[3])
{
    double normal[3], squared = 0;
    for (int i = 0; i < 3; i++) {
        normal[i] = (double)u[(i + 1) % 3] * v[(i + 2) % 3] - (double)u[(i + 2) % 3] * v[(i + 1) % 3];
        squared += normal[i] * normal[i];
    }
    for (int i = 0; squared > 0 && i < 3; i++)
        unit_normal[i] = (float)(normal[i] / sqrt(squared));
    return sqrt(squared);
}

static double triangle_area(const light_triangle *triangle)
{
    float normal[3];
    return light_cross_edges(triangle->u, triangle->v, normal) / 2;
}

/* Two triangles that make a parallelogram are sampled as one, which keeps the samples' even spread. */
static bool make_parallelogram(light_record *light, float pair[2][3][3])
{
    const float *outline[4];
    if (!triangles_outline((const float *[3]){pair[0][0], pair[0][1], pair[0][2]},
                           (const float *[3]){pair[1][0], pair[1][1], pair[1][2]}, outline) ||
        !outline_is_parallelogram(outline))
        return false;
    corner points[4];
    box bounds = box_empty();
    for (int i = 0; i < 4; i++) {
        points[i] = corner_at(outline[i]);
        bounds = box_with_point(bounds, points[i]);
    }
    corner u = points[1] - points[0], v = points[3] - points[0];
    light->kind = LIGHT_PARALLELOGRAM;
    light->magnitude = box_magnitude(bounds);
    memcpy(light->position, outline[0], sizeof light->position);
    memcpy(light->u, &u, sizeof light->u);
    memcpy(light->v, &v, sizeof light->v);
    light->area = (float)light_cross_edges(light->u, light->v, light->normal);
    return true;
}

static bool add_triangle(light_builder *build, float corners[3][3])
{
    light_table *table = build->table;
    if (table->triangle_count == LIGHT_TRIANGLE_LIMIT)
        return error_set(build->err, "the scene has over the limit of %d emissive triangles",
                         LIGHT_TRIANGLE_LIMIT);
    size_t needed = (size_t)table->triangle_count + 1;
    if (!memory_reserve(&table->triangles, needed, sizeof(light_triangle), build->err) ||
        !memory_reserve(&table->triangle_thresholds, needed, sizeof(float), build->err))
        return false;
    light_triangle *triangle = &table->triangles[table->triangle_count];
    glm_vec3_copy(corners[0], triangle->corner);
    glm_vec3_sub(corners[1], corners[0], triangle->u);
    glm_vec3_sub(corners[2], corners[0], triangle->v);
    table->triangle_count += triangle_area(triangle) > 0;
    return true;
}

/* For the triangle that is added next. */
static bool add_vertices(light_builder *build, const geometry *mesh, uint32_t triangle, bool mirrored)
{
    light_table *table = build->table;
    size_t first = 3 * (size_t)table->triangle_count;
    if (!memory_reserve(&table->vertices, first + 3, sizeof(light_vertex), build->err))
        return false;
    for (size_t i = 0; i < 3; i++)
        copy_vertex_look(mesh, triangle, placed_corner(i, mirrored), table->vertices[first + i].uv,
                         table->vertices[first + i].color);
    return true;
}

/* Describes one slot of a mesh, as `placed` puts it. */
static bool describe_mesh(light_builder *build, light_record *light, const placement *placed, uint32_t slot)
{
    light_table *table = build->table;
    const geometry *mesh = placed->node->geometry;
    bool mirrored = transform_determinant(&placed->to_world) < 0;
    uint32_t first = table->triangle_count, found = 0;
    bool is_textured = build->compiled->materials.has_textured_lamp;
    float last_two[2][3][3];
    for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++)
        if (!mesh->slots || mesh->slots[triangle] == slot) {
            placed_triangle(placed, mirrored, triangle, last_two[found % 2]);
            if ((is_textured && !add_vertices(build, mesh, triangle, mirrored)) ||
                !add_triangle(build, last_two[found++ % 2]))
                return false;
        }
    if (found == 2 && !is_textured && light->object == LOOSE_OBJECT && make_parallelogram(light, last_two)) {
        table->triangle_count = first;
        return true;
    }
    double area = 0, before = 0;
    for (uint32_t i = first; i < table->triangle_count; i++)
        area += triangle_area(&table->triangles[i]);
    for (uint32_t i = first; i < table->triangle_count; i++) {
        table->triangle_thresholds[i] = (float)(before / area);
        before += triangle_area(&table->triangles[i]);
    }
    light->area = (float)area;
    light->first_triangle = (int32_t)first;
    light->last_triangle = (int32_t)table->triangle_count - 1;
    return true;
}

static bool describe_instance(light_builder *build, light_record *light, const node *shape, uint32_t slot)
{
    uint32_t first_run;
    if (!build->runs || !index_map_find(&build->first_run, shape->geometry, &first_run)) {
        first_run = build->run_count;
        build->run_count += shape->geometry->slot_count;
        if (!memory_reserve(&build->runs, build->run_count, sizeof *build->runs, build->err) ||
            !index_map_add(&build->first_run, shape->geometry, first_run, build->err))
            return false;
        for (uint32_t run = first_run; run < build->run_count; run++)
            build->runs[run] = NO_LIGHT;
    }
    int32_t *run = &build->runs[first_run + slot];
    if (*run == NO_LIGHT) {
        placement unplaced = {.node = shape, .to_world = transform_identity()};
        bool described = describe_mesh(build, light, &unplaced, slot);
        *run = light->area > 0 ? (int32_t)build->table->count : NO_LIGHT;
        return described;
    }
    const light_record *twin = &build->table->records[*run];
    light->area = twin->area;
    light->first_triangle = twin->first_triangle;
    light->last_triangle = twin->last_triangle;
    return true;
}

static float count_sides(const material_record *run)
{
    while (!run->two_sided && run->threshold < 1)
        run++;
    return run->two_sided ? 2 : 1;
}

static bool add_shape(light_builder *build, const shape_source *source, int32_t object)
{
    const node *shape = source->placed->node;
    for (uint32_t slot = 0; slot < shape_slot_count(shape); slot++) {
        binding *bound = &build->compiled->bindings[source->first_binding + slot];
        double exitance = build->compiled->materials.records[bound->material].exitance;
        if (exitance <= 0)
            continue;
        light_record light = {.kind = LIGHT_MESH, .material = bound->material, .object = object};
        if (shape->kind == NODE_SPHERE) {
            light.kind = LIGHT_SPHERE;
            light.area = (float)(4 * M_PI);
        } else if (object == LOOSE_OBJECT ? !describe_mesh(build, &light, source->placed, slot)
                                          : !describe_instance(build, &light, shape, slot)) {
            return false;
        }
        if (light.area <= 0)
            continue;
        bound->light = (int32_t)build->table->count;
        double length_scale = cbrt((double)build->compiled->shapes.objects[object].volume_scale);
        double area = light.area * length_scale * length_scale, reach = build->table->all_shapes.radius;
        light.sides = count_sides(&build->compiled->materials.records[bound->material]);
        light.ray_density = (float)fmin(reach * reach / (M_PI * light.sides * area), 1e30);
        if (!add_light(build, light, exitance * area))
            return false;
    }
    return true;
}

/* `radius` is that of the scene, which a light from afar has to cover. */
static bool add_lamp(light_builder *build, const placement *placed, double radius)
{
    const node *lamp = placed->node;
    double strength = ((double)lamp->intensity[0] + lamp->intensity[1] + lamp->intensity[2]) / 3;
    if (strength <= 0)
        return true;
    light_record light = {.kind = lamp->kind == NODE_POINT_LIGHT ? LIGHT_POINT : LIGHT_DIRECTIONAL};
    light.ray_density = (float)(light.kind == LIGHT_POINT ? 0.25 * M_1_PI : M_1_PI);
    memcpy(light.intensity, lamp->intensity, sizeof lamp->intensity);
    if (light.kind == LIGHT_POINT) {
        memcpy(light.attenuation, lamp->attenuation, sizeof lamp->attenuation);
        transform_point(&placed->to_world, lamp->center, light.position);
        const float *terms = lamp->attenuation;
        return add_light(build, light,
                         4 * M_PI * strength / ((terms[0] / radius + terms[1]) / radius + terms[2]));
    }
    transform_vector(&placed->to_world, lamp->direction, light.position);
    double length =
        hypot(hypot((double)light.position[0], (double)light.position[1]), (double)light.position[2]);
    for (int axis = 0; axis < 3; axis++)
        light.position[axis] = (float)(-light.position[axis] / length);
    return length == 0 || add_light(build, light, M_PI * radius * radius * strength);
}

static ball ball_around(box bounds)
{
    corner center = 0.5f * (bounds.lower + bounds.upper), half = bounds.upper - center;
    return (ball){{center[0], center[1], center[2]},
                  fmaxf(1.001f * hypotf(hypotf(half[0], half[1]), half[2]), 1e-15f)};
}

static ball ball_around_sharp_shapes(const shape_source *sources, size_t count)
{
    box bounds = box_empty();
    for (size_t i = 0; i < count; i++)
        if (sources[i].focuses)
            bounds = box_union(
                bounds, box_transformed(shape_bounds(sources[i].placed->node), &sources[i].placed->to_world));
    return bounds.lower[0] <= bounds.upper[0] ? ball_around(bounds) : (ball){0};
}

bool light_table_build(world *compiled, const shape_source *sources, size_t count, box scene_bounds,
                       error *err)
{
    light_table_free(&compiled->lights);
    light_builder build = {.compiled = compiled, .table = &compiled->lights, .err = err};
    double radius = fmax(0.5 * corner_largest(scene_bounds.upper - scene_bounds.lower), 1e-15);
    compiled->lights.scene_radius = radius;
    compiled->lights.all_shapes = ball_around(scene_bounds);
    compiled->lights.sharp_shapes = ball_around_sharp_shapes(sources, count);
    bool built = true;
    for (size_t i = 0; built && i < count; i++) {
        int32_t object = compiled->shapes.object_of[i];
        if (!is_shape(sources[i].placed->node))
            built = add_lamp(&build, sources[i].placed, radius);
        else if (sources[i].emits && object != NO_OBJECT)
            built = add_shape(&build, &sources[i], object);
    }
    if (built && compiled->sky.mean_radiance > 0)
        built = add_light(&build, (light_record){.kind = LIGHT_SKY, .ray_density = (float)M_1_PI},
                          M_PI * radius * radius * M_PI * compiled->sky.mean_radiance);
    index_map_free(&build.first_run);
    memory_free(build.runs);
    return built;
}

bool light_table_weigh(world *compiled, light_weighing weighing, bool sample_sky, error *err)
{
    light_table *table = &compiled->lights;
    uint32_t count = table->count - (!sample_sky && (table->kinds & 1U << LIGHT_SKY));
    if (table->choice.thresholds && table->choice.count == count && table->weighing == weighing)
        return true;
    distribution_free(&table->choice);
    light_tree_free(&table->tree);
    double *weights = memory_allocate(count, sizeof *weights, err);
    bool made =
        weights && distribution_create(&table->choice, count, 1, err) &&
        (weighing != WEIGH_BY_TREE || count < 2 || light_tree_build(&table->tree, compiled, count, err));
    if (made) {
        table->weighing = weighing;
        for (uint32_t i = 0; i < count; i++)
            weights[i] = weighing == WEIGH_EQUALLY ? 1 : table->records[i].power;
        distribution_fill(&table->choice, 0, weights);
        for (uint32_t i = 0; i < table->count; i++) {
            light_record *light = &table->records[i];
            light->emit_chance = i < count ? distribution_chance(&table->choice, 0, i) : 0;
            light->chance = i < count && weighing == WEIGH_ALL ? 1 : light->emit_chance;
        }
    } else {
        distribution_free(&table->choice);
    }
    memory_free(weights);
    return made;
}

void light_table_free(light_table *table)
{
    memory_free(table->records);
    memory_free(table->triangles);
    memory_free(table->vertices);
    light_tree_free(&table->tree);
    memory_free(table->triangle_thresholds);
    distribution_free(&table->choice);
    *table = (light_table){0};
}
