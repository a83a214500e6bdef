/* Hashes of what a scene looks like. They depend on contents alone, never on addresses, names or files, so
 * they are the same in every process. Each function folds its subject into `state`. */
#pragma once

#include "scene/scene.h"

void fingerprint_texture(hash *state, const texture *map);
void fingerprint_image(hash *state, image *picture);
void fingerprint_camera(hash *state, const camera *view);

/* NULL is fine for both. */
void fingerprint_environment(hash *state, const environment *sky);
bool fingerprint_material(hash *state, const material *surface, error *err);

/* Everything under the node, where it is placed. A geometry's data is read only the first time. */
bool fingerprint_node(hash *state, const node *root, error *err);
