/* Panels and spheres are tested across rays, and so is each mesh's box. The rays that meet one are queued in
 * its space, and walk its BVH. */
#include "kernel/trace.h"

#include "kernel/object.h"
#include "kernel/probe.h"
#include "kernel/trace_panels.h"

typedef struct {
    tracer *scratch;
    const shape_table *shapes;
    const ray_lanes *rays;
    hit_lanes *hits;
    trace_mode mode;
} trace_job;

static void record_hit(const trace_job *job, int32_t number, float distance, int32_t object, int32_t part,
                       int32_t place)
{
    hit_lanes *hit = &job->hits[(uint32_t)number / LANES];
    uint32_t lane = (uint32_t)number % LANES;
    hit->distance[lane] = distance;
    hit->object[lane] = object;
    hit->part[lane] = part;
    hit->place[lane] = place;
}

/* No ray is in the queue twice. */
static void walk_queued_meshes(const trace_job *job)
{
    tracer *scratch = job->scratch;
    uint32_t count = scratch->visit_count;
    for (uint32_t block = 0; block < queue_blocks_used(count); block++) {
        probe_for_boxes(scratch->probes[block], &scratch->visits[block].ray, vec_all(0));
        probe_for_triangles(scratch->probes[block], &scratch->visits[block].ray);
        scratch->probes[block][PROBE_OBJECT] = (lane_float)scratch->visits[block].object;
    }
    walk_meshes(scratch->walkers, job->shapes->objects, (probe_word *)scratch->probes, count,
                job->mode == TRACE_ANY);
    for (uint32_t block = 0; block < queue_blocks_used(count); block++) {
        const lane_float *rows = scratch->probes[block];
        const lane_int *words = (const lane_int *)rows;
        FOR_EACH_LANE (lane, queue_lanes_used(count, block) & mask_not(lane_int_equal(words[PROBE_LEAF], 0)))
            record_hit(job, scratch->visits[block].number[lane], rows[PROBE_FAR][lane],
                       words[PROBE_OBJECT][lane], words[PROBE_LEAF][lane], words[PROBE_PLACE][lane]);
    }
    scratch->visit_count = 0;
}

/* Distances mean the same there, since the direction is not normalised. */
LANE_INLINE ray_lanes ray_to_object(const lane_records *objects, const ray_lanes *ray, lane_float far)
{
    lane_transform to_object = FETCH_TRANSFORM(objects, to_object);
    return (ray_lanes){point_to_object(&to_object, ray->origin),
                       transform_direction(&to_object, ray->direction), ray->near, far};
}

/* Works outward from the ray's closest point to the centre, which stays exact however far away the ray
 * starts (Haines et al. 2019, "Precision improvements for ray/sphere intersection"). */
LANE_INLINE lane_mask meets_unit_sphere(const ray_lanes *ray, lane_float *distance)
{
    lane_float scale = 1 / vec_dot(ray->direction, ray->direction);
    lane_float middle = -vec_dot(ray->origin, ray->direction) * scale;
    lane_vec closest = vec_along(ray->origin, ray->direction, middle);
    lane_float half_chord = lane_sqrt((1 - vec_dot(closest, closest)) * scale); /* NaN for a miss */
    *distance =
        lane_select(lane_greater(middle - half_chord, ray->near), middle - half_chord, middle + half_chord);
    return lane_greater(*distance, ray->near) & lane_less(*distance, ray->far);
}

LANE_INLINE void queue_mesh_visit(const trace_job *job, const mesh_visit *visit, lane_mask wanted)
{
    tracer *scratch = job->scratch;
    if (!mask_any(wanted))
        return;
    queue_place place = queue_extend(&scratch->visit_count, wanted);
    QUEUE_PUT(place, scratch->visits, visit);
    if (scratch->visit_count > PROBE_LIMIT - LANES)
        walk_queued_meshes(job);
}

LANE_INLINE lane_mask still_searching(const trace_job *job, uint32_t count, uint32_t block)
{
    lane_mask used = queue_lanes_used(count, block);
    return job->mode == TRACE_ANY ? used & lane_int_equal(job->hits[block].object, NO_OBJECT) : used;
}

LANE_INLINE void visit_listed_object(const trace_job *job, uint32_t count, int32_t index, uint32_t block,
                                     bool may_bundle)
{
    const object_record *object = &job->shapes->objects[index];
    lane_records record = record_for_all(object);
    hit_lanes *hit = &job->hits[block];
    mesh_visit visit = {ray_to_object(&record, &job->rays[block], hit->distance), lane_int_of(index),
                        lane_numbers() + (int32_t)(block * LANES)};
    lane_float distance;
    if (object->is_sphere) {
        lane_mask met = meets_unit_sphere(&visit.ray, &distance);
        hit->distance = lane_select(met, distance, hit->distance);
        hit->object = lane_int_select(met, index, hit->object);
        return;
    }
    lane_mask met = meets_box(&visit.ray, vec_of(object->lower), vec_of(object->upper), &distance) &
                    still_searching(job, count, block);
    if (!may_bundle || !mask_any(met) ||
        !bundle_add(&job->scratch->bundles, object, &visit.ray, distance, met, hit))
        queue_mesh_visit(job, &visit, met);
}

/* The rays of a bundle that is given up walk one by one. Returns whether most bundles got through. */
static bool walk_bundles(const trace_job *job, uint32_t count, int32_t index)
{
    bundle_queue *bundles = &job->scratch->bundles;
    uint32_t tried = bundles->count;
    uint32_t failed = bundles_walk(bundles, job->scratch->top_walkers, &job->shapes->objects[index], index);
    for (uint32_t i = 0; i < failed; i++)
        visit_listed_object(job, count, index, (uint32_t)(bundles->given_up[i] - job->hits), false);
    return 2 * failed < tried;
}

static void trace_listed_object(const trace_job *job, uint32_t count, int32_t index)
{
    bool may_bundle = job->mode == TRACE_BUNDLED;
    for (uint32_t block = 0; block < queue_blocks_used(count); block++) {
        visit_listed_object(job, count, index, block, may_bundle);
        if (job->scratch->bundles.count == BUNDLE_LIMIT)
            may_bundle = walk_bundles(job, count, index);
    }
    walk_bundles(job, count, index);
    walk_queued_meshes(job);
}

/* Tests up to a vector of walkers against the objects that they have reached. */
static void visit_objects(const trace_job *job, walker *const *walkers, uint32_t count, uint32_t first_ray)
{
    mesh_visit visit = {0};
    ray_lanes ray = {0};
    lane_mask used = mask_first(count);
    FOR_EACH_LANE (lane, used) {
        uint32_t number = first_ray + walkers[lane]->number, from = number % LANES;
        const ray_lanes *source = &job->rays[number / LANES];
        float origin[3], direction[3];
        vec_get(&source->origin, from, origin);
        vec_get(&source->direction, from, direction);
        vec_set(&ray.origin, lane, origin);
        vec_set(&ray.direction, lane, direction);
        ray.near[lane] = source->near[from];
        ray.far[lane] = job->hits[number / LANES].distance[from];
        visit.object[lane] = (int32_t)(walker_link(walkers[lane]) >> BVH_COUNT_BITS);
        visit.number[lane] = (int32_t)number;
    }
    lane_records objects = records_at(job->shapes->objects, visit.object, used);
    visit.ray = ray_to_object(&objects, &ray, ray.far);
    lane_quad lower = FETCH(&objects, object_record, lower), upper = FETCH(&objects, object_record, upper);
    lane_mask meshes = used & lane_int_equal((lane_int)lower.w, 0), spheres = used & mask_not(meshes);
    lane_float distance;
    if (mask_any(spheres)) {
        FOR_EACH_LANE (lane, spheres & meets_unit_sphere(&visit.ray, &distance))
            record_hit(job, visit.number[lane], distance[lane], visit.object[lane], 0, 0);
    }
    if (mask_any(meshes))
        queue_mesh_visit(job, &visit, meshes & meets_box(&visit.ray, lower.xyz, upper.xyz, &distance));
}

/* For up to TOP_WALKERS rays from `first_ray` on. In each round, every ray visits its next object. */
static void trace_top_tree(const trace_job *job, uint32_t first_ray, uint32_t end_ray)
{
    tracer *scratch = job->scratch;
    walker *list[TOP_WALKERS + 1], *spare[TOP_WALKERS + 1];
    uint32_t count = 0;
    for (uint32_t block = first_ray / LANES; block < queue_blocks_used(end_ray); block++) {
        lane_float *rows = scratch->top_probes[block - first_ray / LANES];
        probe_for_boxes(rows, &job->rays[block], vec_all(0));
        rows[PROBE_FAR] = job->hits[block].distance;
        FOR_EACH_LANE (lane, still_searching(job, end_ray, block)) {
            list[count] = &scratch->top_walkers[count];
            walk_start(list[count++], job->shapes->top.block, job->shapes->top.root,
                       (probe_word *)scratch->top_probes, block * LANES + lane - first_ray);
        }
    }
    while ((count = walk_to_leaves(list, spare, count)) > 0) {
        for (uint32_t first = 0; first < count; first += LANES)
            visit_objects(job, list + first, count - first, first_ray);
        walk_queued_meshes(job);
        for (uint32_t i = 0; i < count; i++) {
            uint32_t number = first_ray + list[i]->number;
            const hit_lanes *hit = &job->hits[number / LANES];
            bool settled = job->mode == TRACE_ANY && hit->object[number % LANES] != NO_OBJECT;
            list[i]->probe[(size_t)PROBE_FAR * LANES].real = settled ? -1 : hit->distance[number % LANES];
        }
    }
}

void trace_rays(tracer *scratch, const shape_table *shapes, const ray_lanes *rays, uint32_t count,
                trace_mode mode, hit_lanes *hits)
{
    for (uint32_t block = 0; block < queue_blocks_used(count); block++)
        hits[block] = mode == TRACE_ANY ? trace_panels(&shapes->panels, &rays[block], true)
                                        : trace_panels(&shapes->panels, &rays[block], false);
    trace_job job = {scratch, shapes, rays, hits, mode};
    scratch->visit_count = scratch->bundles.count = 0;
    for (uint32_t i = 0; i < shapes->listed_count; i++)
        if (shapes->objects[i].is_sphere || shapes->objects[i].block)
            trace_listed_object(&job, count, (int32_t)i);
    for (uint32_t first = 0; shapes->top.block && first < count; first += TOP_WALKERS)
        trace_top_tree(&job, first, count - first < TOP_WALKERS ? count : first + TOP_WALKERS);
}
