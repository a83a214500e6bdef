/* image.aovs and image:denoise. */
#include "bind/image.h"

#include "base/thread_pool.h"
#include "bind/interrupt.h"
#include "bind/session.h"
#include "image/denoise.h"

#include <string.h>

static bool check_name(lua_State *L, int index, error *err)
{
    if (lua_type(L, index) != LUA_TSTRING)
        return error_set(err, "must hold images by name, as in { albedo = ... }");
    suggestion search = {.word = lua_tostring(L, index)};
    for (int kind = 0; kind < AOV_COUNT; kind++) {
        if (strcmp(aov_names[kind], search.word) == 0)
            return true;
        suggestion_offer(&search, aov_names[kind]);
    }
    suggestion_refuse(&search, "AOV", err);
    return error_prefix(err, "has an ");
}

static bool read_aovs(lua_State *L, int index, const field *declared, void *value, error *err)
{
    (void)declared, (void)value;
    if (!lua_istable(L, index))
        return error_set(err, "must be a table of images by name, got %s", message_describe(L, index).text);
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
        if (!check_name(L, lua_gettop(L) - 1, err))
            return false;
        if (!object_match(L, lua_gettop(L), "image", err))
            return error_prefix(err, "item '%s' ", lua_tostring(L, -2));
    }
    return true;
}

static void push_aovs(lua_State *L, const field *declared, const void *value)
{
    (void)declared;
    image *const *picture = (image *const *)value; /* read afresh, since a finaliser may close the image */
    lua_newtable(L);
    for (int kind = 0; kind < AOV_COUNT; kind++) {
        if (!*picture || !(*picture)->aovs[kind])
            continue;
        image_object *view = image_object_push(L);
        if (!*picture || !(*picture)->aovs[kind])
            message_raise(L, "pt.image: this image has been closed");
        view->picture = image_retain((*picture)->aovs[kind]);
        image_object_finish(L, view, true, "pt.image", NULL);
        lua_setfield(L, -2, aov_names[kind]);
    }
}

const field_kind image_aovs_field = {"table<string, ptlua.image>", 0, .kept = true, .read = read_aovs,
                                     .push = push_aovs};

bool image_object_take_aovs(lua_State *L, int index, error *err)
{
    const image *sources[AOV_COUNT] = {0};
    bool given = object_push_kept(L, index, "aovs") == LUA_TTABLE;
    for (int kind = 0; given && kind < AOV_COUNT; kind++) {
        lua_pushstring(L, aov_names[kind]);
        lua_rawget(L, -2);
        const image_object *source = object_of_type(L, -1, &image_type);
        sources[kind] = source ? source->picture : NULL;
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
    const image_object *self = lua_touserdata(L, index);
    if (!image_set_aovs(self->picture, sources, err))
        return false;
    lua_pushnil(L); /* The picture has copies, so the table need not be kept. */
    return object_set_field(L, index, "aovs", err);
}

typedef struct {
    object header;
    int threads;
} denoise_options;

const object_type denoise_type = {
    "denoise",
    "image:denoise",
    .help = "How an image is denoised.",
    .size = sizeof(denoise_options),
    .fields =
        (const field[]){
            {"threads", &int_field, offsetof(denoise_options, threads),
             "If absent, --threads, or all that the process may use.", .presence = FIELD_OPTIONAL,
             .range = FROM_TO(1, THREAD_LIMIT)},
            {0},
        },
};

int image_l_denoise(lua_State *L)
{
    const char *label = denoise_type.label;
    image_object_argument(L, 1, label);
    const denoise_options *options = object_construct(L, &denoise_type, 2);
    int threads = options->threads ? options->threads : session_get(L)->threads;
    image_object *result = image_object_push(L);
    const image *noisy = image_object_argument(L, 1, label);
    error err;
    interrupt_hold();
    bool made = denoise_image(&result->picture, noisy, threads, interrupt_flag(), &err);
    interrupt_release();
    interrupt_check(L);
    return image_object_finish(L, result, made, label, &err);
}
