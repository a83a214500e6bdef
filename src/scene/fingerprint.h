/* Hashes of what a scene looks like. They depend on contents alone, never on addresses, names or files, so
 * they are the same in every process. Each function folds its subject into `state`.
 *
 * Checkpoints and sweep caches store them, so a scene's hash must be the same in every release. A new field
 * goes in through fingerprint_field(), and a new value of an enum at its end. tests/fixtures pins this. */
#pragma once

#include "scene/scene.h"

/* Adds nothing when the value is `neutral`: the one that gives what releases without the field gave. */
void fingerprint_field(hash *state, const char *name, double value, double neutral);

void fingerprint_texture(hash *state, const texture *map);
void fingerprint_image(hash *state, image *picture);
void fingerprint_camera(hash *state, const camera *view);

/* NULL is fine for both. */
void fingerprint_environment(hash *state, const environment *sky);
bool fingerprint_material(hash *state, const material *surface, error *err);

/* Everything under the node, where it is placed. A geometry's data is read only the first time. */
bool fingerprint_node(hash *state, const node *root, error *err);
