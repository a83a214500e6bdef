/* The files of lua/ and examples/, which tools/embed.sh turns into C. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *path; /* "lua/ptlua/init.lua" */
    const unsigned char *bytes;
    size_t size;
} embedded_file;

/* Ends in one with no path. */
extern const embedded_file embedded_files[];
