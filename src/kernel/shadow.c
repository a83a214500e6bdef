#include "kernel/shadow.h"

#include "base/memory.h"

/* The shadow rays of a light's half all go to the camera. */
static bool passes_backs(const wave *self)
{
    return self->role == ROLE_LIGHT_HALF && self->compiled->materials.has_hidden_back;
}

/* Dims the rays that hit a pane or a cut-out, and moves them past it. Others that hit are put out, and all
 * that are done are left with no length. Returns whether any go on. */
static bool pass_panes(const wave *self, ray_lanes *ray, const hit_lanes *hit, shadow_load *load,
                       lane_mask used)
{
    const world *compiled = self->compiled;
    lane_mask blocked = used & mask_not(lane_int_equal(hit->object, NO_OBJECT)), going_on = MASK_NONE;
    if (mask_any(blocked)) {
        surface_lanes surface;
        scattering_lanes scattering;
        surface_of_hits(compiled, ray, hit, blocked, false, &surface);
        lane_uint noise =
            lane_hash(lane_hash((lane_uint)ray->direction.x + (lane_uint)hit->distance) ^
                      (lane_uint)ray->origin.x ^ (lane_uint)ray->origin.y * 3 ^ (lane_uint)ray->origin.z * 5);
        lane_float ahead = vec_dot(ray->direction, surface.normal);
        material_resolve(&compiled->materials, &surface, -ahead,
                         (lane_point){unit_float(noise), unit_float(lane_hash(noise))}, blocked, &scattering);
        if (passes_backs(self))
            material_hide_backs(&compiled->materials, ahead, blocked, &scattering);
        lane_color passing =
            vec_mul(load->radiance, vec_scale(scattering.pass_color, scattering.pass_chance));
        going_on = blocked & lane_greater(vec_largest(passing), 0);
        load->radiance = vec_select(blocked, vec_select(going_on, passing, vec_all(0)), load->radiance);
    }
    ray->near = hit->distance;
    ray->far = lane_select(going_on, ray->far, -1);
    return mask_any(going_on);
}

static void add_splats(sample_batch *batch, const shadow_load *load, lane_mask mask)
{
    error err;
    batch->lacks_memory |= !memory_reserve(&batch->splats, batch->splat_count + LANES, sizeof(splat), &err);
    if (batch->lacks_memory)
        return;
    FOR_EACH_LANE (lane, mask) {
        splat *next = &batch->splats[batch->splat_count++];
        vec_get(&load->radiance, lane, next->radiance);
        next->pixel = (uint32_t)load->slot[lane];
    }
}

void shadows_flush(wave *self)
{
    shadow_queue *queue = &self->shadows;
    uint32_t count = queue->count, blocks = queue_blocks_used(count);
    bool sees_through = material_table_lets_through(&self->compiled->materials) || passes_backs(self);
    for (bool again = count > 0; again;) {
        trace_rays(&self->tracer, &self->compiled->shapes, queue->rays, count,
                   sees_through ? TRACE_NEAREST : TRACE_ANY, queue->hits);
        again = false;
        for (uint32_t i = 0; sees_through && i < blocks; i++)
            again |= pass_panes(self, &queue->rays[i], &queue->hits[i], &queue->loads[i],
                                queue_lanes_used(count, i));
    }
    for (uint32_t i = 0; i < blocks; i++) {
        lane_mask lit = sees_through ? MASK_ALL : lane_int_equal(queue->hits[i].object, NO_OBJECT);
        lit &= queue_lanes_used(count, i);
        if (self->role == ROLE_LIGHT_HALF)
            add_splats(self->batch, &queue->loads[i], lit);
        else
            wave_add_radiance(self, queue->loads[i].slot, queue->loads[i].radiance, lit);
    }
    self->batch->tally.shadow_rays += count;
    queue->count = 0;
}
