#include "image/window.h"

#ifdef SDL2_LIBRARY
#include "base/library.h"
#include "base/memory.h"

#define SDL_MAIN_HANDLED
#define SDL_DISABLE_IMMINTRIN_H
#include <SDL.h>
#include <math.h>

/* clang-format off */
#define SDL_FUNCTIONS(F)                                                                                     \
    F(SDL_Init) F(SDL_Quit) F(SDL_SetHint) F(SDL_GetError) F(SDL_GetCurrentVideoDriver)                      \
    F(SDL_GetDisplayUsableBounds) F(SDL_CreateWindow) F(SDL_DestroyWindow) F(SDL_ShowWindow)                 \
    F(SDL_SetWindowTitle) F(SDL_SetWindowSize) F(SDL_GetWindowSize) F(SDL_GetWindowSurface)                  \
    F(SDL_UpdateWindowSurface) F(SDL_CreateRGBSurfaceWithFormatFrom) F(SDL_ConvertSurface)                   \
    F(SDL_FreeSurface) F(SDL_FillRect) F(SDL_UpperBlitScaled) F(SDL_SoftStretchLinear)                       \
    F(SDL_WaitEventTimeout) F(SDL_GetKeyName) F(SDL_GetModState) F(SDL_GetWindowFlags)                       \
    F(SDL_SetWindowPosition)
/* clang-format on */
LIBRARY_DEFINE(sdl, SDL_FUNCTIONS, .name = "SDL2", .files = {SDL2_LIBRARY},
               .remedy = "install libsdl2-2.0-0, version 2.0.16 or later");

static const double screen_share = 0.9; /* leaves room for the window's frame */

struct window {
    SDL_Window *handle;
    unsigned char *bytes; /* room for a tone-mapped picture */
};

static bool has_variable(const char *name)
{
    const char *value = getenv(name);
    return value && value[0];
}

static bool driver_is(const char *name)
{
    return strcmp(sdl.SDL_GetCurrentVideoDriver(), name) == 0;
}

bool window_load(error *err)
{
    return library_load(&sdl_library, err);
}

static bool start_video(error *err)
{
    bool is_chosen = has_variable("SDL_VIDEODRIVER");
#ifndef __APPLE__
    if (!is_chosen && !has_variable("DISPLAY") && !has_variable("WAYLAND_DISPLAY"))
        return error_set(err, "there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set");
#endif
    if (!window_load(err))
        return false;
    sdl.SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    sdl.SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    sdl.SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    sdl.SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    if (sdl.SDL_Init(SDL_INIT_VIDEO) != 0)
        return error_set(err, "there is no display: %s", sdl.SDL_GetError());
    /* SDL falls back on drivers that show nothing. */
    if (!is_chosen && (driver_is("offscreen") || driver_is("dummy"))) {
        sdl.SDL_Quit();
        return error_set(
            err, "there is no display: the one that DISPLAY or WAYLAND_DISPLAY names does not answer");
    }
    /* X11 takes pixels as they are. OpenGL may be emulated, on the cores that the render needs. */
    if (driver_is("x11"))
        sdl.SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    return true;
}

bool window_open(window **result, error *err)
{
    window *self = memory_allocate(1, sizeof *self, err);
    if (!self || !start_video(err)) {
        memory_free(self);
        return false;
    }
    self->handle = sdl.SDL_CreateWindow("ptlua", SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED, 1, 1,
                                        SDL_WINDOW_HIDDEN | SDL_WINDOW_RESIZABLE);
    if (!self->handle) {
        error_set(err, "cannot open a window: %s", sdl.SDL_GetError());
        window_close(self);
        return false;
    }
    *result = self;
    return true;
}

void window_close(window *self)
{
    if (self->handle)
        sdl.SDL_DestroyWindow(self->handle);
    sdl.SDL_Quit();
    memory_free(self->bytes);
    memory_free(self);
}

void window_set_title(window *self, const char *title)
{
    sdl.SDL_SetWindowTitle(self->handle, title);
}

void window_resize(window *self, int width, int height)
{
    SDL_Rect screen;
    double scale = 1;
    if (sdl.SDL_GetDisplayUsableBounds(0, &screen) == 0)
        scale = fmin(screen_share * fmin((double)screen.w / width, (double)screen.h / height), 1);
    sdl.SDL_SetWindowSize(self->handle, (int)ceil(scale * width), (int)ceil(scale * height));
    if (sdl.SDL_GetWindowFlags(self->handle) & SDL_WINDOW_HIDDEN) /* It was placed while it had no size. */
        sdl.SDL_SetWindowPosition(self->handle, SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED);
    sdl.SDL_ShowWindow(self->handle);
}

void window_size(window *self, int *width, int *height)
{
    sdl.SDL_GetWindowSize(self->handle, width, height);
}

static bool check_drawn(bool ok, error *err)
{
    return ok || error_set(err, "cannot draw in the window: %s", sdl.SDL_GetError());
}

bool window_clear(window *self, error *err)
{
    SDL_Surface *screen = sdl.SDL_GetWindowSurface(self->handle);
    return check_drawn(screen && sdl.SDL_FillRect(screen, NULL, 0) == 0, err);
}

/* The smooth stretch refuses an area that is not wholly on the screen, and screens of under 32 bits. */
static bool stretch(SDL_Surface *source, SDL_Surface *screen, window_area area)
{
    SDL_Rect place = {area.x, area.y, area.width, area.height};
    bool is_scaled = place.w != source->w || place.h != source->h;
    return (is_scaled && sdl.SDL_SoftStretchLinear(source, NULL, screen, &place) == 0) ||
           sdl.SDL_UpperBlitScaled(source, NULL, screen, &place) == 0;
}

bool window_draw(window *self, const image *picture, const tone_options *tone, window_area area, error *err)
{
    if (!memory_reserve(&self->bytes, image_pixel_count(picture), 3, err))
        return false;
    tone_map(picture, tone, self->bytes);
    SDL_Surface *screen = sdl.SDL_GetWindowSurface(self->handle);
    SDL_Surface *mapped = sdl.SDL_CreateRGBSurfaceWithFormatFrom(
        self->bytes, picture->width, picture->height, 24, 3 * picture->width, SDL_PIXELFORMAT_RGB24);
    SDL_Surface *native = screen && mapped ? sdl.SDL_ConvertSurface(mapped, screen->format, 0) : NULL;
    bool drawn = check_drawn(native && stretch(native, screen, area), err);
    sdl.SDL_FreeSurface(native);
    sdl.SDL_FreeSurface(mapped);
    return drawn;
}

void window_present(window *self)
{
    sdl.SDL_UpdateWindowSurface(self->handle); /* This fails after a change of size, which is an event too. */
}

static window_event key_event(const char *key)
{
    window_event event = {.kind = "key"};
    snprintf(event.key, sizeof event.key, "%s", key);
    return event;
}

/* An event of no interest has no kind. Characters come as text, so that every keyboard layout works. */
static window_event translate(const SDL_Event *raw)
{
    if (raw->type == SDL_TEXTINPUT)
        return key_event(raw->text.text);
    if (raw->type == SDL_KEYDOWN && (raw->key.keysym.sym < ' ' || raw->key.keysym.sym & SDLK_SCANCODE_MASK)) {
        window_event event = key_event(sdl.SDL_GetKeyName(raw->key.keysym.sym));
        event.shift = raw->key.keysym.mod & KMOD_SHIFT;
        return event;
    }
    if (raw->type == SDL_MOUSEMOTION && raw->motion.state)
        return (window_event){"drag", .button = __builtin_ctz(raw->motion.state) + 1, .x = raw->motion.xrel,
                              .y = raw->motion.yrel, .shift = sdl.SDL_GetModState() & KMOD_SHIFT};
    if (raw->type == SDL_MOUSEWHEEL)
        return (window_event){"wheel", .y = raw->wheel.y};
    if (raw->type == SDL_MOUSEBUTTONDOWN && raw->button.button == SDL_BUTTON_LEFT && raw->button.clicks == 2)
        return (window_event){"double_click", .x = raw->button.x, .y = raw->button.y};
    if (raw->type == SDL_WINDOWEVENT &&
        (raw->window.event == SDL_WINDOWEVENT_EXPOSED || raw->window.event == SDL_WINDOWEVENT_SIZE_CHANGED))
        return (window_event){.kind = "expose"};
    return (window_event){.kind = raw->type == SDL_QUIT ? "quit" : NULL};
}

bool window_next_event(window *self, double seconds, window_event *event)
{
    (void)self;
    SDL_Event raw;
    for (int wait = (int)ceil(1000 * seconds); sdl.SDL_WaitEventTimeout(&raw, wait); wait = 0) {
        *event = translate(&raw);
        if (event->kind)
            return true;
    }
    return false;
}
#endif
