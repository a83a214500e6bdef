/* Ear clipping (Meisters, "Polygons have ears", 1975). Only a corner that is not convex can lie in an ear,
 * so those are kept in a tree of boxes over the outline, and testing an ear takes about log n steps. */
#include "scene/polygon.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

/* The tree nodes that may be visited: far more than the outlines of real models take. */
enum { STEPS_FOR_ANY_POLYGON = 50000000, STEPS_A_CORNER = 1000 };

typedef struct {
    float x, y;
} point;

typedef struct {
    point lower, upper;
} box;

typedef struct {
    point at;
    uint32_t vertex, previous, next;
    uint32_t changed_in; /* the last round in which it lost a neighbour */
    bool clipped;
} corner;

/* What is left of the polygon, flattened so that it runs counter-clockwise. */
typedef struct {
    corner *corners;
    size_t count, remaining;
    uint32_t survivor; /* some corner that is not clipped */
    box *tree;         /* node i has children 2i and 2i + 1; corner i is node first_leaf + i */
    size_t first_leaf;
    uint32_t *candidates, *changed; /* the corners to try in this round, and in the next */
    size_t changed_count;
    uint32_t round;
    int64_t steps_left;
    uint32_t *output;
} outline;

static const box empty_box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

/* Adds twice the triangle's vector area. Differences come first, so distance from the origin is harmless. */
static void add_area(double sum[3], const float *positions, uint32_t a, uint32_t b, uint32_t c)
{
    double u[3], v[3];
    for (size_t axis = 0; axis < 3; axis++) {
        double origin = positions[3 * (size_t)a + axis];
        u[axis] = positions[3 * (size_t)b + axis] - origin;
        v[axis] = positions[3 * (size_t)c + axis] - origin;
    }
    sum[0] += u[1] * v[2] - u[2] * v[1];
    sum[1] += u[2] * v[0] - u[0] * v[2];
    sum[2] += u[0] * v[1] - u[1] * v[0];
}

/* Positive if the two halves on either side of the diagonal from a to c face the same way. */
static double agreement(const float *positions, uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    double first[3] = {0}, second[3] = {0};
    add_area(first, positions, a, b, c);
    add_area(second, positions, a, c, d);
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2];
}

static void split_quad(uint32_t *triangles, const uint32_t *corners, const float *positions)
{
    uint32_t a = corners[0], b = corners[1], c = corners[2], d = corners[3];
    double usual = agreement(positions, a, b, c, d);
    if (usual > 0 || usual >= agreement(positions, b, c, d, a))
        memcpy(triangles, (uint32_t[6]){a, b, c, a, c, d}, sizeof(uint32_t[6]));
    else
        memcpy(triangles, (uint32_t[6]){b, c, d, b, d, a}, sizeof(uint32_t[6]));
}

/* Positive if c is to the left of the line from a to b. */
static double side(point a, point b, point c)
{
    double left = ((double)b.x - a.x) * ((double)c.y - a.y);
    double right = ((double)b.y - a.y) * ((double)c.x - a.x);
    return left - right;
}

static bool coincide(point a, point b)
{
    return a.x == b.x && a.y == b.y;
}

static box box_union(box a, box b)
{
    return (box){
        {a.lower.x < b.lower.x ? a.lower.x : b.lower.x, a.lower.y < b.lower.y ? a.lower.y : b.lower.y},
        {a.upper.x > b.upper.x ? a.upper.x : b.upper.x, a.upper.y > b.upper.y ? a.upper.y : b.upper.y}};
}

/* A corner with its neighbours. */
typedef struct {
    point before, tip, after;
} wedge;

static wedge wedge_at(const outline *shape, size_t index)
{
    const corner *tip = &shape->corners[index];
    return (wedge){shape->corners[tip->previous].at, tip->at, shape->corners[tip->next].at};
}

static bool is_convex(wedge turn)
{
    return side(turn.before, turn.tip, turn.after) > 0;
}

/* A repeated point, or one where the outline doubles back. A point in the middle of a straight edge is not
 * one: a neighbouring face may end there, and dropping it would open a crack. */
static bool is_spike(wedge turn)
{
    double along = ((double)turn.tip.x - turn.before.x) * ((double)turn.after.x - turn.tip.x) +
                   ((double)turn.tip.y - turn.before.y) * ((double)turn.after.y - turn.tip.y);
    return along <= 0 && side(turn.before, turn.tip, turn.after) == 0;
}

static box leaf_box(const outline *shape, size_t index)
{
    if (index >= shape->count || shape->corners[index].clipped || is_convex(wedge_at(shape, index)))
        return empty_box;
    return (box){shape->corners[index].at, shape->corners[index].at};
}

static void update_tree(outline *shape, size_t index)
{
    size_t node = shape->first_leaf + index;
    box leaf = leaf_box(shape, index);
    if (leaf.lower.x == shape->tree[node].lower.x)
        return;
    shape->tree[node] = leaf;
    for (node /= 2; node > 0; node /= 2)
        shape->tree[node] = box_union(shape->tree[2 * node], shape->tree[2 * node + 1]);
}

static bool is_right_of(const box *bounds, point from, point to)
{
    point leftmost = {to.y > from.y ? bounds->lower.x : bounds->upper.x,
                      to.x > from.x ? bounds->upper.y : bounds->lower.y};
    return side(from, to, leftmost) < 0;
}

static bool touches(const box *bounds, wedge ear, const box *ear_bounds)
{
    return bounds->lower.x <= ear_bounds->upper.x && bounds->upper.x >= ear_bounds->lower.x &&
           bounds->lower.y <= ear_bounds->upper.y && bounds->upper.y >= ear_bounds->lower.y &&
           !is_right_of(bounds, ear.after, ear.before) && !is_right_of(bounds, ear.before, ear.tip) &&
           !is_right_of(bounds, ear.tip, ear.after);
}

static bool opens_towards(wedge ear, point target)
{
    return side(ear.before, ear.tip, target) > 0 && side(ear.tip, ear.after, target) > 0;
}

/* For a corner that touches the ear. A bridge to a hole visits its ends twice, which is no obstacle. */
static bool obstructs(wedge other, wedge ear)
{
    if (coincide(other.tip, ear.tip))
        return opens_towards(ear, other.before) || opens_towards(ear, other.after);
    return !coincide(other.tip, ear.before) && !coincide(other.tip, ear.after);
}

static bool is_ear(outline *shape, wedge ear)
{
    if (!is_convex(ear))
        return false;
    box bounds = box_union((box){ear.before, ear.before}, (box){ear.tip, ear.tip});
    bounds = box_union(bounds, (box){ear.after, ear.after});
    size_t stack[64] = {1}, depth = 1;
    while (depth > 0) {
        size_t node = stack[--depth];
        shape->steps_left--;
        if (!touches(&shape->tree[node], ear, &bounds))
            continue;
        if (node < shape->first_leaf) {
            stack[depth++] = 2 * node;
            stack[depth++] = 2 * node + 1;
        } else if (obstructs(wedge_at(shape, node - shape->first_leaf), ear)) {
            return false;
        }
    }
    return true;
}

static void mark_changed(outline *shape, uint32_t index)
{
    update_tree(shape, index);
    if (shape->corners[index].changed_in != shape->round)
        shape->changed[shape->changed_count++] = index;
    shape->corners[index].changed_in = shape->round;
}

static void clip(outline *shape, uint32_t index)
{
    corner *tip = &shape->corners[index];
    corner *before = &shape->corners[tip->previous], *after = &shape->corners[tip->next];
    *shape->output++ = before->vertex;
    *shape->output++ = tip->vertex;
    *shape->output++ = after->vertex;
    before->next = tip->next;
    after->previous = tip->previous;
    tip->clipped = true;
    shape->remaining--;
    shape->survivor = tip->next;
    update_tree(shape, index);
    mark_changed(shape, tip->previous);
    mark_changed(shape, tip->next);
}

/* Clips the spikes at a corner and the next, and those that this uncovers. A spike left in would make its
 * base look like an ear. */
static void clip_spikes(outline *shape, uint32_t index)
{
    while (shape->remaining > 2) {
        uint32_t spike = is_spike(wedge_at(shape, index)) ? index : shape->corners[index].next;
        if (!is_spike(wedge_at(shape, spike)))
            return;
        clip(shape, spike);
        index = shape->corners[spike].previous;
    }
}

/* Tries the corners that changed in the last round, or all if none did. Leaving a clipped ear's neighbours
 * for the next round halves the outline evenly, where going straight on would make a fan of slivers. */
static void clip_round(outline *shape, bool try_all)
{
    size_t count = try_all ? shape->remaining : shape->changed_count;
    for (uint32_t i = 0, index = shape->survivor; i < count; i++, index = shape->corners[index].next)
        shape->candidates[i] = try_all ? index : shape->changed[i];
    shape->changed_count = 0;
    shape->round++;
    shape->steps_left -= (int64_t)count;
    for (size_t i = 0; i < count && shape->remaining > 2 && shape->steps_left > 0; i++) {
        uint32_t index = shape->candidates[i];
        const corner *tip = &shape->corners[index];
        if (!tip->clipped && tip->changed_in != shape->round && is_ear(shape, wedge_at(shape, index))) {
            clip(shape, index);
            clip_spikes(shape, tip->previous);
        }
    }
}

static bool clip_all(outline *shape, error *err)
{
    for (uint32_t i = 0; i < shape->count; i++)
        if (!shape->corners[i].clipped)
            clip_spikes(shape, i);
    for (bool try_all = true; shape->remaining > 2; try_all = shape->changed_count == 0) {
        clip_round(shape, try_all);
        if (shape->remaining > 2 && shape->steps_left <= 0)
            return error_set(err, "a polygon of %zu corners is too tangled to cut into triangles",
                             shape->count);
        if (try_all && shape->changed_count == 0)
            break;
    }
    /* Corners are left only if the outline crosses itself. */
    while (shape->remaining > 2)
        clip(shape, shape->survivor);
    return true;
}

/* Drops the axis along which the polygon faces most, which keeps the other coordinates exact. */
static void flatten(outline *shape, const uint32_t *vertices, const float *positions)
{
    uint32_t count = (uint32_t)shape->count;
    double normal[3] = {0};
    for (uint32_t i = 2; i < count; i++)
        add_area(normal, positions, vertices[0], vertices[i - 1], vertices[i]);
    size_t facing = fabs(normal[0]) > fabs(normal[1]) ? 0 : 1;
    facing = fabs(normal[facing]) > fabs(normal[2]) ? facing : 2;
    size_t x = (facing + (normal[facing] < 0 ? 2 : 1)) % 3, y = 3 - facing - x;
    for (uint32_t i = 0; i < count; i++) {
        const float *position = positions + 3 * (size_t)vertices[i];
        shape->corners[i] = (corner){.at = {position[x], position[y]},
                                     .vertex = vertices[i],
                                     .previous = (i > 0 ? i : count) - 1,
                                     .next = i + 1 < count ? i + 1 : 0};
    }
    for (size_t i = 0; i < shape->first_leaf; i++)
        shape->tree[shape->first_leaf + i] = leaf_box(shape, i);
    for (size_t node = shape->first_leaf - 1; node > 0; node--)
        shape->tree[node] = box_union(shape->tree[2 * node], shape->tree[2 * node + 1]);
}

bool polygon_triangulate(uint32_t *triangles, const uint32_t *corners, size_t count, const float *positions,
                         error *err)
{
    if (count == 3)
        memmove(triangles, corners, 3 * sizeof *corners);
    if (count == 4)
        split_quad(triangles, corners, positions);
    if (count <= 4)
        return true;
    if (count > INT32_MAX)
        return error_set(err, "a polygon has %zu corners, and the limit is %d", count, INT32_MAX);
    outline shape = {.count = count, .remaining = count, .first_leaf = 8, .round = 1, .output = triangles};
    shape.steps_left = STEPS_FOR_ANY_POLYGON + STEPS_A_CORNER * (int64_t)count;
    while (shape.first_leaf < count)
        shape.first_leaf *= 2;
    bool done = (shape.corners = memory_allocate(count, sizeof(corner), err)) &&
                (shape.tree = memory_allocate(2 * shape.first_leaf, sizeof(box), err)) &&
                (shape.candidates = memory_allocate(2 * count, sizeof(uint32_t), err));
    if (done) {
        shape.changed = shape.candidates + count;
        flatten(&shape, corners, positions);
        done = clip_all(&shape, err);
    }
    memory_free(shape.corners);
    memory_free(shape.tree);
    memory_free(shape.candidates);
    return done;
}
