#include "bind/interrupt.h"

#include "base/cpu.h"

#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>

enum {
    NOTICE_MICROSECONDS = 750000, /* for code that no hook reaches: a coroutine, or a long call into C */
    UNWIND_SECONDS = 10,          /* for the script's clean-up, once it has the error */
    UNWIND_INSTRUCTIONS = 1000000 /* the same, for a script that catches the error and loops on */
};

/* `timeout` and some schedulers signal both the process and its group, which is not a second request. */
static const double echo_seconds = 0.1;

static lua_State *volatile watched;
static volatile sig_atomic_t received;
static volatile double received_at;
static atomic_bool stop, is_unwinding;
static atomic_int holds;

static _Noreturn void end_process(void)
{
    static const char message[] = "ptlua: interrupted\n";
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    _exit(128 + received);
}

static void give_notice(void)
{
    if (is_unwinding)
        alarm(UNWIND_SECONDS);
    else
        setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = NOTICE_MICROSECONDS}, NULL);
}

static void on_alarm(int number)
{
    (void)number;
    if (holds == 0)
        end_process();
    give_notice();
}

static void give_up(lua_State *L, lua_Debug *event)
{
    (void)L, (void)event;
    fflush(NULL);
    end_process();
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
    stop = true;
    give_notice();
    if (watched)
        lua_sethook(watched, stop_script, LUA_MASKCOUNT, 1);
}

void interrupt_watch(lua_State *L)
{
    watched = L;
    struct sigaction action = {.sa_handler = on_alarm, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaddset(&action.sa_mask, SIGINT);
    sigaddset(&action.sa_mask, SIGTERM);
    sigaction(SIGALRM, &action, NULL);
    action.sa_handler = on_signal;
    action.sa_flags = 0;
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

const atomic_bool *interrupt_flag(void)
{
    return &stop;
}

void interrupt_hold(void)
{
    holds++;
}

void interrupt_release(void)
{
    if (received && holds == 1)
        give_notice(); /* afresh, since the last may be about to run out */
    holds--;
}

static int do_nothing(lua_State *L)
{
    (void)L;
    return 0;
}

void interrupt_check(lua_State *L)
{
    /* Lua's own interpreter answers Ctrl-C with a hook, which runs only at a call or an instruction. */
    if (!watched && lua_gethook(L) && lua_checkstack(L, 1)) {
        lua_pushcfunction(L, do_nothing);
        lua_call(L, 0, 0);
    }
    if (!received)
        return;
    if (watched && lua_gethook(watched) != give_up) {
        is_unwinding = true;
        give_notice();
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
    stop = is_unwinding = false;
}
