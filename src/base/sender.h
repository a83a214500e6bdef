/* Sends states, such as pictures, to a TCP server from a thread of its own, so that the caller never waits
 * for the network. Only the newest state matters: it replaces one that has not begun to go out. A server that
 * is absent or goes away is tried again every second, and gets the newest state when it answers. */
#pragma once

#include "base/bytes.h"

typedef struct sender sender;

/* Fails only if the host is unknown. The first connection is made when there is something to send. */
bool sender_open(sender **result, const char *host, const char *port, error *err);

/* Takes over both buffers. The heading goes ahead of the state, unless it was the last one sent on this
 * connection. */
void sender_post(sender *self, byte_buffer *heading, byte_buffer *state);

/* Whether the server has been handed all that was posted. */
bool sender_is_idle(sender *self);

/* The `errno` that ended the last connection or the last attempt at one; 0 if none did. */
int sender_failure(sender *self);

/* Sends what is left, and frees the sender. Gives up at a failure, after a second in which the server takes
 * nothing, or after ten in all; returns the `errno` of that, or 0. */
int sender_close(sender *self);
