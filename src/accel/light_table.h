/* Everything that emits: a light for each emissive slot of each placed shape, each point and directional
 * light, and last the sky. */
#pragma once

#include "accel/distribution.h"
#include "accel/light_tree.h"
#include "accel/shape_table.h"

typedef enum {
    LIGHT_PARALLELOGRAM,
    LIGHT_MESH,
    LIGHT_SPHERE,
    LIGHT_POINT,
    LIGHT_DIRECTIONAL,
    LIGHT_SKY,
    LIGHT_KINDS
} light_kind;

enum { NO_LIGHT = -1 };

typedef struct {
    int32_t kind;
    int32_t material;
    int32_t object; /* whose space a mesh's triangles, or a sphere, are in */
    float area;     /* in that space */

    float position[3]; /* a parallelogram's corner; the direction toward a directional light */
    float chance;      /* of being chosen: see light_table_weigh() */

    union {
        struct {
            float u[3], magnitude; /* its largest coordinate */
            float v[3], unused;
        };
        struct {
            int32_t first_triangle, last_triangle;
        };
        struct {
            float intensity[4];
            float attenuation[4];
        };
    };
    float normal[3];
    float power; /* as far as it can be told without looking at the scene */

    /* For paths that start here: see kernel/emit.h. */
    float ray_density; /* but for the chance, and what varies from ray to ray */
    float sides;       /* that shine */
    float emit_chance;
    float padding;
} light_record;

typedef struct {
    float corner[3], u[3], v[3];
} light_triangle;

typedef struct {
    float uv[2], color[3];
} light_vertex;

typedef enum { WEIGH_BY_TREE, WEIGH_BY_POWER, WEIGH_EQUALLY, WEIGH_ALL } light_weighing;

typedef struct {
    float center[3], radius;
} ball;

typedef struct {
    light_record *records;
    uint32_t count;
    unsigned kinds; /* a bit for each kind present */

    /* The mesh lights' triangles. In each light's run, a triangle's threshold is the share of the area
     * that comes before it. Instances share a run. */
    light_triangle *triangles;
    float *triangle_thresholds;
    light_vertex *vertices; /* three for each triangle; NULL unless a lamp is textured */
    uint32_t triangle_count;

    distribution choice; /* over the first `choice.count` lights, which may leave out the sky */
    light_weighing weighing;
    light_tree tree; /* empty unless it is to be used */
    double scene_radius;
    ball all_shapes, sharp_shapes; /* The second has no radius if there are none. */
} light_table;

struct world;

/* Finds the lights of a world whose other tables are built, and enters them in its bindings. */
bool light_table_build(struct world *compiled, const shape_source *sources, size_t count, box scene_bounds,
                       error *err);

/* Sets each light's chance: 1 under WEIGH_ALL, and 0 for the sky without `sample_sky`. */
bool light_table_weigh(struct world *compiled, light_weighing weighing, bool sample_sky, error *err);

/* The length of u × v, and its direction unless that is 0. */
double light_cross_edges(const float u[3], const float v[3], float unit_normal[3]);

void light_table_free(light_table *table);
