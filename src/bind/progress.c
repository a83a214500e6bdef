#include "bind/progress.h"

#include "base/cpu.h"
#include "bind/object.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };

/* In seconds. A log gets its first line late, and then one for each quarter of the work. */
static const double terminal_delay = 0.3, terminal_interval = 0.1, log_interval = 2;

static const char warnings_key;

/* 0 when standard error is no terminal that can redraw a line. */
static int terminal_columns(void)
{
    const char *kind = getenv("TERM");
    struct winsize size;
    if ((kind && strcmp(kind, "dumb") == 0) || ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0)
        return 0;
    return size.ws_col > 0 ? size.ws_col : 80;
}

static phrase duration_text(double seconds)
{
    phrase result;
    long whole = lround(fmin(seconds, 1e9));
    if (whole < 60)
        snprintf(result.text, sizeof result.text, "%ld s", whole);
    else if (whole < 3600)
        snprintf(result.text, sizeof result.text, "%ld min %ld s", whole / 60, whole % 60);
    else
        snprintf(result.text, sizeof result.text, "%ld h %ld min", whole / 3600, whole / 60 % 60);
    return result;
}

static void show(progress *bar, double now, bool ended)
{
    double spent = now - bar->started_at;
    char timing[sizeof(phrase) + 16] = "", line[512];
    if (ended)
        snprintf(timing, sizeof timing, " in %s", duration_text(spent).text);
    else if (bar->fraction > 0)
        snprintf(timing, sizeof timing, ", %s left", duration_text(spent / bar->fraction - spent).text);
    int percent = (int)(100 * bar->fraction), columns = terminal_columns();
    const char *gap = bar->note[0] && !ended ? ": " : "", *note = ended ? "" : bar->note;
    if (columns == 0) {
        fprintf(stderr, "%s %d%%%s%s%s\n", bar->label, percent, timing, gap, note);
    } else {
        char cells[BAR_WIDTH + 1] = {0};
        int width = columns < 70 ? BAR_WIDTH / 3 : BAR_WIDTH;
        for (int i = 0; i < width; i++)
            cells[i] = i + 1 <= bar->fraction * width ? '#' : '-';
        snprintf(line, sizeof line, "%s [%s] %d%%%s%s%s", bar->label, cells, percent, timing, gap, note);
        fprintf(stderr, "\r%.*s\033[K%s", columns - 1, line, ended ? "\n" : "");
    }
    bar->shown_at = now;
    bar->shown_fraction = bar->fraction;
}

static bool is_due(const progress *bar, double now)
{
    double waited = now - (bar->shown_at > 0 ? bar->shown_at : bar->started_at);
    if (waited < (bar->shown_at > 0 ? terminal_interval : terminal_delay))
        return false;
    if (terminal_columns() > 0)
        return true;
    bool new_quarter = bar->shown_at == 0 || floor(4 * bar->fraction) > floor(4 * bar->shown_fraction);
    return waited >= log_interval && new_quarter && bar->fraction < 1;
}

void progress_begin(progress *bar, session *owner, const char *label)
{
    *bar = (progress){.owner = owner, .started_at = cpu_clock()};
    snprintf(bar->label, sizeof bar->label, "%s", label);
    if (!owner->bar)
        owner->bar = bar;
}

void progress_update(progress *bar, double fraction)
{
    progress *outer = bar->owner->bar;
    if (!outer)
        return;
    bar->fraction = fmin(fmax(fraction, 0), 1);
    if (outer != bar)
        outer->fraction =
            fmax(outer->fraction, outer->span_start + bar->fraction * (outer->span_end - outer->span_start));
    double now = cpu_clock();
    if (!bar->owner->quiet && is_due(outer, now))
        show(outer, now, false);
}

void progress_end(progress *bar)
{
    if (bar->owner->bar != bar)
        return;
    bar->owner->bar = NULL;
    if (bar->shown_at > 0)
        show(bar, cpu_clock(), true);
}

static void print_line(lua_State *L, const char *prefix, const char *message)
{
    const progress *bar = session_get(L)->bar;
    const char *erase = bar && bar->shown_at > 0 && terminal_columns() > 0 ? "\r\033[K" : "";
    fflush(stdout);
    fprintf(stderr, "%s%s%s\n", erase, prefix, message);
}

void progress_warn(lua_State *L, const char *message)
{
    session_push_table(L, &warnings_key, "");
    if (lua_getfield(L, -1, message) == LUA_TNIL) {
        lua_pushboolean(L, true);
        lua_setfield(L, -3, message);
        print_line(L, "ptlua: warning: ", message);
    }
    lua_pop(L, 2);
}

static int l_warn(lua_State *L)
{
    progress_warn(L, luaL_checkstring(L, 1));
    return 0;
}

void progress_note(lua_State *L, const char *message)
{
    if (!session_get(L)->quiet)
        print_line(L, "ptlua: ", message);
}

static int l_note(lua_State *L)
{
    progress_note(L, luaL_checkstring(L, 1));
    return 0;
}

typedef struct {
    object header;
    progress bar;
} progress_object;

static int l_update(lua_State *L)
{
    progress *bar = &((progress_object *)object_argument(L, 1, "progress", "bar:update"))->bar;
    double fraction = luaL_checknumber(L, 2);
    snprintf(bar->note, sizeof bar->note, "%s", luaL_optstring(L, 3, ""));
    bar->span_start = fraction;
    bar->span_end = fmin(luaL_optnumber(L, 4, fraction), 1);
    progress_update(bar, fraction);
    return 0;
}

static void release_bar(object *header)
{
    progress_end(&((progress_object *)header)->bar);
}

static const object_type progress_type = {
    "progress",
    "progress bar",
    .size = sizeof(progress_object),
    .methods = (const luaL_Reg[]){{"update", l_update}, {0}},
    .release = release_bar,
};

static int l_progress(lua_State *L)
{
    const char *label = luaL_checkstring(L, 1);
    progress_object *self = object_create(L, &progress_type);
    progress_begin(&self->bar, session_get(L), label);
    return 1;
}

void progress_export_core(lua_State *L)
{
    static const luaL_Reg functions[] = {{"progress", l_progress}, {"note", l_note}, {"warn", l_warn}, {0}};
    luaL_setfuncs(L, functions, 0);
}
