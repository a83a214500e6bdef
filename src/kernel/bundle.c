#include "kernel/bundle.h"

#include "kernel/probe.h"
#include "kernel/triangle.h"

/* A bundle wider than this many typical triangles meets too many leaves that none of its rays needs. */
static const float widest_bundle = 0.5f * LANES;

/* Where a mesh is much finer than is typical of it, a bundle is given up after so many leaves. */
enum { MOST_LEAVES = 6 * LANES };

typedef struct {
    float middle, radius;
} value_range;

LANE_INLINE value_range range_of(lane_float values, lane_mask mask)
{
    float low = lane_least(lane_select(mask, values, INFINITY)),
          high = -lane_least(lane_select(mask, -values, INFINITY));
    float middle = 0.5f * (low + high);
    return (value_range){middle, 1.001f * (high - middle > middle - low ? high - middle : middle - low)};
}

LANE_INLINE bool all_alike(lane_int values, lane_mask mask)
{
    return !mask_any(mask & mask_not(lane_int_equal(values, values[__builtin_ctz(mask_bits(mask))])));
}

bool bundle_add(bundle_queue *queue, const object_record *object, const ray_lanes *ray, lane_float exit,
                lane_mask mask, hit_lanes *hit)
{
    lane_float *rows = queue->probes[queue->count];
    probe_for_triangles(rows, ray);
    /* With one octant, leaves come in the same order as for a lone ray, and ties fall the same way. */
    if (2 * mask_count(mask) < LANES ||
        !all_alike(octant_of(ray->direction) + 8 * (lane_int)rows[PROBE_AXIS], mask))
        return false;
    lane_float origins[3] = {ray->origin.x, ray->origin.y, ray->origin.z};
    lane_float directions[3] = {ray->direction.x, ray->direction.y, ray->direction.z};
    float far = -lane_least(lane_select(mask, -exit, INFINITY)), origin[3], direction[3], thickness[3];
    for (int axis = 0; axis < 3; axis++) {
        value_range from = range_of(origins[axis], mask), toward = range_of(directions[axis], mask);
        origin[axis] = from.middle;
        direction[axis] = copysignf(toward.middle, directions[axis][__builtin_ctz(mask_bits(mask))]);
        thickness[axis] = from.radius + far * toward.radius;
        if (2 * thickness[axis] > widest_bundle * object->grain)
            return false;
    }
    rows[PROBE_NEAR] = ray->near;
    rows[PROBE_FAR] = lane_select(mask, ray->far, -1);
    for (int axis = 0; axis < 3; axis++)
        rows[PROBE_AXIS + axis] =
            (lane_float)lane_int_of(((lane_int)rows[PROBE_AXIS + axis])[__builtin_ctz(mask_bits(mask))]);
    uint32_t block = queue->count / LANES, lane = queue->count % LANES;
    vec_set(&queue->axes[block].origin, lane, origin);
    vec_set(&queue->axes[block].direction, lane, direction);
    vec_set(&queue->thicknesses[block], lane, thickness);
    queue->axes[block].near[lane] = 0;
    queue->axes[block].far[lane] = far;
    queue->hits[queue->count++] = hit;
    return true;
}

/* Returns the farthest that any of the rays still has to look. */
static float meet_leaf(lane_float rows[PROBE_ROWS], const char *block, bvh_link link)
{
    size_t count = link & BVH_COUNT_MASK;
    const float *leaf = bvh_follow(block, link), *coordinates[3];
    for (int axis = 0; axis < 3; axis++)
        coordinates[axis] = leaf + (size_t)((lane_int)rows[PROBE_AXIS + axis])[0] * count;
    lane_vec origin = {rows[PROBE_ORIGIN], rows[PROBE_ORIGIN + 1], rows[PROBE_ORIGIN + 2]},
             shear = {rows[PROBE_SHEAR], rows[PROBE_SHEAR + 1], rows[PROBE_SHEAR + 2]};
    lane_float far = rows[PROBE_FAR];
    lane_int place = (lane_int)rows[PROBE_PLACE];
    for (size_t triangle = 0; triangle < count; triangle++) {
        lane_vec corners[3];
#pragma GCC unroll 3
        for (size_t i = 0; i < 3; i++) {
            size_t at = 3 * i * count + triangle;
            corners[i] = vec_of((float[3]){coordinates[0][at], coordinates[1][at], coordinates[2][at]});
        }
        seen_triangle seen = see_triangle(corners, origin, shear);
        if (!mask_any(seen.covers_ray))
            continue;
        lane_float distance = distance_to_triangle(&seen, shear);
        lane_mask closer = lane_greater(distance, rows[PROBE_NEAR]) & lane_less(distance, far);
        far = lane_select(closer, distance, far);
        place = lane_int_select(closer, (int32_t)triangle, place);
    }
    rows[PROBE_LEAF] =
        lane_select(lane_less(far, rows[PROBE_FAR]), (lane_float)lane_uint_of(link), rows[PROBE_LEAF]);
    rows[PROBE_PLACE] = (lane_float)place;
    rows[PROBE_FAR] = far;
    return -lane_least(-far);
}

uint32_t bundles_walk(bundle_queue *queue, walker walkers[BUNDLE_LIMIT], const object_record *object,
                      int32_t index)
{
    walker *list[BUNDLE_LIMIT + 1], *spare[BUNDLE_LIMIT + 1];
    for (uint32_t i = 0; i < queue->count; i++) {
        if (i % LANES == 0)
            probe_for_boxes(queue->axis_probes[i / LANES], &queue->axes[i / LANES],
                            queue->thicknesses[i / LANES]);
        list[i] = &walkers[i];
        walk_start(list[i], object->block, object->root, (probe_word *)queue->axis_probes, i);
    }
    uint32_t count = queue->count;
    for (int leaves = 0; (count = walk_to_leaves(list, spare, count)) > 0 && leaves < MOST_LEAVES; leaves++)
        for (uint32_t i = 0; i < count; i++) {
            float needed = meet_leaf(queue->probes[list[i]->number], object->block, walker_link(list[i]));
            float *far = &list[i]->probe[(size_t)PROBE_FAR * LANES].real;
            *far = needed < *far ? needed : *far;
        }
    for (uint32_t i = 0; i < count; i++) {
        queue->given_up[i] = queue->hits[list[i]->number];
        queue->probes[list[i]->number][PROBE_LEAF] = lane_of(0);
    }
    for (uint32_t i = 0; i < queue->count; i++) {
        const lane_float *rows = queue->probes[i];
        hit_lanes found = {rows[PROBE_FAR], lane_int_of(index), (lane_int)rows[PROBE_LEAF],
                           (lane_int)rows[PROBE_PLACE]};
        LANES_MERGE(mask_not(lane_int_equal(found.part, 0)), queue->hits[i], &found);
    }
    queue->count = 0;
    return count;
}
