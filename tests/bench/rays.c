/* Ray queries and BVH builds, beside Embree's. Both get the same rays, already in their own layout.
 * usage: rays MESH... */
#include "embree_peer.h"

#include "accel/world.h"
#include "base/cpu.h"
#include "base/memory.h"
#include "formats/mesh_file.h"
#include "kernel/trace.h"

#include <cglm/vec3.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 1024, RAYS = SIDE * SIDE, BOUNCE_RAYS = RAYS / 4, WAVE = 2048, RUNS = 5, CALL_LIMIT = 4 };

static error err;

static void require(bool succeeded)
{
    if (succeeded)
        return;
    fprintf(stderr, "rays: %s\n", err.message);
    exit(EXIT_FAILURE);
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double values[RUNS])
{
    qsort(values, RUNS, sizeof *values, by_value);
    return values[RUNS / 2];
}

static void random_direction(vec3 direction)
{
    double z = 2 * drand48() - 1, angle = 2 * M_PI * drand48(), radius = sqrt(1 - z * z);
    glm_vec3_copy((vec3){(float)(radius * cos(angle)), (float)(radius * sin(angle)), (float)z}, direction);
}

/* Diffuse bounces, from all over the surface in no order. */
static void make_bounce_rays(const geometry *mesh, bench_ray *rays)
{
    float size = glm_vec3_distance((float *)mesh->lower, (float *)mesh->upper);
    for (bench_ray *ray = rays; ray < rays + BOUNCE_RAYS; ray++) {
        size_t triangle = (size_t)lrand48() % mesh->triangle_count;
        float *a = (float *)geometry_corner(mesh, triangle, 0),
              *b = (float *)geometry_corner(mesh, triangle, 1);
        float *c = (float *)geometry_corner(mesh, triangle, 2);
        vec3 first, second, normal;
        glm_vec3_sub(b, a, first);
        glm_vec3_sub(c, a, second);
        glm_vec3_cross(first, second, normal);
        glm_vec3_divs(normal, fmaxf(glm_vec3_norm(normal), 1e-30f), normal);
        random_direction(ray->direction);
        glm_vec3_muladds(normal, 1.001f, ray->direction);
        glm_vec3_normalize(ray->direction);
        for (int axis = 0; axis < 3; axis++)
            ray->origin[axis] = (a[axis] + b[axis] + c[axis]) / 3 + 1e-5f * size * normal[axis];
        ray->far = size;
    }
}

/* A picture that the mesh fills, in tiles of 4 by 4 pixels. */
static void make_camera_rays(const geometry *mesh, bench_ray *rays)
{
    float size = glm_vec3_distance((float *)mesh->lower, (float *)mesh->upper);
    for (int i = 0; i < RAYS; i++) {
        int x = i / 16 % (SIDE / 4) * 4 + i % 4, y = i / (4 * SIDE) * 4 + i / 4 % 4;
        rays[i] =
            (bench_ray){.direction = {(float)x / SIDE - 0.5f, (float)y / SIDE - 0.5f, -2}, .far = 4 * size};
        glm_vec3_normalize(rays[i].direction);
        glm_vec3_center((float *)mesh->lower, (float *)mesh->upper, rays[i].origin);
        rays[i].origin[2] += 1.5f * size;
    }
}

static double trace_with_ptlua(const world *compiled, const ray_set *set, size_t *hits)
{
    static tracer *scratch;
    static ray_lanes rays[WAVE / LANES];
    static hit_lanes found[WAVE / LANES];
    require(memory_reserve(&scratch, 1, sizeof *scratch, &err));
    double seconds = 0;
    *hits = 0;
    for (const bench_ray *wave = set->rays; wave < set->rays + set->count; wave += WAVE) {
        for (unsigned i = 0; i < WAVE; i++) {
            vec3 origin;
            glm_vec3_sub((float *)wave[i].origin, (float *)compiled->origin, origin);
            vec_set(&rays[i / LANES].origin, i % LANES, origin);
            vec_set(&rays[i / LANES].direction, i % LANES, wave[i].direction);
            rays[i / LANES].far[i % LANES] = wave[i].far;
        }
        double started = cpu_clock();
        trace_rays(scratch, &compiled->shapes, rays, WAVE,
                   set->any_hit    ? TRACE_ANY
                   : set->coherent ? TRACE_BUNDLED
                                   : TRACE_NEAREST,
                   found);
        seconds += cpu_clock() - started;
        for (unsigned i = 0; i < WAVE; i++)
            *hits += found[i / LANES].object[i % LANES] != NO_OBJECT;
    }
    return seconds;
}

static void race_rays(const char *mesh_name, const world *compiled, const ray_set *set)
{
    double ours[RUNS], theirs[CALL_LIMIT][RUNS];
    size_t our_hits = 0, their_hits = 0;
    for (int run = 0; run < RUNS; run++) {
        ours[run] = trace_with_ptlua(compiled, set, &our_hits);
        for (int call = 0; embree_call_name(call); call++) {
            theirs[call][run] = embree_trace(set, call, &their_hits);
            require(labs((long)our_hits - (long)their_hits) <= (long)set->count / 10000 ||
                    error_set(&err, "%s: %zu hits, but Embree has %zu", set->name, our_hits, their_hits));
        }
    }
    int best = 0;
    for (int call = 1; embree_call_name(call); call++)
        best = median(theirs[call]) < median(theirs[best]) ? call : best;
    printf("| %s | %s | %.2f M/s | %.2f M/s (%s) | %.2f |\n", mesh_name, set->name,
           (double)set->count / median(ours) / 1e6, (double)set->count / median(theirs[best]) / 1e6,
           embree_call_name(best), median(theirs[best]) / median(ours));
}

static void race_builds(const char *mesh_name, const geometry *mesh)
{
    double ours[RUNS], theirs[RUNS];
    for (int run = 0; run < RUNS; run++) {
        bvh tree;
        double started = cpu_clock();
        require(bvh_build_triangles(&tree, mesh, BVH_SAH, cpu_thread_count(), &err));
        ours[run] = cpu_clock() - started;
        bvh_free(&tree);
        theirs[run] = embree_build(mesh, false);
    }
    printf("| %s | BVH build, %d threads | %.0f ms | %.0f ms | %.2f |\n", mesh_name, cpu_thread_count(),
           1e3 * median(ours), 1e3 * median(theirs), median(theirs) / median(ours));
}

static void race_mesh(const char *path, bench_ray *rays)
{
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    node shape = {.kind = NODE_MESH, .transform = transform_identity()}, *children = &shape;
    node root = {
        .kind = NODE_GROUP, .transform = transform_identity(), .children = &children, .child_count = 1};
    world compiled = {0};
    require(mesh_file_read(&shape.geometry, path, &err));
    race_builds(name, shape.geometry);
    embree_build(shape.geometry, true);
    require(world_update(&compiled, &(scene){.root = &root}, (world_style){.method = BVH_SAH},
                         cpu_thread_count(), &err));
    make_bounce_rays(shape.geometry, rays);
    race_rays(name, &compiled, &(ray_set){"incoherent, closest hit", rays, BOUNCE_RAYS, false, false});
    race_rays(name, &compiled, &(ray_set){"incoherent, shadow", rays, BOUNCE_RAYS, true, false});
    make_camera_rays(shape.geometry, rays);
    race_rays(name, &compiled, &(ray_set){"camera", rays, RAYS, false, true});
    world_free(&compiled);
    geometry_release(shape.geometry);
}

int main(int count, char **arguments)
{
    static bench_ray rays[RAYS];
    lanes_flush_denormals();
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("| mesh | job | ptlua (%s) | Embree %s | times as fast |\n|---|---|---|---|---|\n",
           QUOTE(KERNEL_ISA), embree_version());
    for (int i = 1; i < count; i++)
        race_mesh(arguments[i], rays);
    return 0;
}
