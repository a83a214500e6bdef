/* The scene graph, as plain data. Whoever builds it owns it; the core only reads it. */
#pragma once

#include "image/image.h"
#include "scene/geometry.h"
#include "scene/material.h"
#include "scene/transform.h"

typedef enum { NODE_GROUP, NODE_MESH, NODE_SPHERE, NODE_POINT_LIGHT, NODE_DIRECTIONAL_LIGHT } node_kind;

/* Each kind reads the first three fields and those that name it. */
typedef struct node {
    node_kind kind;
    transform transform;
    const material *material; /* NULL takes the group's */

    struct node **children; /* group */
    size_t child_count;

    geometry *geometry;              /* mesh */
    const material **slot_materials; /* NULL, or one for each slot; a NULL entry takes `material` */
    bool smooth;                     /* interpolate the geometry's normals, if it has any */

    float center[3]; /* sphere; a point light's position */
    float radius;

    float intensity[3];   /* a point light's, or a directional light's irradiance */
    float attenuation[3]; /* point light: constant, linear, quadratic */
    float direction[3];   /* directional light: the way it travels, of any length but 0 */
} node;

/* The radiance from a direction is color × scale × the map's value. */
typedef struct {
    float color[3];
    float scale;
    image *map;     /* latitude-longitude, or NULL for 1 everywhere */
    float rotation; /* degrees about +Y */
} environment;

/* In its own space a camera sits at the origin and looks along -Z, with +Y up and +X to the right. */
typedef struct {
    transform to_world; /* its axes have length 1 */
    float fov;          /* vertical, in degrees */
    float aperture;     /* the lens's radius */
    float focus;        /* distance to the sharp plane */
    float ortho_height; /* above 0 for an orthographic camera */
} camera;

typedef struct {
    const node *root;               /* a group */
    const environment *environment; /* NULL is black */
} scene;
