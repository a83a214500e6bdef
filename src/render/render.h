/* Renders a scene in short steps. Threads run only inside render_step(), so between steps the caller is
 * free to show progress, to raise an error or to give up. */
#pragma once

#include "render/options.h"
#include "scene/scene.h"

typedef struct render render;

/* A scene compiled for the kernel: see accel/world.h. Keep one beside each scene, NULL at first. */
typedef struct world world;

typedef struct {
    double seconds, build_seconds, develop_seconds;
    int spp; /* that every pixel has reached, unless it stopped at the noise target */
    uint64_t samples, rays, shadow_rays, invalid_samples, triangles;
    double mean_path_length;
    uint64_t path_lengths[PATH_LENGTH_BINS]; /* paths by their scattering points; the last bin is open */
    int threads;
    const char *isa;
} render_stats;

/* Refuses options that contradict each other, or that need a missing library, as render_start() would. */
bool render_check_options(const render_options *options, error *err);

/* Brings `*compiled` up to date with the scene, rebuilding only what has changed, and prepares a film:
 * black, or from the checkpoint. Refuses options that contradict each other, and a checkpoint that does not
 * fit or cannot be written. `*compiled` must outlive the render and must not be
 * used for anything else but render_intersect() with `scene_changed` false until then. The graph is not
 * read after this call. With `scene_changed` false, the caller promises that nothing in the scene has
 * changed since `*compiled` was last brought up to date. */
bool render_start(render **result, world **compiled, const scene *source, bool scene_changed,
                  const camera *view, const render_options *options, error *err);

/* Something that the user should hear before waiting for the picture, or NULL. */
const char *render_warning(const render *job);

/* Samples for about a tenth of a second at most, or adds one part that a shard has left. When `stop` is set
 * it returns within a bounce; the batches under way add nothing to the film, though the statistics count
 * them. */
bool render_step(render *job, error *err);

/* Writes the checkpoint, if there is one and it lacks anything. After a failure the render can go on. */
bool render_save(render *job, error *err);

/* Whether `checkpoint_interval` has passed since the last attempt. */
bool render_save_is_due(const render *job);

/* Whether no pixel has a sample yet. */
bool render_is_blank(const render *job);

bool render_is_done(const render *job);

/* From 0 to 1. */
double render_fraction(render *job);

/* A new image of the samples so far. */
bool render_snapshot(const render *job, image **result, error *err);

/* The same with its AOVs, and denoised if the options ask. That takes a while, unless `stop` is set. */
bool render_develop(render *job, image **result, error *err);

render_stats render_statistics(const render *job);

/* NULL is fine for both. */
void render_free(render *job);
void render_free_world(world *compiled);

typedef struct {
    const node *shape; /* NULL when the ray hits nothing */
    float distance;    /* in the scene's units, whatever the length of the direction */
    float position[3];
    float normal[3]; /* the shading normal, on the surface's front */
    float uv[2];
} render_hit;

/* Traces one ray with the render's own kernel. `compiled` and `scene_changed` are as for render_start(). */
bool render_intersect(world **compiled, const scene *source, bool scene_changed, const float origin[3],
                      const float direction[3], render_hit *hit, error *err);

/* The ray through (x, y), in pixels from the picture's top left corner, and the centre of the lens. */
bool render_camera_ray(const camera *view, float x, float y, int width, int height, float origin[3],
                       float direction[3], error *err);

/* The name of the kernel that renders will use. Fails if PTLUA_ISA names one that cannot run here. */
bool render_isa(const char **name, error *err);
