/* Shadow rays wait in a queue, and add their light to their samples in the order in which they came. */
#pragma once

#include "kernel/wave.h"

void shadows_flush(wave *self) PER_ISA(shadows_flush);

LANE_INLINE void shadows_add(wave *self, const ray_lanes *ray, const shadow_load *load, lane_mask mask)
{
    if (!mask_any(mask))
        return;
    queue_place place = queue_extend(&self->shadows.count, mask);
    QUEUE_PUT(place, self->shadows.rays, ray);
    QUEUE_PUT(place, self->shadows.loads, load);
    if (self->shadows.count > SHADOW_LIMIT - LANES)
        shadows_flush(self);
}
