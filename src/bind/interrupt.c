#include "bind/interrupt.h"

#include "base/cpu.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum {
    NOTICE_SECONDS = 1,           /* for code that no hook reaches: a coroutine, or a long call into C */
    UNWIND_SECONDS = 10,          /* for the script's clean-up, once it has the error */
    UNWIND_INSTRUCTIONS = 1000000 /* the same, for a script that catches the error and loops on */
};

/* `timeout` and some schedulers signal both the process and its group, which is not a second request. */
static const double echo_seconds = 0.1;

static lua_State *volatile watched;
static volatile sig_atomic_t received;
static volatile double received_at;

static void end_process(int alarm_signal)
{
    (void)alarm_signal;
    _exit(128 + received);
}

static void give_up(lua_State *L, lua_Debug *event)
{
    (void)L, (void)event;
    fflush(NULL);
    end_process(0);
}

static void stop_script(lua_State *L, lua_Debug *event)
{
    (void)event;
    lua_sethook(L, NULL, 0, 0);
    interrupt_check(L);
}

/* Setting a hook is the one thing that Lua allows in a signal handler. */
static void on_signal(int number)
{
    double now = cpu_clock();
    if (received && now - received_at > echo_seconds)
        _exit(128 + number);
    if (received)
        return;
    received = number;
    received_at = now;
    alarm(NOTICE_SECONDS);
    if (watched)
        lua_sethook(watched, stop_script, LUA_MASKCOUNT, 1);
}

void interrupt_watch(lua_State *L)
{
    watched = L;
    struct sigaction action = {.sa_handler = end_process};
    sigemptyset(&action.sa_mask);
    sigaddset(&action.sa_mask, SIGINT);
    sigaddset(&action.sa_mask, SIGTERM);
    sigaction(SIGALRM, &action, NULL);
    action.sa_handler = on_signal;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

int interrupt_signal(void)
{
    return received;
}

bool interrupt_is_pending(void)
{
    return received != 0;
}

void interrupt_check(lua_State *L)
{
    if (!received)
        return;
    if (watched && lua_gethook(watched) != give_up) {
        alarm(UNWIND_SECONDS);
        lua_sethook(watched, give_up, LUA_MASKCOUNT, UNWIND_INSTRUCTIONS);
    }
    lua_pushliteral(L, "interrupted");
    lua_error(L);
}

void interrupt_clear(void)
{
    alarm(0);
    if (watched)
        lua_sethook(watched, NULL, 0, 0);
    received = 0;
}
