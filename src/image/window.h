/* A window on the screen, through SDL2. There is one at a time, and it belongs to the main thread. These
 * functions exist only in a build that defines SDL2_LIBRARY. */
#pragma once

#include "image/tone.h"

typedef struct window window;

/* Loads SDL2, or says how to get it. */
bool window_load(error *err);

/* The window stays hidden until it is given a size. Fails where there is no display, or no SDL2. */
bool window_open(window **result, error *err);

void window_close(window *self);

void window_set_title(window *self, const char *title);

/* Shows it at this size, scaled down if the screen is too small. */
void window_resize(window *self, int width, int height);

void window_size(window *self, int *width, int *height);

typedef struct {
    int x, y, width, height;
} window_area;

/* A frame is cleared, drawn and presented. The picture is stretched to fill the area. */
bool window_clear(window *self, error *err);
bool window_draw(window *self, const image *picture, const tone_options *tone, window_area area, error *err);
void window_present(window *self);

typedef struct {
    const char *kind; /* "key", "drag", "wheel", "double_click", "expose" or "quit" */
    char key[32];     /* the character typed, or the name of a key that types none: "Left", "Escape", "F5" */
    int button;       /* of a drag: 1 is the left, 2 the middle and 3 the right */
    int x, y;         /* in pixels, how far a drag went or where a click was; the notches of the wheel */
    bool shift;
} window_event;

/* Sleeps until there is an event, for so many seconds at most. Returns whether there was one. */
bool window_next_event(window *self, double seconds, window_event *event);
