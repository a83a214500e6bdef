#include "bind/optional.h"

#include "bind/line_editor.h"
#include "formats/import.h"
#include "image/denoise.h"
#include "image/exr_library.h"
#include "image/window.h"

#ifndef SDL2_LIBRARY
#define window_load NULL
#endif

static const struct {
    const char *name, *purpose;
    bool (*load)(error *err); /* NULL if the build left it out */
} libraries[] = {
    {"OpenEXR", "EXR images", exr_load},
    {"Assimp", "glTF, FBX and Collada models", import_load},
    {"SDL2", "the viewer", window_load},
    {"Open Image Denoise", "denoising", denoise_load},
    {"Readline or libedit", "line editing at the prompt", line_editor_load},
};

static int l_optional_libraries(lua_State *L)
{
    lua_newtable(L);
    for (size_t i = 0; i < sizeof libraries / sizeof *libraries; i++) {
        error err;
        lua_newtable(L);
        lua_pushstring(L, libraries[i].name);
        lua_setfield(L, -2, "name");
        lua_pushstring(L, libraries[i].purpose);
        lua_setfield(L, -2, "purpose");
        lua_pushboolean(L, libraries[i].load && libraries[i].load(&err));
        lua_setfield(L, -2, "is_found");
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

void optional_export_core(lua_State *L)
{
    lua_pushcfunction(L, l_optional_libraries);
    lua_setfield(L, -2, "optional_libraries");
}
