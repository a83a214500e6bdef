#include "kernel/kernel.h"

#include "kernel/camera.h"
#include "kernel/energy.h"
#include "kernel/path.h"
#include "kernel/surface.h"

static void sample(void *scratch, const render_setup *setup, sample_batch *batch)
{
    unsigned before = lanes_flush_denormals();
    trace_paths(scratch, setup, batch);
    lanes_restore_denormals(before);
}

static single_hit intersect(void *scratch, const world *compiled, const float origin[3],
                            const float direction[3])
{
    ray_lanes ray = {vec_of(origin), vec_of(direction), lane_of(0), lane_of(FAR_AWAY)};
    hit_lanes hit;
    trace_rays(&((wave *)scratch)->tracer, &compiled->shapes, &ray, 1, TRACE_NEAREST, &hit);
    if (hit.object[0] == NO_OBJECT)
        return (single_hit){.binding = -1};
    surface_lanes surface;
    surface_of_hits(compiled, &ray, &hit, mask_first(1), true, &surface);
    single_hit result = {surface.binding[0], hit.distance[0],
                         .uv = {surface.place.uv.x[0], surface.place.uv.y[0]}};
    vec_get(&surface.position, 0, result.position);
    vec_get(&surface.shading_normal, 0, result.normal);
    return result;
}

static void camera_ray(const render_setup *setup, float x, float y, float origin[3], float direction[3])
{
    ray_lanes ray = camera_rays_through(setup, (lane_point){lane_of(x), lane_of(y)}, (lane_point){{0}, {0}});
    vec_get(&ray.origin, 0, origin);
    vec_get(&ray.direction, 0, direction);
}

const kernel this_kernel PER_ISA(kernel) = {sizeof(wave), energy_fit, sample, intersect, camera_ray};
