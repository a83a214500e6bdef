#include "bind/mesh_materials.h"

#include <string.h>

void mesh_materials_push_names(lua_State *L, char *const *names, uint32_t count)
{
    lua_newtable(L);
    for (uint32_t i = 0; i < count; i++) {
        lua_pushstring(L, names[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}

static bool find_slot(const geometry *mesh, const char *name, uint32_t *slot, error *err)
{
    uint32_t count = mesh->slot_names ? mesh->slot_count : 0;
    for (*slot = 0; *slot < count; ++*slot)
        if (strcmp(mesh->slot_names[*slot], name) == 0)
            return true;
    suggestion search = {.word = name};
    for (uint32_t i = 0; i < count; i++)
        if (mesh->slot_names[i][0])
            suggestion_offer(&search, mesh->slot_names[i]);
    return suggestion_refuse(&search, "material", err);
}

static bool fill_named(lua_State *L, int index, const geometry *mesh, const material **slots, error *err)
{
    object_push_kept(L, index, "materials");
    for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1)) {
        uint32_t slot;
        if (!find_slot(mesh, lua_tostring(L, -2), &slot, err))
            return false;
        slots[slot] = &((material_object *)lua_touserdata(L, -1))->data;
    }
    lua_pop(L, 1);
    return true;
}

/* Takes the arguments of mtl.for_mesh, and returns its result. */
static int l_ask_lua(lua_State *L)
{
    lua_getglobal(L, "require");
    lua_pushliteral(L, "ptlua.load.mtl");
    lua_call(L, 1, 1);
    lua_getfield(L, -1, "for_mesh");
    lua_insert(L, 1);
    lua_pop(L, 1);
    lua_call(L, lua_gettop(L) - 1, 1);
    return 1;
}

/* Fills the slots that are still empty, and has the userdata on top keep their materials. */
static bool fill_own(lua_State *L, const mesh_file *file, const char *path, const material **slots,
                     error *err)
{
    const geometry *mesh = file->mesh;
    lua_pushcfunction(L, l_ask_lua);
    lua_pushstring(L, path);
    mesh_materials_push_names(L, file->material_libraries.names, file->material_libraries.count);
    lua_newtable(L);
    for (uint32_t slot = 0; slot < mesh->slot_count; slot++) {
        lua_pushstring(L, slots[slot] ? NULL : mesh->slot_names ? mesh->slot_names[slot] : "");
        lua_rawseti(L, -2, (lua_Integer)slot + 1);
    }
    lua_pushboolean(L, mesh->colors != NULL);
    if (lua_pcall(L, 4, 1, 0) != LUA_OK)
        return error_set(err, "%s", luaL_tolstring(L, -1, NULL));
    for (uint32_t slot = 0; slot < mesh->slot_count; slot++, lua_pop(L, 1))
        if (lua_rawgeti(L, -1, (lua_Integer)slot + 1) == LUA_TUSERDATA)
            slots[slot] = &((material_object *)lua_touserdata(L, -1))->data;
    lua_setiuservalue(L, -2, 1);
    return true;
}

bool mesh_materials_push(lua_State *L, int index, const mesh_file *file, const char *path, error *err)
{
    const object *self = lua_touserdata(L, index);
    bool has_named = self->type == &mesh_type && object_has(self, "materials");
    bool has_own =
        !object_has(self, "material") && (file->mesh->colors || file->material_libraries.count > 0);
    if (!has_named && !has_own) {
        lua_pushnil(L);
        return true;
    }
    size_t size = file->mesh->slot_count * sizeof(const material *);
    const material **slots = memset(lua_newuserdatauv(L, size, 1), 0, size);
    return (!has_named || fill_named(L, index, file->mesh, slots, err)) &&
           (!has_own || fill_own(L, file, path, slots, err));
}

int mesh_materials_l_own(lua_State *L)
{
    object_argument(L, 1, "mesh", "core.own_materials");
    if (lua_getiuservalue(L, 1, MESH_MATERIALS_SLOT) == LUA_TNIL || lua_getiuservalue(L, -1, 1) == LUA_TNIL)
        lua_newtable(L);
    return 1;
}

/* Pushes a copy of the table at `index`. */
static void push_copy(lua_State *L, int index)
{
    lua_newtable(L);
    for (lua_pushnil(L); lua_next(L, index); lua_rawset(L, -4)) {
        lua_pushvalue(L, -2);
        lua_insert(L, -2);
    }
}

/* Keeps a copy, so that the script cannot take a material from under the mesh. */
static bool read_materials(lua_State *L, int index, const field *declared, void *value, error *err)
{
    (void)declared, (void)value;
    if (!lua_istable(L, index))
        return message_mismatch(L, index, "a table of { name = material }", err);
    push_copy(L, index);
    lua_replace(L, index);
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
        if (lua_type(L, -2) != LUA_TSTRING)
            return error_set(err, "must have names as its keys, got %s", message_describe(L, -2).text);
        if (!object_match(L, -1, "material", err))
            return error_prefix(err, "has an entry '%s' that ", lua_tostring(L, -2));
    }
    return true;
}

static void push_materials(lua_State *L, const field *declared, const void *value)
{
    (void)declared, (void)value;
    push_copy(L, lua_gettop(L));
}

const field_kind materials_field = {"table<string, ptlua.material>", .kept = true, .read = read_materials,
                                    .push = push_materials};
