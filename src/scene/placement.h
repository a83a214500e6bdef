/* The scene graph unrolled: every shape and light, once for each place where it is used. */
#pragma once

#include "scene/scene.h"

enum { GROUP_DEPTH_LIMIT = 1000 };

typedef struct {
    const node *node;         /* never a group */
    const material *material; /* its own, or its nearest group's, or NULL */
    transform to_world;       /* its own transform included */
} placement;

/* Lists what is under `root`, depth first, with `outer` applied last. Free the list with memory_free().
 * Quickly refuses cycles, nesting over the limit, a mesh with no geometry, and more placements than a
 * render could hold. */
bool placement_list(const node *root, const transform *outer, placement **list, size_t *count, error *err);
