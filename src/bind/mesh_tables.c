#include "bind/mesh_tables.h"

#include "base/memory.h"
#include "scene/polygon.h"

#include <string.h>

static bool read_packable(lua_State *L, int index, const field *declared, void *value, error *err)
{
    (void)declared;
    return lua_type(L, index) == LUA_TSTRING ||
           list_field.read(L, index, &(field){.kind = &list_field}, value, err);
}

const field_kind packable_field = {"table|string", .kept = true, .read = read_packable};

/* The number of items in the list on top, each of `width` numbers. */
static bool count_items(lua_State *L, const char *name, int width, uint32_t *count, error *err)
{
    size_t length = lua_rawlen(L, -1), size = lua_istable(L, -1) ? 1 : (size_t)width * sizeof(float);
    *count = (uint32_t)(length / size);
    if (length % size != 0)
        return error_set(err, "field '%s' must be a list, or a string that packs each item in %zu bytes",
                         name, size);
    return length / size <= INT32_MAX ||
           error_set(err, "field '%s' is past the limit of %d items", name, INT32_MAX);
}

/* Reads the item on top. */
static bool read_item(lua_State *L, bool is_color, int width, float *values, error *err)
{
    if (is_color)
        return color_field.read(L, lua_gettop(L), &(field){.range = AT_LEAST(0)}, values, err);
    double numbers[3];
    if (!field_read_numbers(L, lua_gettop(L), numbers, width, err))
        return false;
    for (int i = 0; i < width; i++)
        values[i] = (float)numbers[i];
    return true;
}

/* Reads the field `name`, if it is there: a list with `width` numbers for each vertex. */
static bool read_attribute(lua_State *L, int index, const char *name, int width, uint32_t count,
                           float **values, error *err)
{
    if (object_push_kept(L, index, name) == LUA_TNIL)
        return true;
    int list = lua_gettop(L);
    uint32_t given;
    if (!count_items(L, name, width, &given, err))
        return false;
    if (given != count)
        return error_set(err, "field '%s' must have an item for each of the %u vertices, got %u", name, count,
                         given);
    float *next = *values = memory_allocate(count, (size_t)width * sizeof(float), err);
    if (!next)
        return false;
    if (!lua_istable(L, list)) {
        memcpy(next, lua_tostring(L, list), lua_rawlen(L, list));
        return true;
    }
    bool is_color = strcmp(name, "colors") == 0;
    for (uint32_t vertex = 1; vertex <= count; vertex++, next += width) {
        lua_rawgeti(L, list, vertex);
        if (!read_item(L, is_color, width, next, err))
            return error_prefix(err, "%s[%u] ", name, vertex);
        lua_pop(L, 1);
    }
    return true;
}

/* Adds the face on top. Its corners go where its triangles will, which need at least as much room. */
static bool add_face(lua_State *L, geometry *mesh, error *err)
{
    size_t count = lua_istable(L, -1) ? lua_rawlen(L, -1) : 0;
    if (count < 3)
        return message_mismatch(L, -1, "a list of at least 3 vertex numbers", err);
    size_t total = mesh->triangle_count + count - 2;
    if (total > INT32_MAX)
        return error_set(err, "is past the limit of %d triangles", INT32_MAX);
    if (!memory_reserve(&mesh->indices, total, sizeof(uint32_t[3]), err))
        return error_prefix(err, "does not fit: ");
    uint32_t *corners = &mesh->indices[3 * (size_t)mesh->triangle_count];
    for (size_t i = 0; i < count; i++) {
        lua_Integer vertex = lua_rawgeti(L, -1, (lua_Integer)i + 1) == LUA_TNUMBER ? lua_tointeger(L, -1) : 0;
        if (vertex < 1 || vertex > mesh->vertex_count)
            return error_set(err, "must hold vertex numbers from 1 to %u, got %s", mesh->vertex_count,
                             message_describe(L, -1).text);
        lua_pop(L, 1);
        corners[i] = (uint32_t)(vertex - 1);
    }
    mesh->triangle_count = (uint32_t)total;
    return count == 3 || polygon_triangulate(corners, corners, count, mesh->positions, err) ||
           error_prefix(err, "cannot be cut into triangles: ");
}

static bool unpack_faces(geometry *mesh, const char *packed, uint32_t count, error *err)
{
    memcpy(mesh->indices, packed, count * sizeof(uint32_t[3]));
    for (size_t i = 0; i < 3 * (size_t)count; i++)
        if (--mesh->indices[i] >= mesh->vertex_count)
            return error_set(err, "faces[%zu] must hold vertex numbers from 1 to %u, got %u", i / 3 + 1,
                             mesh->vertex_count, mesh->indices[i] + 1);
    mesh->triangle_count = count;
    return true;
}

static bool read_faces(lua_State *L, int index, geometry *mesh, error *err)
{
    object_push_kept(L, index, "faces");
    uint32_t count;
    if (!count_items(L, "faces", 3, &count, err))
        return false;
    if (count == 0)
        return error_set(err, "the mesh has no faces");
    if (!memory_reserve(&mesh->indices, count, sizeof(uint32_t[3]), err))
        return false;
    if (!lua_istable(L, -1))
        return unpack_faces(mesh, lua_tostring(L, -1), count, err);
    for (lua_Integer face = 1; face <= count; face++) {
        lua_rawgeti(L, -1, face);
        if (!add_face(L, mesh, err))
            return error_prefix(err, "faces[%lld] ", face);
        lua_pop(L, 1);
    }
    return true;
}

static bool make_one_face(geometry *mesh, error *err)
{
    if (mesh->vertex_count != 3)
        return error_set(err, "field 'vertices' must be a list of 3 points, got %u", mesh->vertex_count);
    mesh->indices = memory_allocate(3, sizeof *mesh->indices, err);
    if (!mesh->indices)
        return false;
    mesh->indices[1] = 1;
    mesh->indices[2] = 2;
    mesh->triangle_count = 1;
    return true;
}

bool mesh_tables_read(lua_State *L, int index, bool has_faces, geometry *mesh, error *err)
{
    int top = lua_gettop(L);
    object_push_kept(L, index, "vertices");
    if (!count_items(L, "vertices", 3, &mesh->vertex_count, err))
        return false;
    uint32_t count = mesh->vertex_count;
    bool ok = read_attribute(L, index, "vertices", 3, count, &mesh->positions, err) &&
              read_attribute(L, index, "normals", 3, count, &mesh->normals, err) &&
              read_attribute(L, index, "uvs", 2, count, &mesh->uvs, err) &&
              read_attribute(L, index, "colors", 3, count, &mesh->colors, err) &&
              (has_faces ? read_faces(L, index, mesh, err) : make_one_face(mesh, err));
    lua_settop(L, top);
    return ok && geometry_finish(mesh, err);
}
