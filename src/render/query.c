/* Single rays, for scripts that ask about the scene. */
#include "base/cpu.h"
#include "render/dispatch.h"
#include "render/render.h"
#include "render/setup.h"

#include <string.h>

bool render_intersect(world **compiled, const scene *source, bool scene_changed, const float origin[3],
                      const float direction[3], render_hit *hit, error *err)
{
    double length = hypot(hypot((double)direction[0], (double)direction[1]), (double)direction[2]);
    if (length == 0 || !isfinite(length))
        return error_set(err, "a ray's direction must have a length");
    const kernel *chosen;
    const char *name;
    bool is_built = *compiled && (*compiled)->is_current;
    int threads = is_built && !scene_changed ? 1 : cpu_thread_count();
    if (!dispatch_kernel(&chosen, &name, err) ||
        !setup_world(compiled, source, scene_changed,
                     is_built ? (*compiled)->style : (world_style){BVH_SAH, false}, threads, err))
        return false;
    workspace *space = dispatch_workspace(chosen, err);
    if (!space)
        return false;
    float start[3], unit[3];
    for (int axis = 0; axis < 3; axis++) {
        start[axis] = origin[axis] - (*compiled)->origin[axis];
        unit[axis] = (float)(direction[axis] / length);
    }
    single_hit found = chosen->intersect(space->scratch, *compiled, start, unit);
    *hit = (render_hit){.distance = found.distance, .uv = {found.uv[0], found.uv[1]}};
    if (found.binding < 0)
        return true;
    hit->shape = (*compiled)->bindings[found.binding].shape;
    memcpy(hit->normal, found.normal, sizeof hit->normal);
    for (int axis = 0; axis < 3; axis++)
        hit->position[axis] = found.position[axis] + (*compiled)->origin[axis];
    return true;
}

bool render_camera_ray(const camera *view, float x, float y, int width, int height, float origin[3],
                       float direction[3], error *err)
{
    const kernel *chosen;
    const char *name;
    if (!dispatch_kernel(&chosen, &name, err))
        return false;
    render_setup setup = {0};
    setup_camera(&setup, view, (float[3]){0}, width, height);
    chosen->camera_ray(&setup, x, y, origin, direction);
    return true;
}

bool render_isa(const char **name, error *err)
{
    const kernel *chosen;
    return dispatch_kernel(&chosen, name, err);
}
