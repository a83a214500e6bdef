#include "bind/object_access.h"

#include "bind/session.h"

#include <string.h>

static int count_fields(const object_type *type)
{
    int count = 0;
    while (type->fields && type->fields[count].name)
        count++;
    return count;
}

static uint64_t bit_of(const object *self, const field *declared)
{
    return UINT64_C(1) << (declared - self->type->fields);
}

static int slot_of(const object *self, const field *declared)
{
    return OBJECT_OWN_SLOTS + 1 + (int)(declared - self->type->fields);
}

const field *object_find_field(const object_type *type, const char *name)
{
    for (const field *declared = type->fields; declared && declared->name; declared++)
        if (declared->name[0] == name[0] && strcmp(declared->name, name) == 0)
            return declared;
    return NULL;
}

bool object_has(const object *self, const char *name)
{
    return self->given & bit_of(self, object_find_field(self->type, name));
}

void object_forget(object *self, const char *name)
{
    self->given &= ~bit_of(self, object_find_field(self->type, name));
}

bool object_is_change_of(const field *changed, const char *name)
{
    return changed && strcmp(changed->name, name) == 0;
}

/* Vectors and transforms are made by the million, and need none. */
static int count_slots(const object_type *type)
{
    int slots = type->release || type->take_items ? OBJECT_OWN_SLOTS : 0;
    for (int i = 0; type->fields && type->fields[i].name; i++)
        if (type->fields[i].kind->kept)
            slots = OBJECT_OWN_SLOTS + 1 + i;
    return slots;
}

void *object_create(lua_State *L, const object_type *type)
{
    if (type->release)
        session_collect(L);
    object *self = lua_newuserdatauv(L, type->size, count_slots(type));
    memset(self, 0, type->size);
    self->type = type;
    object_push_metatable(L, type);
    lua_setmetatable(L, -2);
    return self;
}

void object_close(object *self)
{
    if (!self->closed)
        self->type->release(self);
    self->closed = true;
}

void object_begin_change(lua_State *L, object *self)
{
    session_begin_change(L, self->type->label);
}

void *object_of_type(lua_State *L, int index, const object_type *type)
{
    object *self = object_test(L, index);
    return self && self->type == type && !self->closed ? self : NULL;
}

void *object_match(lua_State *L, int index, const char *name, error *err)
{
    object *self = object_test(L, index);
    const object_type *type = self && !self->closed ? self->type : NULL;
    if (type && (strcmp(type->name, name) == 0 || (type->family && strcmp(type->family, name) == 0)))
        return self;
    const char *wanted = strcmp(name, "node") == 0 ? "shape, group or light" : name;
    error_set(err, "must be %s %s, got %s", strchr("aeiou", name[0]) ? "an" : "a", wanted,
              message_describe(L, index).text);
    return NULL;
}

void *object_argument(lua_State *L, int index, const char *name, const char *label)
{
    error err;
    void *self = object_match(L, index, name, &err);
    if (self)
        return self;
    lua_Debug call;
    bool is_method =
        lua_getstack(L, 0, &call) && lua_getinfo(L, "n", &call) && strcmp(call.namewhat, "method") == 0;
    if (is_method && index > 1)
        message_raise(L, "%s: argument %d %s", label, index - 1, err.message);
    if (index == 1 && strchr(label, ':') && !object_test(L, 1))
        message_raise(L, "%s: the object %s (call it with ':', not '.')", label, err.message);
    message_raise(L, "%s: argument %d %s", label, index, err.message);
}

void object_push_declared(lua_State *L, int index, const field *declared)
{
    const object *self = lua_touserdata(L, index);
    const field_kind *kind = declared->kind;
    if (declared->presence == FIELD_OPTIONAL && !(self->given & bit_of(self, declared))) {
        lua_pushnil(L);
        return;
    }
    if (kind->kept)
        lua_getiuservalue(L, index, slot_of(self, declared));
    if (kind->push)
        kind->push(L, declared, (const char *)self + declared->offset);
    if (kind->kept && kind->push)
        lua_remove(L, -2);
}

int object_push_field(lua_State *L, int index, const char *name)
{
    const object *self = lua_touserdata(L, index);
    object_push_declared(L, lua_absindex(L, index), object_find_field(self->type, name));
    return lua_type(L, -1);
}

int object_push_kept(lua_State *L, int index, const char *name)
{
    const object *self = lua_touserdata(L, index);
    return lua_getiuservalue(L, index, slot_of(self, object_find_field(self->type, name)));
}

/* Pops the value on top into the field. */
static bool store(lua_State *L, int index, const field *declared, error *err)
{
    object *self = lua_touserdata(L, index);
    const field_kind *kind = declared->kind;
    field_value value = {.bytes = {0}};
    int top = lua_gettop(L);
    bool given = !lua_isnil(L, top);
    if (given && !kind->read(L, top, declared, &value, err)) {
        lua_settop(L, top - 1);
        return error_prefix(err, "field '%s' ", declared->name);
    }
    if (!given && declared->presence == FIELD_REQUIRED) {
        lua_pop(L, 1);
        return error_set(err, "field '%s' is required", declared->name);
    }
    if (!given && kind->reset)
        kind->reset(declared, &value);
    memcpy((char *)self + declared->offset, &value, kind->size);
    self->given = given ? self->given | bit_of(self, declared) : self->given & ~bit_of(self, declared);
    lua_settop(L, top);
    if (kind->kept)
        lua_setiuservalue(L, index, slot_of(self, declared));
    else
        lua_pop(L, 1);
    return true;
}

bool object_set_field(lua_State *L, int index, const char *name, error *err)
{
    const object *self = lua_touserdata(L, index);
    return store(L, lua_absindex(L, index), object_find_field(self->type, name), err);
}

bool object_assign(lua_State *L, int index, const field *declared, error *err)
{
    object *self = lua_touserdata(L, index);
    field_value before;
    memcpy(&before, (char *)self + declared->offset, declared->kind->size);
    uint64_t given_before = self->given;
    lua_getiuservalue(L, index, slot_of(self, declared));
    lua_insert(L, -2);
    int kept_before = lua_gettop(L) - 1;
    bool ok = store(L, index, declared, err) &&
              (!self->type->update || self->type->update(L, self, index, declared, err));
    lua_settop(L, kept_before);
    if (ok) {
        lua_pop(L, 1);
        return true;
    }
    memcpy((char *)self + declared->offset, &before, declared->kind->size);
    self->given = given_before;
    lua_setiuservalue(L, index, slot_of(self, declared));
    return false;
}

bool object_refuse_key(lua_State *L, int index, const object_type *type, const luaL_Reg *methods, error *err)
{
    if (lua_type(L, index) != LUA_TSTRING)
        return error_set(err, "unknown field [%s]", message_describe(L, index).text);
    suggestion search = {.word = lua_tostring(L, index)};
    for (const field *declared = type->fields; declared && declared->name; declared++)
        suggestion_offer(&search, declared->name);
    for (; methods && methods->name; methods++)
        if (methods->name[0] != '_')
            suggestion_offer(&search, methods->name);
    return suggestion_refuse(&search, "field", err);
}

/* Refuses the keys that mean nothing, and finds the highest index. */
static bool check_keys(lua_State *L, int table, const object_type *type, lua_Integer *count, error *err)
{
    lua_Integer limit = type->take_items ? LUA_MAXINTEGER : type->positional ? count_fields(type) : 0;
    for (lua_pushnil(L); lua_next(L, table); lua_pop(L, 1)) {
        lua_Integer position = lua_isinteger(L, -2) ? lua_tointeger(L, -2) : 0;
        if (position > limit)
            return error_set(err, "item %lld (%s) needs a name, as in { %s = ... }", position,
                             message_describe(L, -1).text, type->fields[0].name);
        if (position > 0)
            *count = position > *count ? position : *count;
        else if (lua_type(L, -2) != LUA_TSTRING || !object_find_field(type, lua_tostring(L, -2)))
            return object_refuse_key(L, -2, type, NULL, err);
    }
    return true;
}

static bool fill(lua_State *L, object *self, int table, error *err)
{
    const object_type *type = self->type;
    int index = lua_gettop(L);
    lua_Integer count = 0;
    if (!check_keys(L, table, type, &count, err))
        return false;
    for (int i = 0; type->fields[i].name; i++) {
        bool listed = type->positional && i < count;
        if (lua_getfield(L, table, type->fields[i].name) != LUA_TNIL && listed)
            return error_set(err, "field '%s' is given twice: by name, and as item %d", type->fields[i].name,
                             i + 1);
        if (listed) {
            lua_pop(L, 1);
            lua_rawgeti(L, table, i + 1);
        }
        if (!store(L, index, &type->fields[i], err))
            return false;
    }
    if (type->take_items && count > 0 && !type->take_items(L, self, table, count, err))
        return false;
    return !type->update || type->update(L, self, index, NULL, err);
}

void *object_construct(lua_State *L, const object_type *type, int index)
{
    if (lua_isnoneornil(L, index))
        lua_newtable(L);
    else if (lua_istable(L, index))
        lua_pushvalue(L, index);
    else
        message_raise(L, "%s: takes a table of fields, as in { %s = ... }, got %s", type->label,
                      type->fields[0].name, message_describe(L, index).text);
    int table = lua_gettop(L);
    object *self = object_create(L, type);
    error err;
    message_check(L, fill(L, self, table, &err), type->label, &err);
    lua_settop(L, table + 1);
    lua_remove(L, table);
    return self;
}

static int l_construct(lua_State *L)
{
    const object_type *type = lua_touserdata(L, lua_upvalueindex(1));
    if (lua_gettop(L) > 1)
        message_raise(L, "%s: takes one table, as in %s { ... }, got %d arguments", type->label, type->label,
                      lua_gettop(L));
    object_construct(L, type, 1);
    return 1;
}

void object_export(lua_State *L, const object_type *type)
{
    lua_pushlightuserdata(L, (void *)type);
    lua_pushcclosure(L, l_construct, 1);
    lua_setfield(L, -2, type->name);
}
