#include "bind/line_editor.h"

#include "base/library.h"
#include "bind/guard.h"
#include "bind/interrupt.h"

#include <errno.h>
#include <locale.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

/* The interface that the two libraries share, declared here so that the build needs neither's headers. Keys
 * are fed to it one by one, because readline() itself would read on after Ctrl-C. */
void rl_callback_handler_install(const char *prompt, void (*take_line)(char *line));
void rl_callback_handler_remove(void);
void rl_callback_read_char(void);
void rl_set_screen_size(int rows, int columns);
void add_history(const char *line);
extern char *(*rl_completion_entry_function)(const char *word, int position);
extern int rl_completion_append_character;
extern const char *rl_basic_word_break_characters;

// clang-format off
#define EDITOR_FUNCTIONS(F) \
    F(rl_callback_handler_install) F(rl_callback_handler_remove) F(rl_callback_read_char) \
    F(rl_set_screen_size) F(add_history) F(rl_completion_entry_function) F(rl_completion_append_character) \
    F(rl_basic_word_break_characters)
// clang-format on
LIBRARY_DEFINE(editor, EDITOR_FUNCTIONS, .name = "Readline or libedit",
               .files = {"libreadline.so.8", "libedit.so.2", "libedit.so.0", "libedit.3.dylib"},
               .remedy = "install libreadline8 or libedit2");

enum { PROMPT = 1, COMPLETE, OWNER, COMPLETIONS };
enum { PATIENCE_MILLISECONDS = 200 }; /* so that a signal just before poll() is seen too */

/* The libraries' callbacks take no context. */
static struct {
    lua_State *state;
    guard *line;
    bool is_done;
} editing;

bool line_editor_load(error *err)
{
    return library_load(&editor_library, err);
}

static void take_line(char *line)
{
    editing.line->resource = line;
    editing.is_done = true;
    editor.rl_callback_handler_remove();
}

/* Takes the function that completes, and the word. */
static int l_complete(lua_State *L)
{
    lua_pushstring(L, lua_touserdata(L, 2));
    lua_replace(L, 2);
    lua_call(L, 1, 1);
    return 1;
}

/* No error may unwind through the library. */
static char *next_completion(const char *word, int position)
{
    lua_State *L = editing.state;
    *editor.rl_completion_append_character = '\0';
    if (position == 0) {
        lua_settop(L, OWNER);
        lua_pushcfunction(L, l_complete);
        lua_pushvalue(L, COMPLETE);
        lua_pushlightuserdata(L, (void *)word);
        (void)lua_pcall(L, 2, 1, 0);
    }
    lua_settop(L, COMPLETIONS);
    bool is_left = lua_istable(L, COMPLETIONS) && lua_rawgeti(L, COMPLETIONS, position + 1) == LUA_TSTRING;
    return is_left ? strdup(lua_tostring(L, -1)) : NULL;
}

static void feed_keys(void)
{
    struct termios raw, current;
    bool has_modes = tcgetattr(STDIN_FILENO, &raw) == 0;
    while (!editing.is_done && !interrupt_is_pending()) {
        struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
        int ready = poll(&input, 1, PATIENCE_MILLISECONDS);
        if ((ready < 0 && errno != EINTR) || (input.revents & (POLLHUP | POLLERR | POLLNVAL)))
            return;
        /* After Ctrl-Z and `fg`, the terminal is as the shell left it. */
        if (has_modes && tcgetattr(STDIN_FILENO, &current) == 0 && (current.c_lflag & ICANON))
            tcsetattr(STDIN_FILENO, TCSANOW, &raw);
        if (ready > 0)
            editor.rl_callback_read_char();
    }
}

static int l_can_edit_lines(lua_State *L)
{
    error err;
    lua_pushboolean(L, isatty(STDIN_FILENO) && isatty(STDOUT_FILENO) && line_editor_load(&err));
    return 1;
}

static int l_edit_line(lua_State *L)
{
    const char *prompt = luaL_checkstring(L, PROMPT);
    error err;
    message_check(L, line_editor_load(&err), "core.edit_line", &err);
    lua_settop(L, COMPLETE);
    editing.state = L;
    editing.line = guard_push(L, free);
    editing.is_done = false;
    setlocale(LC_CTYPE, ""); /* libedit takes only ASCII otherwise */
    *editor.rl_completion_entry_function = next_completion;
    *editor.rl_basic_word_break_characters = " \t\n\"'()[]{}+-*/%^#&~|<>=,;";
    editor.rl_callback_handler_install(prompt, take_line);
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
        editor.rl_set_screen_size(size.ws_row, size.ws_col);
    feed_keys();
    if (!editing.is_done) {
        editor.rl_callback_handler_remove();
        putchar('\n');
    }
    interrupt_check(L);
    const char *line = editing.line->resource;
    if (line && line[0])
        editor.add_history(line);
    lua_pushstring(L, line);
    object_close(&editing.line->header);
    return 1;
}

void line_editor_export_core(lua_State *L)
{
    static const luaL_Reg functions[] = {
        {"can_edit_lines", l_can_edit_lines}, {"edit_line", l_edit_line}, {0}};
    luaL_setfuncs(L, functions, 0);
}
