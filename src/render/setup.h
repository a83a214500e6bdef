/* From what the user asked for to what the kernel needs. */
#pragma once

#include "kernel/kernel.h"
#include "render/options.h"

/* Creates `*compiled` if it is NULL, and brings it up to date. */
bool setup_world(world **compiled, const scene *source, bool scene_changed, world_style style, int threads,
                 error *err);

/* Moves the camera by `-origin`. */
void setup_camera(render_setup *setup, const camera *view, const float origin[3], int width, int height);

/* Refuses options that contradict each other, and replaces those that the integrator does not have. */
bool setup_settings(path_settings *settings, const render_options *options, error *err);

/* Sets the chances of the lights as the settings ask. */
bool setup_lights(world *compiled, const path_settings *settings, error *err);

/* Why the render may not be what its author expects, or NULL. */
const char *setup_warning(const render_setup *setup, const path_settings *asked);
