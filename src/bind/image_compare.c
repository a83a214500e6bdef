/* pt.compare, pt.heatmap and pt.contact_sheet. */
#include "bind/image.h"
#include "bind/printable.h"

#include "image/contact_sheet.h"
#include "image/heatmap.h"
#include "image/metrics.h"

static int l_compare(lua_State *L)
{
    const char *label = "pt.compare";
    const image *picture = image_object_argument(L, 1, label),
                *reference = image_object_argument(L, 2, label);
    image_metrics metrics;
    error err;
    message_check(L, image_compare(&metrics, picture, reference, &err), label, &err);
    const struct {
        const char *name;
        double value;
    } rows[] = {{"mse", metrics.mse},
                {"rmse", metrics.rmse},
                {"relmse", metrics.relmse},
                {"psnr", metrics.psnr},
                {"flip", metrics.flip}};
    printable_create(L, "ptlua.Metrics");
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        lua_pushnumber(L, rows[i].value);
        lua_setfield(L, -2, rows[i].name);
    }
    return 1;
}

typedef struct {
    object header;
    heatmap_measure measure;
    float scale;
} heatmap_options;

const object_type heatmap_type = {
    "heatmap",
    "pt.heatmap",
    .help = "How errors become colours.",
    .size = sizeof(heatmap_options),
    .fields =
        (const field[]){
            {"measure", &choice_field, offsetof(heatmap_options, measure),
             "A pixel's error: the root of its relmse or its mse, or its FLIP.",
             .choices = CHOICES("relative", "absolute", "flip")},
            {"scale", &float_field, offsetof(heatmap_options, scale),
             "The error that gets the brightest colour; if absent, one that suits.",
             .presence = FIELD_OPTIONAL, .range = ABOVE(0)},
            {0},
        },
};

static int l_heatmap(lua_State *L)
{
    const char *label = heatmap_type.label;
    lua_settop(L, 3);
    heatmap_options *options = object_construct(L, &heatmap_type, 3);
    image_object *result = image_object_push(L);
    const image *picture = image_object_argument(L, 1, label),
                *reference = image_object_argument(L, 2, label);
    error err;
    bool made = image_heatmap(&result->picture, picture, reference, options->measure, &options->scale, &err);
    image_object_finish(L, result, made, label, &err);
    lua_pushnumber(L, message_decimal(options->scale));
    return 2;
}

typedef struct {
    object header;
    int columns;
} sheet_options;

const object_type contact_sheet_type = {
    "contact_sheet",
    "pt.contact_sheet",
    .help = "Images side by side, each above its label.",
    .size = sizeof(sheet_options),
    .positional = true,
    .fields =
        (const field[]){
            {"images", &list_field, 0, "A list of images, of any sizes.", .presence = FIELD_REQUIRED},
            {"labels", &list_field, 0, "A string or a number for each.", .presence = FIELD_OPTIONAL},
            {"columns", &int_field, offsetof(sheet_options, columns),
             "Images in a row; if absent, a number that suits.", .presence = FIELD_OPTIONAL,
             .range = AT_LEAST(1)},
            {0},
        },
};

/* Pushes a table of the labels as strings. */
static void push_labels(lua_State *L, int options, lua_Integer count)
{
    lua_newtable(L);
    bool has_labels = object_push_kept(L, options, "labels") != LUA_TNIL;
    if (has_labels && lua_rawlen(L, -1) > (lua_Unsigned)count)
        message_raise(L, "pt.contact_sheet: there are %zu labels for %lld images", (size_t)lua_rawlen(L, -1),
                      count);
    for (lua_Integer i = 1; has_labels && i <= count; i++) {
        int type = lua_rawgeti(L, -1, i);
        if (type == LUA_TNUMBER) {
            phrase text = message_number(lua_tonumber(L, -1));
            lua_pop(L, 1);
            lua_pushstring(L, text.text);
        } else if (type != LUA_TSTRING && type != LUA_TNIL) {
            message_raise(L, "pt.contact_sheet: labels[%lld] must be a string or a number, got %s", i,
                          message_describe(L, -1).text);
        }
        lua_rawseti(L, -3, i);
    }
    lua_pop(L, 1);
}

static int l_contact_sheet(lua_State *L)
{
    enum { OPTIONS = 2, IMAGES, LABELS };
    const char *label = contact_sheet_type.label;
    lua_settop(L, 1);
    const sheet_options *options = object_construct(L, &contact_sheet_type, 1);
    object_push_kept(L, OPTIONS, "images");
    lua_Integer count = (lua_Integer)lua_rawlen(L, IMAGES);
    if (count == 0 || count > INT32_MAX)
        message_raise(L, "%s: field 'images' must list some images, got %lld", label, count);
    push_labels(L, OPTIONS, count);
    sheet_cell *cells = lua_newuserdatauv(L, (size_t)count * sizeof *cells, 0);
    image_object *result = image_object_push(L);
    error err;
    for (lua_Integer i = 1; i <= count; i++) {
        lua_rawgeti(L, IMAGES, i);
        const image_object *source = object_match(L, -1, "image", &err);
        if (!source)
            message_raise(L, "%s: images[%lld] %s", label, i, err.message);
        lua_rawgeti(L, LABELS, i);
        cells[i - 1] = (sheet_cell){source->picture, lua_tostring(L, -1)};
        lua_pop(L, 2);
    }
    bool made = image_contact_sheet(&result->picture, cells, (size_t)count, options->columns, &err);
    return image_object_finish(L, result, made, label, &err);
}

void image_compare_export(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"compare", l_compare}, {"heatmap", l_heatmap}, {"contact_sheet", l_contact_sheet}, {0}};
    luaL_setfuncs(L, functions, 0);
}
