/* pt.mesh and pt.triangle. */
#include "bind/node.h"

#include "base/file.h"
#include "base/memory.h"
#include "bind/guard.h"
#include "bind/mesh_materials.h"
#include "bind/mesh_tables.h"
#include "bind/source.h"
#include "scene/normals.h"

typedef struct {
    node_object base;
    const char *file;
    bool smooth;
} mesh_object;

static void release_file(void *file)
{
    mesh_file_free(file);
    memory_free(file);
}

static bool load_plain(void **resource, const char *path, error *err)
{
    static const char *const scene_extensions[] = {"gltf", "glb", "fbx", "dae"};
    for (size_t i = 0; i < sizeof scene_extensions / sizeof *scene_extensions; i++)
        if (file_has_extension(path, scene_extensions[i]))
            return error_set(err, "'%s' holds a scene: pt.load(path)[1] is the group of its meshes", path);
    *resource = memory_allocate(1, sizeof(mesh_file), err);
    return *resource && mesh_file_load(*resource, path, err);
}

static bool load_smooth(void **resource, const char *path, error *err)
{
    return load_plain(resource, path, err) && normals_complete(((mesh_file *)*resource)->mesh, true, err);
}

/* Pushes the path, and a guard of the geometry. */
static mesh_file *push_from_file(lua_State *L, mesh_object *self, int index, const field *changed, error *err)
{
    static const file_loader plain = {load_plain, release_file}, smooth = {load_smooth, release_file};
    static const char *const lists[] = {"vertices", "faces", "normals", "uvs", "colors"};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
        if (object_has(&self->base.header, lists[i])) {
            error_set(err, "takes 'file' or '%s', not both", lists[i]);
            return NULL;
        }
    }
    if (changed && !object_is_change_of(changed, "file"))
        lua_getiuservalue(L, index, MESH_PATH_SLOT);
    else if (!source_push_input_path(L, self->file, err))
        return NULL;
    return guard_push_file(L, self->smooth ? &smooth : &plain, lua_tostring(L, -1), err);
}

/* Pushes nil, for the path, and a guard of the geometry. */
static mesh_file *push_from_lists(lua_State *L, mesh_object *self, int index, error *err)
{
    const object *header = &self->base.header;
    bool has_faces = header->type == &mesh_type;
    if (has_faces && !(object_has(header, "vertices") && object_has(header, "faces"))) {
        error_set(err, "needs 'vertices' and 'faces', or 'file'");
        return NULL;
    }
    lua_pushnil(L);
    guard *owner = guard_push(L, release_file);
    mesh_file *made = owner->resource = memory_allocate(1, sizeof *made, err);
    bool ok = made && geometry_create(&made->mesh, err) &&
              mesh_tables_read(L, index, has_faces, made->mesh, err) &&
              (!self->smooth || normals_complete(made->mesh, false, err));
    return ok ? made : NULL;
}

/* Pushes the path and the guard that the object has. */
static const mesh_file *push_as_it_is(lua_State *L, int index)
{
    lua_getiuservalue(L, index, MESH_PATH_SLOT);
    lua_getiuservalue(L, index, MESH_FILE_SLOT);
    const guard *owner = lua_touserdata(L, -1);
    return owner ? owner->resource : NULL;
}

static bool update_mesh(lua_State *L, object *header, int index, const field *changed, error *err)
{
    mesh_object *self = (mesh_object *)header;
    node *data = &self->base.data;
    bool is_painted = object_is_change_of(changed, "material") || object_is_change_of(changed, "materials");
    if (!node_is_reshaped(changed) && !is_painted)
        return true;
    node_update(L, header, index, changed, err);
    bool turns_flat = object_is_change_of(changed, "smooth") && object_has(header, "smooth") && !self->smooth;
    bool reads = !is_painted && !turns_flat;
    const mesh_file *file = !reads       ? push_as_it_is(L, index)
                            : self->file ? push_from_file(L, self, index, changed, err)
                                         : push_from_lists(L, self, index, err);
    if (reads && !file)
        return false;
    mesh_file of_lists = {.mesh = data->geometry};
    if (!mesh_materials_push(L, index, file ? file : &of_lists, lua_tostring(L, -2), err))
        return false;
    data->slot_materials = lua_touserdata(L, -1);
    lua_setiuservalue(L, index, MESH_MATERIALS_SLOT);
    if (reads) {
        node_set_geometry(&self->base, geometry_retain(file->mesh));
        if (!self->file) { /* nothing shares it, so closing the mesh frees it */
            object_close(lua_touserdata(L, -1));
            lua_pushnil(L);
            lua_replace(L, -2);
        }
        lua_setiuservalue(L, index, MESH_FILE_SLOT);
        lua_setiuservalue(L, index, MESH_PATH_SLOT);
    }
    data->smooth = self->smooth || header->type != &mesh_type || !object_has(header, "smooth");
    return true;
}

/* clang-format off */
#define VERTEX_FIELDS                                                                                        \
    {"normals", &packable_field, 0, "A vector for each vertex, to interpolate.", .presence = FIELD_OPTIONAL},    \
    {"uvs", &packable_field, 0, "A { u, v } for each vertex.", .presence = FIELD_OPTIONAL},                   \
    {"colors", &packable_field, 0, "A colour for each vertex.", .presence = FIELD_OPTIONAL}
/* clang-format on */

const object_type mesh_type = {
    NODE_TYPE("mesh", mesh_object, NODE_MESH),
    GEOMETRY_HOLDER,
    .help = "Polygons, from lists or from a file.",
    .update = update_mesh,
    .fields =
        (const field[]){
            {"vertices", &packable_field, 0, "A list of points.", .presence = FIELD_OPTIONAL},
            {"faces", &packable_field, 0, "Lists of vertex numbers, counter-clockwise seen from the front.",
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
            {"vertices", &packable_field, 0, "Three points, counter-clockwise seen from the front.",
             .presence = FIELD_REQUIRED},
            VERTEX_FIELDS,
            SHAPE_FIELDS,
        },
};
