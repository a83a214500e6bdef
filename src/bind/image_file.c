/* Reading and saving images. */
#include "bind/image.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/thread.h"
#include "bind/fingerprint.h"
#include "bind/guard.h"
#include "bind/interrupt.h"
#include "bind/source.h"
#include "bind/system.h"
#include "image/codec.h"
#include "image/operations.h"

#include <limits.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    object header;
    tone_options tone;
} tone_object;

#define AT(member) offsetof(tone_object, tone.member)
/* clang-format off */
#define ENCODING_FIELD                                                                                       \
    {"encoding", &choice_field, AT(encoding), "What the integers of an 8- or 16-bit file stand for.",        \
     .choices = CHOICES("srgb", "linear")}
/* clang-format on */

const object_type save_type = {
    "save",
    "image:save",
    .help = "How light becomes the values of an 8-bit file. The float formats ignore this.",
    .size = sizeof(tone_object),
    .fields =
        (const field[]){
            {"exposure", &float_field, AT(exposure), "In stops: each doubles the light.",
             .range = FROM_TO(-100, 100)},
            {"tonemap", &choice_field, AT(tonemap), "The curve that brings highlights into range.",
             .choices = CHOICES("none", "reinhard", "aces")},
            ENCODING_FIELD,
            {0},
        },
};

const object_type read_image_type = {
    "read_image",
    "pt.read_image",
    .help = "How a file's values become light.",
    .size = sizeof(tone_object),
    .fields = (const field[]){ENCODING_FIELD, {0}},
};

static tone_options check_tone(lua_State *L, const object_type *type, int index)
{
    tone_options tone = ((tone_object *)object_construct(L, type, index))->tone;
    lua_pop(L, 1);
    return tone;
}

tone_options image_tone_argument(lua_State *L, int index)
{
    return check_tone(L, &save_type, index);
}

static int l_read_image(lua_State *L)
{
    const char *label = read_image_type.label;
    const char *path = field_string_argument(L, 1, label, "the path");
    tone_options tone = check_tone(L, &read_image_type, 2);
    error err;
    message_check(L, source_push_input_path(L, path, &err), label, &err);
    path = lua_tostring(L, -1);
    image_object *result = image_object_push(L);
    return image_object_finish(L, result, image_read(&result->picture, path, tone.encoding, &err), label,
                               &err);
}

/* Saves what could not be saved, with nothing lost and nothing replaced. Pushes what to add to the error. */
static void push_rescue(lua_State *L, const image *picture)
{
    const char *folders[] = {".", system_temporary_folder()};
    error err;
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        char path[PATH_MAX];
        int number = 0;
        do
            snprintf(path, sizeof path, "%s/ptlua-rescued-%ld-%d.pfm", folders[i], (long)getpid(), ++number);
        while (access(path, F_OK) == 0);
        if (image_write(picture, path, &(tone_options){0}, &err)) {
            lua_pushfstring(L, "; the image was rescued to '%s'", path);
            return;
        }
    }
    lua_pushfstring(L, "; the image could not be rescued either: %s", err.message);
}

static int l_try_to_save(lua_State *L)
{
    const char *label = save_type.label;
    const char *path = field_string_argument(L, 2, label, "the path");
    tone_options tone = check_tone(L, &save_type, 3);
    error err;
    message_check(L, image_write(image_object_argument(L, 1, label), path, &tone, &err), label, &err);
    return 0;
}

/* Calls `save` with the arguments. A slip in them would lose the picture as surely as a full disk. */
static int save_or_rescue(lua_State *L, lua_CFunction save)
{
    image_object_argument(L, 1, save_type.label);
    enum { ARGUMENT_LIMIT = 5 };
    lua_settop(L, ARGUMENT_LIMIT);
    lua_pushcfunction(L, save);
    for (int i = 1; i <= ARGUMENT_LIMIT; i++)
        lua_pushvalue(L, i);
    interrupt_hold();
    int status = lua_pcall(L, ARGUMENT_LIMIT, LUA_MULTRET, 0);
    interrupt_release();
    if (status == LUA_OK)
        return lua_gettop(L) - ARGUMENT_LIMIT;
    luaL_tolstring(L, -1, NULL);
    push_rescue(L, image_object_argument(L, 1, save_type.label));
    lua_concat(L, 2);
    return lua_error(L);
}

int image_l_save(lua_State *L)
{
    return save_or_rescue(L, l_try_to_save);
}

/* The thread has a copy of the picture, and the object keeps the three strings in its own slots. */
typedef struct {
    object header;
    image *picture;
    const char *path, *receipt_path, *heading; /* the last two may be NULL */
    tone_options tone;
    pthread_t thread;
    bool running, failed;
    error err;
} saving;

/* It vouches for the bytes that were written, since another process may have replaced the file already. */
static bool write_receipt(saving *self, const byte_buffer *written)
{
    char line[FINGERPRINT_DIGITS + 1];
    fingerprint_bytes(line, written->data, written->size);
    line[FINGERPRINT_DIGITS] = '\n';
    byte_buffer text = {0};
    bool done = bytes_append(&text, self->heading, strlen(self->heading), &self->err) &&
                bytes_append(&text, line, sizeof line, &self->err) &&
                file_write(self->receipt_path, text.data, text.size, &self->err);
    bytes_free(&text);
    return done;
}

static void *save_on_thread(void *context)
{
    saving *self = context;
    interrupt_hold();
    byte_buffer contents;
    bool done =
        (image_encode(&contents, self->picture, file_extension(self->path), &self->tone, &self->err) ||
         error_prefix(&self->err, "cannot write '%s': ", self->path)) &&
        file_write(self->path, contents.data, contents.size, &self->err) &&
        (!self->receipt_path || write_receipt(self, &contents));
    bytes_free(&contents);
    self->failed = !done;
    interrupt_release();
    return NULL;
}

static void join(saving *self)
{
    if (self->running)
        pthread_join(self->thread, NULL);
    self->running = false;
}

static void release_saving(object *header)
{
    saving *self = (saving *)header;
    join(self);
    if (self->failed)
        fprintf(stderr, "ptlua: warning: %s\n", self->err.message);
    image_release(self->picture);
}

static int l_wait(lua_State *L)
{
    const object *given = object_test(L, 1);
    if (given && given->closed)
        return 0;
    saving *self = object_argument(L, 1, "saving", "saving:wait");
    join(self);
    bool failed = self->failed;
    if (failed)
        push_rescue(L, self->picture);
    self->failed = false;
    object_close(&self->header);
    if (failed)
        message_raise(L, "%s: %s%s", save_type.label, self->err.message, lua_tostring(L, -1));
    return 0;
}

static const object_type saving_type = {
    "saving",
    "background save",
    .size = sizeof(saving),
    .methods = (const luaL_Reg[]){{"wait", l_wait}, {0}},
    .release = release_saving,
};

/* The object is on top. */
static const char *keep_string(lua_State *L, int argument, int slot, const char *name)
{
    const char *text = field_string_argument(L, argument, save_type.label, name);
    lua_pushvalue(L, argument);
    lua_setiuservalue(L, -2, slot);
    return text;
}

static int l_try_to_start_saving(lua_State *L)
{
    const char *label = save_type.label;
    saving *self = object_create(L, &saving_type);
    self->path = keep_string(L, 2, 1, "the path");
    if (!lua_isnil(L, 4)) {
        self->receipt_path = keep_string(L, 4, 2, "the receipt's path");
        self->heading = keep_string(L, 5, 3, "the heading");
    }
    self->tone = check_tone(L, &save_type, 3);
    message_check(L, image_copy_with_aovs(&self->picture, image_object_argument(L, 1, label), &self->err),
                  label, &self->err);
    self->running = thread_start(&self->thread, save_on_thread, self) == 0;
    if (!self->running)
        save_on_thread(self);
    return 1;
}

static int l_save_in_background(lua_State *L)
{
    return save_or_rescue(L, l_try_to_start_saving);
}

static int l_encode_image(lua_State *L)
{
    const char *label = "core.encode_image";
    const char *format = field_string_argument(L, 2, label, "the format");
    tone_options tone = check_tone(L, &save_type, 3);
    guard *owner = guard_push(L, memory_free);
    byte_buffer bytes = {0};
    error err;
    message_check(L, image_encode(&bytes, image_object_argument(L, 1, label), format, &tone, &err), label,
                  &err);
    owner->resource = bytes.data;
    lua_pushlstring(L, (const char *)bytes.data, bytes.size);
    object_close(&owner->header);
    return 1;
}

static int l_check_image_output(lua_State *L)
{
    const char *label = "core.check_image_output";
    const char *path = field_string_argument(L, 1, label, "the path");
    lua_Integer width = luaL_optinteger(L, 2, 1), height = luaL_optinteger(L, 3, 1);
    check_tone(L, &save_type, 4);
    error err;
    bool ok =
        image_check_size(width, height, &err) && image_check_output(path, (int)width, (int)height, &err);
    return system_push_outcome(L, ok, &err);
}

static int l_is_image_path(lua_State *L)
{
    lua_pushboolean(L, image_is_known_extension(luaL_checkstring(L, 1)));
    return 1;
}

void image_file_export(lua_State *L)
{
    lua_pushcfunction(L, l_read_image);
    lua_setfield(L, -2, "read_image");
}

void image_file_export_core(lua_State *L)
{
    static const luaL_Reg functions[] = {{"save_in_background", l_save_in_background},
                                         {"encode_image", l_encode_image},
                                         {"check_image_output", l_check_image_output},
                                         {"is_image_path", l_is_image_path},
                                         {0}};
    luaL_setfuncs(L, functions, 0);
}
