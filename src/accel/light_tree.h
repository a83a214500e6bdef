/* A tree over the lights, by which a point picks one in proportion to a guess at what it would get from
 * each (Conty Estevez and Kulla 2018, "Importance sampling of many lights with adaptive tree splitting"). */
#pragma once

#include "base/error.h"

#include <stdint.h>

enum { LIGHT_TREE_WIDTH = 4 };

typedef struct {
    float center[3];
    float intensity; /* toward where it faces; the irradiance, for lights infinitely far; 0 for no cluster */

    float half_size[3]; /* negative for lights infinitely far */
    int32_t link;       /* a node's number, or a light's with its bits inverted */

    /* No light's normal is further from the axis than `spread`. For light that goes every way they are 0
     * and 1. */
    float axis[3];
    float spread;
} light_cluster;

typedef struct {
    light_cluster children[LIGHT_TREE_WIDTH];
    int32_t first_ranks[LIGHT_TREE_WIDTH]; /* The lights are ranked from left to right. */
} light_node;

typedef struct {
    light_node *nodes; /* the root is first */
    uint32_t node_count;
    int32_t *ranks; /* by light; -1 for one that is left out */
} light_tree;

struct world;

/* Over the world's first `count` lights. */
bool light_tree_build(light_tree *tree, const struct world *compiled, uint32_t count, error *err);

void light_tree_free(light_tree *tree);
