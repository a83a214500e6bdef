#include "bind/module.h"

#include "base/thread_pool.h"
#include "bind/declaration.h"
#include "bind/fingerprint.h"
#include "bind/guard.h"
#include "bind/interrupt.h"
#include "bind/line_editor.h"
#include "bind/model.h"
#include "bind/object_access.h"
#include "bind/observer.h"
#include "bind/optional.h"
#include "bind/progress.h"
#include "bind/render.h"
#include "bind/rows.h"
#include "bind/scene.h"
#include "bind/sender.h"
#include "bind/source.h"
#include "bind/system.h"
#include "bind/vector.h"
#include "bind/window.h"

#include <signal.h>

/* Each of these is made by the function of its name. */
static const object_type *const constructed_types[] = {
    &camera_type,
    &sphere_type,
    &quad_type,
    &triangle_type,
    &box_type,
    &mesh_type,
    &group_type,
    &point_light_type,
    &directional_light_type,
    &environment_type,
    &sky_type,
    &scene_type,
    &diffuse_type,
    &mirror_type,
    &glossy_type,
    &glass_type,
    &mix_type,
    &emissive_type,
    &phong_type,
    &principled_type,
    &texture_type,
    &image_type,
    NULL,
};

/* Values made in other ways, and tables of options. */
static const object_type *const other_types[] = {
    &vector_type,     &transform_type,     &rotate_type, &look_at_type, &render_type,
    &read_image_type, &save_type,          &crop_type,   &resize_type,  &denoise_type,
    &heatmap_type,    &contact_sheet_type, NULL,
};

static const char module_key, threads_key;

static int l_declarations(lua_State *L)
{
    const object_type *const *lists[] = {constructed_types, other_types};
    lua_Integer count = 0;
    lua_newtable(L);
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
        for (const object_type *const *type = lists[i]; *type; type++) {
            declaration_push(L, *type);
            lua_pushvalue(L, -1);
            lua_setfield(L, -3, (*type)->name);
            lua_rawseti(L, -2, ++count);
        }
    }
    return 1;
}

static int l_type(lua_State *L)
{
    const object *self = object_test(L, 1);
    lua_pushstring(L, self ? self->type->name : NULL);
    lua_pushstring(L, self ? self->type->family : NULL);
    return 2;
}

static int l_is_given(lua_State *L)
{
    const object *self = object_test(L, 1);
    const char *name = luaL_checkstring(L, 2);
    lua_pushboolean(L, self && object_find_field(self->type, name) && object_has(self, name));
    return 1;
}

static int l_fail(lua_State *L)
{
    luaL_checkstring(L, 1);
    message_push_place(L);
    lua_pushvalue(L, 1);
    lua_concat(L, 2);
    return lua_error(L);
}

static int l_describe_unknown(lua_State *L)
{
    const char *noun = luaL_checkstring(L, 1);
    suggestion search = {.word = luaL_checkstring(L, 2)};
    luaL_checktype(L, 3, LUA_TTABLE);
    for (lua_Integer i = 1; lua_rawgeti(L, 3, i) == LUA_TSTRING; i++) {
        suggestion_offer(&search, lua_tostring(L, -1));
        lua_pop(L, 1);
    }
    error err;
    (void)suggestion_refuse(&search, noun, &err);
    lua_pushstring(L, err.message);
    lua_pushstring(L, search.best);
    return 2;
}

static int l_describe(lua_State *L)
{
    lua_pushstring(L, message_describe(L, 1).text);
    return 1;
}

static int l_quiet(lua_State *L)
{
    session *state = session_get(L);
    if (!lua_isnone(L, 1))
        state->quiet = lua_toboolean(L, 1);
    lua_pushboolean(L, state->quiet);
    return 1;
}

static int l_interrupted(lua_State *L)
{
    lua_pushboolean(L, interrupt_is_pending());
    return 1;
}

static int l_dismiss_interrupt(lua_State *L)
{
    (void)L;
    if (interrupt_signal() == SIGINT)
        interrupt_clear();
    return 0;
}

static int open_core(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"declarations", l_declarations},
        {"type", l_type},
        {"is_given", l_is_given},
        {"fail", l_fail},
        {"describe_unknown", l_describe_unknown},
        {"describe", l_describe},
        {"quiet", l_quiet},
        {"interrupted", l_interrupted},
        {"dismiss_interrupt", l_dismiss_interrupt},
        {"fingerprint", fingerprint_l_values},
        {0},
    };
    luaL_newlib(L, functions);
    lua_pushliteral(L, PTLUA_VERSION);
    lua_setfield(L, -2, "version");
    image_export_core(L);
    image_file_export_core(L);
    line_editor_export_core(L);
    model_export_core(L);
    observer_export_core(L);
    optional_export_core(L);
    progress_export_core(L);
    render_export_core(L);
    rows_export_core(L);
    sender_export_core(L);
    source_export_core(L);
    system_export_core(L);
    window_export_core(L);
    return 1;
}

static void push_bindings(lua_State *L)
{
    lua_newtable(L);
    for (const object_type *const *type = constructed_types; *type; type++)
        object_export(L, *type);
    image_compare_export(L);
    image_file_export(L);
    render_export(L);
    source_export(L);
    transform_export(L);
    vector_export(L);
}

static void stop_threads(void *unused)
{
    (void)unused;
    thread_pool_stop();
}

int luaopen_ptlua(lua_State *L)
{
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, &module_key) == LUA_TTABLE)
        return 1;
    session_open(L);
    /* The workers must be gone before Lua unloads their code. */
    guard_push(L, stop_threads)->resource = L;
    lua_rawsetp(L, LUA_REGISTRYINDEX, &threads_key);
    source_add_searcher(L);
    luaL_requiref(L, "ptlua.core", open_core, false);
    source_push_module(L, "ptlua");
    push_bindings(L);
    lua_call(L, 1, 1);
    lua_pushvalue(L, -1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &module_key);
    return 1;
}
