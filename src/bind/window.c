#include "bind/window.h"

#include "base/library.h"
#include "base/text.h"
#include "bind/image.h"
#include "bind/interrupt.h"
#include "bind/system.h"
#include "image/label.h"
#include "image/window.h"

static const char *const label = "the viewer";

static int check_int(lua_State *L, int index, const field_range *range)
{
    int value;
    field_argument(L, index, label, &(field){"a length", &int_field, .range = range}, &value);
    return value;
}

#ifdef SDL2_LIBRARY
typedef struct {
    object header;
    window *handle;
} window_object;

static window *check_window(lua_State *L)
{
    return ((window_object *)object_argument(L, 1, "window", label))->handle;
}

static int l_set_title(lua_State *L)
{
    window_set_title(check_window(L), luaL_checkstring(L, 2));
    return 0;
}

static int l_resize(lua_State *L)
{
    window_resize(check_window(L), check_int(L, 2, SIDE_RANGE), check_int(L, 3, SIDE_RANGE));
    return 0;
}

static int l_size(lua_State *L)
{
    int width, height;
    window_size(check_window(L), &width, &height);
    lua_pushinteger(L, width);
    lua_pushinteger(L, height);
    return 2;
}

static int l_clear(lua_State *L)
{
    error err;
    message_check(L, window_clear(check_window(L), &err), label, &err);
    return 0;
}

static int l_draw(lua_State *L)
{
    lua_settop(L, 7);
    tone_options tone = image_tone_argument(L, 7);
    window_area area = {check_int(L, 3, NULL), check_int(L, 4, NULL), check_int(L, 5, SIDE_RANGE),
                        check_int(L, 6, SIDE_RANGE)};
    error err;
    message_check(L, window_draw(check_window(L), image_object_argument(L, 2, label), &tone, area, &err),
                  label, &err);
    return 0;
}

static int l_present(lua_State *L)
{
    window_present(check_window(L));
    return 0;
}

static int l_next_event(lua_State *L)
{
    window_event event;
    bool came = window_next_event(check_window(L), fmin(fmax(luaL_checknumber(L, 2), 0), 60), &event);
    interrupt_check(L);
    if (!came)
        return 0;
    lua_createtable(L, 0, 6);
    lua_pushstring(L, event.kind);
    lua_setfield(L, -2, "kind");
    lua_pushstring(L, event.key);
    lua_setfield(L, -2, "key");
    lua_pushinteger(L, event.button);
    lua_setfield(L, -2, "button");
    lua_pushinteger(L, event.x);
    lua_setfield(L, -2, "x");
    lua_pushinteger(L, event.y);
    lua_setfield(L, -2, "y");
    lua_pushboolean(L, event.shift);
    lua_setfield(L, -2, "shift");
    return 1;
}

static void release_window(object *header)
{
    window *handle = ((window_object *)header)->handle;
    if (handle)
        window_close(handle);
}

static const object_type window_type = {
    "window",
    "window",
    .size = sizeof(window_object),
    .methods = (const luaL_Reg[]){{"set_title", l_set_title},
                                  {"resize", l_resize},
                                  {"size", l_size},
                                  {"clear", l_clear},
                                  {"draw", l_draw},
                                  {"present", l_present},
                                  {"next_event", l_next_event},
                                  {0}},
    .release = release_window,
};

static int l_open_window(lua_State *L)
{
    window_object *self = object_create(L, &window_type);
    error err;
    return window_open(&self->handle, &err) ? 1 : system_push_outcome(L, false, &err);
}
#else
static int l_open_window(lua_State *L)
{
    error err;
    return system_push_outcome(L, library_left_out("SDL2", "libsdl2-dev", &err), &err);
}
#endif

static int l_text_image(lua_State *L)
{
    size_t length;
    const char *given = luaL_checklstring(L, 1, &length);
    int width = check_int(L, 2, SIDE_RANGE);
    font_style style = {check_int(L, 3, FROM_TO(1, 1000)), .background = 0.12F, .ink = 0.95F};
    image_object *result = image_object_push(L);
    byte_buffer text = {0};
    error err;
    bool made = bytes_append(&text, given, length, &err) && text_decode(&text, &err) &&
                label_to_image(&result->picture, (const char *)text.data, width, &style, &err);
    bytes_free(&text);
    return image_object_finish(L, result, made, label, &err);
}

void window_export_core(lua_State *L)
{
    static const luaL_Reg functions[] = {{"open_window", l_open_window}, {"text_image", l_text_image}, {0}};
    luaL_setfuncs(L, functions, 0);
}
