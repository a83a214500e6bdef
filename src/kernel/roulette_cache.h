/* What the adaptive roulette knows of a scene, and how it comes to know it. render/pilot.c does the learning.
 *
 * Points are grouped into cells, by where they are and which way they face. Cells that hash alike share an
 * entry. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    /* For one ray sent on from here: the mean square of the radiance that it returns, over its cost in rays,
     * and over the whole picture's ratio of variance to cost. */
    float worth[3];
    float variance_share; /* of that mean square */

    /* Where the camera sees the cell: by how much an error there counts, squared. */
    float importance[3];
    float unused;
} roulette_cell;

typedef struct {
    const roulette_cell *cells; /* NULL while nothing is known */
    int bits;                   /* the logarithm of their number */
    float cell_angle;           /* a cell's side, as a share of the picture's height */
    float branching;            /* the rays that a first point sends on, on average */
} roulette_cache;

enum { PILOT_DEPTH = 12, PILOT_BATCH = 512 };

/* One point of a pilot path. */
typedef struct {
    float throughput[3]; /* with which the path went on, before the material's weight; 0 if it ended */
    uint32_t cell;
    float gathered[3]; /* by the ray to here, and by sampling the lights from here */
    bool is_sharp;
    uint32_t rays; /* that start here, whether the path goes on or not, and the one to here; 0 for no point */
} pilot_point;

/* The last row has only `gathered`, for all that came after the others. */
typedef struct {
    pilot_point points[PILOT_DEPTH + 1][PILOT_BATCH];
} pilot_log;
