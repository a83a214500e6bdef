#include "accel/light_tree.h"

#include "accel/world.h"
#include "base/memory.h"

#include <cglm/vec3.h>
#include <string.h>

/* A larger mesh lamp is taken to fill its object's box. */
enum { EXAMINED_TRIANGLE_LIMIT = 4096 };

/* A cluster while it is being built. */
typedef struct {
    box bounds;
    vec3 axis;
    float spread, intensity;
    bool is_far;
} light_bounds;

static bool shines_all_round(const light_bounds *light)
{
    return glm_vec3_norm2((float *)light->axis) == 0;
}

static light_bounds merge(const light_bounds *a, const light_bounds *b)
{
    light_bounds both = {box_union(a->bounds, b->bounds),
                         .intensity = fminf(a->intensity + b->intensity, 1e37f), .is_far = a->is_far};
    /* The smallest ball that holds both balls of normals. */
    float apart = glm_vec3_distance((float *)a->axis, (float *)b->axis);
    both.spread = fmaxf(0.5f * (apart + a->spread + b->spread), fmaxf(a->spread, b->spread));
    float share = apart > 0 ? fminf((both.spread - a->spread) / apart, 1) : 0;
    glm_vec3_lerp((float *)a->axis, (float *)b->axis, share, both.axis);
    if (both.spread >= 1) {
        glm_vec3_zero(both.axis);
        both.spread = 1;
    }
    return both;
}

static corner placed_vector(const object_record *object, const float vector[3])
{
    const float(*rows)[4] = object->to_world;
    return (corner){glm_vec3_dot((float *)rows[0], (float *)vector),
                    glm_vec3_dot((float *)rows[1], (float *)vector),
                    glm_vec3_dot((float *)rows[2], (float *)vector), 0};
}

static corner placed_point(const object_record *object, const float point[3])
{
    return placed_vector(object, point) +
           (corner){object->to_world[0][3], object->to_world[1][3], object->to_world[2][3], 0};
}

static light_bounds bound_triangle(const object_record *object, const light_triangle *triangle)
{
    corner start = placed_point(object, triangle->corner);
    light_bounds light = {.bounds = {start, start}};
    light.bounds = box_with_point(light.bounds, start + placed_vector(object, triangle->u));
    light.bounds = box_with_point(light.bounds, start + placed_vector(object, triangle->v));
    vec3 normal = {0};
    light_cross_edges(triangle->u, triangle->v, normal);
    for (int row = 0; row < 3; row++)
        glm_vec3_muladds((float *)object->to_object[row], normal[row], light.axis);
    glm_vec3_normalize(light.axis);
    light.spread = shines_all_round(&light) ? 1 : 0;
    return light;
}

static light_bounds bound_shape(const world *compiled, const light_record *record)
{
    const object_record *object = &compiled->shapes.objects[record->object];
    light_bounds light = {box_empty(), .spread = 1};
    if (record->kind == LIGHT_MESH &&
        record->last_triangle - record->first_triangle < EXAMINED_TRIANGLE_LIMIT) {
        for (int32_t i = record->first_triangle; i <= record->last_triangle; i++) {
            light_bounds part = bound_triangle(object, &compiled->lights.triangles[i]);
            light = i == record->first_triangle ? part : merge(&light, &part);
        }
        return light;
    }
    for (int i = 0; i < 8; i++) {
        float point[3];
        for (int axis = 0; axis < 3; axis++)
            point[axis] = i >> axis & 1 ? object->upper[axis] : object->lower[axis];
        light.bounds = box_with_point(light.bounds, placed_point(object, point));
    }
    return light;
}

static light_bounds bound_light(const world *compiled, const light_record *record)
{
    corner position = corner_at(record->position);
    light_bounds light = {{position, position}, .spread = 1};
    if (record->kind == LIGHT_DIRECTIONAL || record->kind == LIGHT_SKY) {
        double radius = compiled->lights.scene_radius;
        light.is_far = true;
        light.intensity = (float)fmin(record->power / (M_PI * radius * radius) / 2,
                                      1e30); /* Half the surfaces face away. */
        return light;
    }
    if (record->kind == LIGHT_PARALLELOGRAM) {
        corner u = corner_at(record->u), v = corner_at(record->v);
        light.bounds = box_with_point(
            box_with_point(box_with_point(light.bounds, position + u), position + v), position + u + v);
        glm_vec3_copy((float *)record->normal, light.axis);
        light.spread = 0;
    } else if (record->kind != LIGHT_POINT) {
        light = bound_shape(compiled, record);
    }
    if (record->sides == 2)
        light = (light_bounds){light.bounds, .spread = 1};
    light.intensity = record->power / ((float)M_PI * (1 + 3 * light.spread));
    return light;
}

typedef struct {
    light_tree *tree;
    light_bounds *lights;
    tree_item *items;
    binary_tree halves[2]; /* over the near lights, and the far */
    uint32_t first_items[2];
} tree_builder;

typedef struct {
    int half;
    const binary_node *node;
} subtree;

static light_cluster cluster_of(const light_bounds *light, int32_t link)
{
    box bounds = box_padded(light->bounds);
    corner center = 0.5f * (bounds.lower + bounds.upper), half_size = 0.5f * (bounds.upper - bounds.lower);
    light_cluster cluster = {.intensity = light->intensity, .link = link, .spread = light->spread + 1e-5f};
    for (int axis = 0; axis < 3; axis++) {
        cluster.center[axis] = center[axis];
        cluster.half_size[axis] = light->is_far ? -1 : half_size[axis];
        cluster.axis[axis] = light->axis[axis];
    }
    return cluster;
}

/* Replaces the most populous member by its two children, until the node is full. */
static int widen(const tree_builder *build, subtree members[LIGHT_TREE_WIDTH], int count)
{
    for (; count < LIGHT_TREE_WIDTH; count++) {
        int largest = 0;
        for (int i = 1; i < count; i++)
            largest = members[i].node->count > members[largest].node->count ? i : largest;
        subtree parent = members[largest];
        if (!parent.node->children)
            break;
        memmove(&members[largest + 1], &members[largest], (size_t)(count - largest) * sizeof *members);
        for (int side = 0; side < 2; side++)
            members[largest + side].node =
                &build->halves[parent.half].nodes[parent.node->children + (uint32_t)side];
    }
    return count;
}

/* Adds the node for these subtrees, and all below it. */
static light_bounds add_node(tree_builder *build, subtree members[LIGHT_TREE_WIDTH], int count)
{
    light_node *parent = &build->tree->nodes[build->tree->node_count++];
    light_bounds all = {0};
    count = widen(build, members, count);
    for (int i = 0; i < count; i++) {
        uint32_t rank = build->first_items[members[i].half] + members[i].node->first;
        uint32_t first_light = tree_item_number(&build->items[rank]);
        int32_t link = members[i].node->children ? (int32_t)build->tree->node_count : ~(int32_t)first_light;
        light_bounds child = link < 0 ? build->lights[first_light]
                                      : add_node(build, (subtree[LIGHT_TREE_WIDTH]){members[i]}, 1);
        build->tree->ranks[first_light] = (int32_t)rank;
        parent->children[i] = cluster_of(&child, link);
        parent->first_ranks[i] = (int32_t)rank;
        all = i == 0 ? child : merge(&all, &child);
    }
    for (int i = count; i < LIGHT_TREE_WIDTH; i++) {
        parent->children[i].link = ~0;
        parent->first_ranks[i] = INT32_MAX;
    }
    return all;
}

/* Sorts the near or the far lights into a binary tree, whose items start at `*item_count`. */
static bool split_half(tree_builder *build, int half, uint32_t count, uint32_t *item_count, error *err)
{
    box all = box_empty();
    for (uint32_t i = 0; i < count; i++)
        all = build->lights[i].is_far == half ? box_union(all, build->lights[i].bounds) : all;
    /* The heuristic goes by area, which points in a row lack. */
    float padding = 1e-3f * corner_largest(all.upper - all.lower);
    uint32_t first = build->first_items[half] = *item_count;
    for (uint32_t i = 0; i < count; i++) {
        box bounds = build->lights[i].bounds;
        if (build->lights[i].is_far == half)
            build->items[(*item_count)++] =
                tree_item_make((box){bounds.lower - padding, bounds.upper + padding}, i);
    }
    return first == *item_count || binary_tree_build(&build->halves[half], build->items + first,
                                                     *item_count - first, 1, BVH_SAH, 1, err);
}

bool light_tree_build(light_tree *tree, const world *compiled, uint32_t count, error *err)
{
    *tree = (light_tree){memory_allocate(count, sizeof(light_node), err), 0,
                         memory_allocate(compiled->lights.count, sizeof(int32_t), err)};
    tree_builder build = {tree, memory_allocate(count, sizeof(light_bounds), err),
                          .items = memory_allocate(count, sizeof(tree_item), err)};
    bool built = tree->nodes && tree->ranks && build.lights && build.items;
    for (uint32_t i = 0; built && i < compiled->lights.count; i++) {
        tree->ranks[i] = -1;
        if (i < count)
            build.lights[i] = bound_light(compiled, &compiled->lights.records[i]);
    }
    subtree roots[LIGHT_TREE_WIDTH];
    int root_count = 0;
    uint32_t item_count = 0;
    for (int half = 0; built && half < 2; half++) {
        built = split_half(&build, half, count, &item_count, err);
        if (build.halves[half].nodes)
            roots[root_count++] = (subtree){half, build.halves[half].nodes};
    }
    if (built && root_count > 0)
        add_node(&build, roots, root_count);
    memory_free(build.halves[0].nodes);
    memory_free(build.halves[1].nodes);
    memory_free(build.lights);
    memory_free(build.items);
    if (!built)
        light_tree_free(tree);
    return built;
}

void light_tree_free(light_tree *tree)
{
    memory_free(tree->nodes);
    memory_free(tree->ranks);
    *tree = (light_tree){0};
}
