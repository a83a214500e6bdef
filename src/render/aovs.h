/* Gives a picture its AOVs. Those that are sums over its samples come from its film; the features of its
 * surfaces are rendered apart, so they cost the main render nothing and need no place in a checkpoint. */
#pragma once

#include "render/sampling.h"

/* The film's planes that these AOVs need. Both have a bit for each. */
unsigned aovs_planes(unsigned aovs, bool has_splats);

/* A new image of the film, with these AOVs; NULL on failure. It is not to be used if the setup's `stop` is
 * set. */
bool aovs_develop(image **result, const sampling *source, unsigned aovs, bool denoise, error *err);
