/* pt.mesh and pt.triangle. */
#include "bind/node.h"

#include "bind/guard.h"
#include "bind/mesh_tables.h"
#include "bind/source.h"
#include "formats/mesh_file.h"
#include "scene/normals.h"

#include <string.h>

/* The object's own slots: where its file was found, the guard that lets other meshes share what was read,
 * and the array of slot materials. */
enum { PATH_SLOT = 1, SHARED_SLOT, MATERIALS_SLOT };

typedef struct {
    node_object base;
    const char *file;
    bool smooth;
} mesh_object;

static void release_geometry(void *mesh)
{
    geometry_release(mesh);
}

static bool load_plain(void **resource, const char *path, error *err)
{
    geometry *mesh;
    if (!mesh_file_read(&mesh, path, err))
        return false;
    *resource = mesh;
    return true;
}

static bool load_smooth(void **resource, const char *path, error *err)
{
    return load_plain(resource, path, err) && normals_complete(*resource, true, err);
}

/* Pushes the path, and a guard of the geometry. */
static geometry *push_from_file(lua_State *L, mesh_object *self, int index, const field *changed, error *err)
{
    static const file_loader plain = {load_plain, release_geometry}, smooth = {load_smooth, release_geometry};
    static const char *const lists[] = {"vertices", "faces", "normals", "uvs", "colors"};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
        if (object_has(&self->base.header, lists[i])) {
            error_set(err, "takes 'file' or '%s', not both", lists[i]);
            return NULL;
        }
    }
    if (changed && !object_is_change_of(changed, "file"))
        lua_getiuservalue(L, index, PATH_SLOT);
    else if (!source_push_input_path(L, self->file, err))
        return NULL;
    return guard_push_file(L, self->smooth ? &smooth : &plain, lua_tostring(L, -1), err);
}

/* Pushes nil, for the path, and a guard of the geometry. */
static geometry *push_from_lists(lua_State *L, mesh_object *self, int index, error *err)
{
    const object *header = &self->base.header;
    bool has_faces = header->type == &mesh_type;
    if (has_faces && !(object_has(header, "vertices") && object_has(header, "faces"))) {
        error_set(err, "needs 'vertices' and 'faces', or 'file'");
        return NULL;
    }
    lua_pushnil(L);
    guard *owner = guard_push(L, release_geometry);
    geometry *mesh;
    if (!geometry_create(&mesh, err))
        return NULL;
    owner->resource = mesh;
    bool ok = mesh_tables_read(L, index, has_faces, mesh, err) &&
              (!self->smooth || normals_complete(mesh, false, err));
    return ok ? mesh : NULL;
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

/* Pushes the array of slot materials as a userdata, or nil. */
static bool push_slot_materials(lua_State *L, int index, const geometry *mesh, error *err)
{
    if (object_push_kept(L, index, "materials") == LUA_TNIL)
        return true;
    size_t size = mesh->slot_count * sizeof(const material *);
    const material **slots = memset(lua_newuserdatauv(L, size, 0), 0, size);
    for (lua_pushnil(L); lua_next(L, -3); lua_pop(L, 1)) {
        uint32_t slot;
        if (!find_slot(mesh, lua_tostring(L, -2), &slot, err))
            return false;
        slots[slot] = &((material_object *)lua_touserdata(L, -1))->data;
    }
    lua_remove(L, -2);
    return true;
}

static bool update_mesh(lua_State *L, object *header, int index, const field *changed, error *err)
{
    mesh_object *self = (mesh_object *)header;
    node *data = &self->base.data;
    if (!node_is_reshaped(changed))
        return true;
    node_update(L, header, index, changed, err);
    geometry *mesh = data->geometry;
    bool is_mesh = header->type == &mesh_type;
    bool turns_flat = object_is_change_of(changed, "smooth") && object_has(header, "smooth") && !self->smooth;
    bool reads = !object_is_change_of(changed, "materials") && !turns_flat;
    if (reads)
        mesh =
            self->file ? push_from_file(L, self, index, changed, err) : push_from_lists(L, self, index, err);
    if (!mesh || (is_mesh && !push_slot_materials(L, index, mesh, err)))
        return false;
    if (is_mesh) {
        data->slot_materials = lua_touserdata(L, -1);
        lua_setiuservalue(L, index, MATERIALS_SLOT);
    }
    if (reads) {
        node_set_geometry(&self->base, geometry_retain(mesh));
        if (!self->file)
            object_close(lua_touserdata(L, -1));
        lua_setiuservalue(L, index, SHARED_SLOT);
        lua_setiuservalue(L, index, PATH_SLOT);
    }
    data->smooth = self->smooth || !is_mesh || !object_has(header, "smooth");
    return true;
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

static const field_kind materials_field = {"table<string, ptlua.material>", .kept = true,
                                           .read = read_materials, .push = push_materials};

/* clang-format off */
#define VERTEX_FIELDS                                                                                        \
    {"normals", &list_field, 0, "A vector for each vertex, to interpolate.", .presence = FIELD_OPTIONAL},    \
    {"uvs", &list_field, 0, "A { u, v } for each vertex.", .presence = FIELD_OPTIONAL},                   \
    {"colors", &list_field, 0, "A colour for each vertex.", .presence = FIELD_OPTIONAL}
/* clang-format on */

const object_type mesh_type = {
    NODE_TYPE("mesh", mesh_object, NODE_MESH),
    GEOMETRY_HOLDER,
    .help = "Polygons, from lists or from a file.",
    .update = update_mesh,
    .fields =
        (const field[]){
            {"vertices", &list_field, 0, "A list of points.", .presence = FIELD_OPTIONAL},
            {"faces", &list_field, 0, "Lists of vertex numbers, counter-clockwise seen from the front.",
             .presence = FIELD_OPTIONAL},
            VERTEX_FIELDS,
            {"file", &string_field, offsetof(mesh_object, file),
             "An OBJ, PLY or STL file, in place of the lists.", .presence = FIELD_OPTIONAL},
            {"materials", &materials_field, 0, "Materials for some of the names that the file uses.",
             .presence = FIELD_OPTIONAL},
            {"smooth", &boolean_field, offsetof(mesh_object, smooth),
             "False is flat; true interpolates normals, making them if need be; absent follows the data.",
             .presence = FIELD_OPTIONAL},
            SHAPE_FIELDS,
        },
};

const object_type triangle_type = {
    NODE_TYPE("triangle", mesh_object, NODE_MESH),
    GEOMETRY_HOLDER,
    .help = "One triangle.",
    .update = update_mesh,
    .fields =
        (const field[]){
            {"vertices", &list_field, 0, "Three points, counter-clockwise seen from the front.",
             .presence = FIELD_REQUIRED},
            VERTEX_FIELDS,
            SHAPE_FIELDS,
        },
};
