/* Walks BVHs, a ray against the eight children of a node or the triangles of a leaf at a time.
 *
 * One ray's walk is a chain of cache misses and unforeseeable branches. So many rays are in flight, each
 * takes one step in turn, and no branch depends on a ray: a step ends by prefetching the next node and
 * putting the ray on the right list. */
#pragma once

#include "accel/shape_table.h"
#include "kernel/isa.h"

/* A probe is a ray prepared for the walk. A block of them is rows of KERNEL_LANES words. */
enum {
    /* For each axis, a box's plane is met at plane × scale + shift. */
    PROBE_SCALE = 0,
    PROBE_ENTRY_SHIFT = 3,
    PROBE_EXIT_SHIFT = 6,
    PROBE_ENTRY_PLANE = 9, /* in bytes from the start of a node */
    PROBE_OCTANT = 12,     /* a bit for each axis along which the ray runs backwards */
    PROBE_NEAR,
    PROBE_FAR, /* shrinks to the distance of the hit */
    /* The axes, turned so that the ray runs mostly along the third, and the origin and shear in that order.
     */
    PROBE_AXIS,
    PROBE_ORIGIN = PROBE_AXIS + 3,
    PROBE_SHEAR = PROBE_ORIGIN + 3,
    PROBE_OBJECT = PROBE_SHEAR + 3,
    /* The result: a leaf's link, or 0 for a miss, and the triangle's place in it. */
    PROBE_LEAF,
    PROBE_PLACE,
    PROBE_ROWS
};

typedef union {
    float real;
    uint32_t bits;
} probe_word;

enum { WALKER_STACK = (BVH_STACK_LIMIT + 2 * BVH_WIDTH) / 16 * 16 + 16 };

typedef struct {
    _Alignas(64) probe_word *probe; /* its word in the first row */
    const char *block;
    /* Just above the stack's last entry. It holds the link that was popped last, which is visited next. */
    probe_word *top;
    const void *next;                   /* where that link leads */
    uint32_t number;                    /* of the probe */
    probe_word stack[2 * WALKER_STACK]; /* links, and WALKER_STACK words later the distances of their boxes */
} walker;

static inline bvh_link walker_link(const walker *self)
{
    return self->top->bits;
}

enum { WALKERS_IN_FLIGHT = 24 };

/* Finds each probe's nearest triangle in its object's mesh or, with `any_hit`, just some leaf with a hit. */
void walk_meshes(walker walkers[WALKERS_IN_FLIGHT], const object_record *objects, probe_word *probes,
                 uint32_t count, bool any_hit) PER_ISA(walk_meshes);

/* A tree can also be walked in stages, so that its leaves can be visited across lanes. This sets a
 * walker at the root. */
void walk_start(walker *self, const char *block, bvh_link root, probe_word *probes, uint32_t number)
    PER_ISA(walk_start);

/* Takes each walker on to its next leaf within its probe's `far`, and drops from the list those that have
 * no more. Returns the number left. `spare` is as long as the list. */
uint32_t walk_to_leaves(walker **list, walker **spare, uint32_t count) PER_ISA(walk_to_leaves);
