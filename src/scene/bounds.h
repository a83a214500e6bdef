/* The axis-aligned box around a node's shapes. */
#pragma once

#include "scene/scene.h"

typedef struct {
    float lower[3], upper[3]; /* `lower` is above `upper` when there are no shapes */
} bounds;

/* With the node's own transform applied; lights take no room. The box is tight, but for a node of over
 * ten million triangles in all, where it goes around the boxes of the meshes that are turned. */
bool bounds_find(bounds *result, const node *root, error *err);
