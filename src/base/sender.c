#include "base/sender.h"

#include "base/cpu.h"
#include "base/memory.h"
#include "base/thread.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* Waits are cut into ticks, so that the thread notices when it is to end. */
enum { TICK_MILLISECONDS = 50, SECOND = 1000 / TICK_MILLISECONDS, CONNECT_TICKS = 5 * SECOND };

static const double closing_seconds = 10;

typedef struct {
    byte_buffer heading, state;
} message;

struct sender {
    struct addrinfo *addresses;
    pthread_t thread;
    atomic_int failure;
    _Atomic double deadline; /* 0 until it is being closed */

    pthread_mutex_t lock; /* guards these three */
    pthread_cond_t changed;
    message waiting;
    bool is_busy;

    int socket; /* the thread's alone, as is the heading */
    byte_buffer sent_heading;
};

static void message_free(message *self)
{
    bytes_free(&self->heading);
    bytes_free(&self->state);
}

/* These return 0 or an `errno`. A `patience` of 0 ticks has no end. */
static int wait_for_room(const sender *self, int patience)
{
    for (int ticks = 0; patience == 0 || ticks < patience; ticks++) {
        double deadline = self->deadline;
        if (deadline > 0 && (ticks >= SECOND || cpu_clock() > deadline))
            break;
        if (poll(&(struct pollfd){self->socket, POLLOUT, 0}, 1, TICK_MILLISECONDS) > 0)
            return 0;
    }
    return ETIMEDOUT;
}

static void hang_up(sender *self)
{
    if (self->socket >= 0)
        close(self->socket);
    self->socket = -1;
    bytes_free(&self->sent_heading);
}

static int connect_to(sender *self, const struct addrinfo *address)
{
    hang_up(self);
    self->socket = socket(address->ai_family, SOCK_STREAM, 0);
    if (self->socket < 0 || fcntl(self->socket, F_SETFD, FD_CLOEXEC) != 0 ||
        fcntl(self->socket, F_SETFL, O_NONBLOCK) != 0 ||
        (connect(self->socket, address->ai_addr, address->ai_addrlen) != 0 && errno != EINPROGRESS))
        return errno;
    int failure = wait_for_room(self, CONNECT_TICKS);
    if (!failure)
        getsockopt(self->socket, SOL_SOCKET, SO_ERROR, &failure, &(socklen_t){sizeof failure});
    return failure;
}

/* The server says nothing, so anything to read is the end of the connection. */
static int stay_connected(sender *self)
{
    if (self->socket >= 0 && poll(&(struct pollfd){self->socket, POLLIN, 0}, 1, 0) == 0)
        return 0;
    int failure = EHOSTUNREACH;
    for (const struct addrinfo *address = self->addresses; address && failure; address = address->ai_next)
        failure = connect_to(self, address);
    return failure;
}

static int send_all(const sender *self, const byte_buffer *bytes)
{
    for (size_t sent = 0; sent < bytes->size;) {
        int failure = wait_for_room(self, 0);
        if (failure)
            return failure;
        ssize_t count = send(self->socket, bytes->data + sent, bytes->size - sent, MSG_NOSIGNAL);
        if (count < 0 && errno != EAGAIN)
            return errno;
        sent += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

static int deliver(sender *self, message *current)
{
    int failure = stay_connected(self);
    self->failure = failure;
    const byte_buffer *last = &self->sent_heading, *heading = &current->heading;
    if (!failure &&
        !(last->data && last->size == heading->size && !memcmp(last->data, heading->data, last->size)))
        failure = send_all(self, heading);
    if (!failure)
        failure = send_all(self, &current->state);
    if (!failure) {
        bytes_free(&self->sent_heading);
        self->sent_heading = current->heading;
        current->heading = (byte_buffer){0};
        message_free(current);
    }
    self->failure = failure;
    return failure;
}

/* Waits until there is something to send. False if it is time to end instead. */
static bool take_newest(sender *self, message *current)
{
    pthread_mutex_lock(&self->lock);
    self->is_busy = current->state.data != NULL;
    while (!self->is_busy && !self->waiting.state.data && self->deadline == 0)
        pthread_cond_wait(&self->changed, &self->lock);
    if (self->waiting.state.data) {
        message_free(current);
        *current = self->waiting;
        self->waiting = (message){0};
        self->is_busy = true;
    }
    pthread_mutex_unlock(&self->lock);
    return current->state.data != NULL;
}

static void *serve(void *context)
{
    sender *self = context;
    message current = {0};
    while (take_newest(self, &current)) {
        bool is_last_try = self->deadline > 0;
        int failure = deliver(self, &current);
        if (failure && (is_last_try || (failure == ETIMEDOUT && self->deadline > 0)))
            break;
        if (failure)
            hang_up(self);
        for (int ticks = 0; failure && ticks < SECOND && self->deadline == 0; ticks++)
            poll(NULL, 0, TICK_MILLISECONDS);
    }
    hang_up(self);
    message_free(&current);
    return NULL;
}

static void sender_free(sender *self)
{
    if (self->addresses)
        freeaddrinfo(self->addresses);
    message_free(&self->waiting);
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->lock);
    memory_free(self);
}

static bool start(sender *self, const char *host, const char *port, error *err)
{
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int failure = getaddrinfo(host, port, &hints, &self->addresses);
    if (failure)
        return error_set(err, "%s", gai_strerror(failure));
    failure = thread_start(&self->thread, serve, self);
    return !failure || error_set(err, "cannot start a thread: %s", strerror(failure));
}

bool sender_open(sender **result, const char *host, const char *port, error *err)
{
    sender *self = memory_allocate(1, sizeof *self, err);
    if (!self)
        return false;
    self->socket = -1;
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->changed, NULL);
    if (!start(self, host, port, err)) {
        sender_free(self);
        return false;
    }
    *result = self;
    return true;
}

void sender_post(sender *self, byte_buffer *heading, byte_buffer *state)
{
    pthread_mutex_lock(&self->lock);
    message_free(&self->waiting);
    self->waiting = (message){*heading, *state};
    *heading = *state = (byte_buffer){0};
    pthread_cond_signal(&self->changed);
    pthread_mutex_unlock(&self->lock);
}

bool sender_is_idle(sender *self)
{
    pthread_mutex_lock(&self->lock);
    bool is_idle = !self->is_busy && !self->waiting.state.data;
    pthread_mutex_unlock(&self->lock);
    return is_idle;
}

int sender_failure(sender *self)
{
    return self->failure;
}

int sender_close(sender *self)
{
    pthread_mutex_lock(&self->lock);
    self->deadline = cpu_clock() + closing_seconds;
    pthread_cond_signal(&self->changed);
    pthread_mutex_unlock(&self->lock);
    pthread_join(self->thread, NULL);
    int failure = self->failure;
    sender_free(self);
    return failure;
}
