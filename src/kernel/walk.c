#include "kernel/walk.h"

/* Here the lanes are a node's children, or a leaf's triangles. */
#if KERNEL_LANES > 8
#define LANES 8
#endif
#include "kernel/queue.h"
#include "kernel/triangle.h"

enum { NODE_ROUNDS = 2 };

/* Lies at the bottom of every stack. */
static const bvh_link end_of_walk = BVH_COUNT_MASK;

#define WORD(self, row) ((self)->probe[(size_t)(row)*KERNEL_LANES])
#define REAL(self, row) lane_of(WORD(self, row).real)
#define VECTOR(self, row) ((lane_vec){REAL(self, row), REAL(self, (row) + 1), REAL(self, (row) + 2)})

LANE_INLINE bvh_link pop(walker *self, probe_word *top)
{
    bvh_link link = top[-1].bits;
    const char *next = bvh_follow(self->block, link);
    self->top = top - 1;
    self->next = next;
#pragma GCC unroll 4
    for (size_t line = 0; line < sizeof(bvh_node); line += 64)
        __builtin_prefetch(next + line);
    return link;
}

/* Appends the lanes where `entry` is at most `exit` to a stack, and returns its new top. */
LANE_INLINE probe_word *push(probe_word *top, lane_int links, lane_float entry, lane_float exit,
                             bool with_distances)
{
#if LANES == 8
#if defined(__AVX512VL__)
    __mmask8 chosen = _mm256_cmp_ps_mask(entry, exit, _CMP_LE_OQ);
    links = (lane_int)_mm256_mask_compress_epi32((__m256i)links, chosen, (__m256i)links);
    entry = _mm256_mask_compress_ps(entry, chosen, entry);
#else
    unsigned chosen = mask_bits(lane_at_most(entry, exit));
    uint32_t numbers = _pext_u32(0x76543210, _pdep_u32(chosen, 0x11111111) * 15);
    lane_int source = lane_int_of((int32_t)numbers) >> 4 * lane_numbers();
    links = lane_permute(links, source);
    entry = (lane_float)lane_permute((lane_int)entry, source);
#endif
    memcpy(top, &links, sizeof links);
    if (with_distances)
        memcpy(top + WALKER_STACK, &entry, sizeof entry);
    return top + __builtin_popcountll(chosen);
#else
    lane_mask chosen = lane_at_most(entry, exit);
#pragma GCC unroll 4
    for (int lane = 0; lane < LANES; lane++) {
        top->bits = (bvh_link)links[lane];
        if (with_distances)
            top[WALKER_STACK].real = entry[lane];
        top -= chosen[lane];
    }
    return top;
#endif
}

/* Where the ray enters and leaves the boxes of the children from `first` on. */
LANE_INLINE void meet_boxes(const walker *self, const bvh_node *parent, int first, lane_float *entry,
                            lane_float *exit)
{
    *entry = lane_of(0);
    *exit = REAL(self, PROBE_FAR);
    const char *planes = (const char *)&parent->planes[0][0][first];
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        size_t facing = WORD(self, PROBE_ENTRY_PLANE + axis).bits,
               opposite = facing ^ sizeof parent->planes[0][0];
        lane_float scale = REAL(self, PROBE_SCALE + axis);
        *entry = lane_max(lane_load(planes + facing) * scale + REAL(self, PROBE_ENTRY_SHIFT + axis), *entry);
        *exit = lane_min(lane_load(planes + opposite) * scale + REAL(self, PROBE_EXIT_SHIFT + axis), *exit);
    }
}

/* Stacks the children that the ray meets. They are not sorted by distance: the node knows a good order
 * for each octant of directions (Fuetterling et al. 2017, "Accelerated single ray tracing for wide vector
 * units"). */
LANE_INLINE bvh_link visit_node(walker *self, bool any_hit)
{
    const bvh_node *parent = self->next;
    probe_word *top = self->top;
    uint32_t order = parent->orders[WORD(self, PROBE_OCTANT).bits];
#if LANES == 8
    lane_float entry, exit;
    meet_boxes(self, parent, 0, &entry, &exit);
    lane_int links = (lane_int)lane_load(parent->children),
             source = lane_int_of((int32_t)order) >> 4 * lane_numbers();
    if (any_hit)
        return pop(self, push(top, links, entry, exit, false));
    return pop(self, push(top, lane_permute(links, source), (lane_float)lane_permute((lane_int)entry, source),
                          (lane_float)lane_permute((lane_int)exit, source), true));
#else
    float entries[BVH_WIDTH];
    uint32_t met = 0;
#pragma GCC unroll 2
    for (int first = 0; first < BVH_WIDTH; first += LANES) {
        lane_float entry, exit;
        meet_boxes(self, parent, first, &entry, &exit);
        if (any_hit)
            top = push(top, (lane_int)lane_load(&parent->children[first]), entry, exit, false);
        memcpy(&entries[first], &entry, sizeof entry);
        met |= mask_bits(lane_at_most(entry, exit)) << first;
    }
    if (any_hit)
        return pop(self, top);
#pragma GCC unroll 8
    for (int i = 0; i < BVH_WIDTH; i++) {
        uint32_t child = order >> 4 * i & 7;
        top->bits = parent->children[child];
        top[WALKER_STACK].real = entries[child];
        top += met >> child & 1;
    }
    return pop(self, top);
#endif
}

/* Drops from the stack what lies beyond the nearest hit, and returns its new top. */
LANE_INLINE probe_word *cull_stack(walker *self, float far)
{
    probe_word *kept = self->stack + 1, *first = kept, *top = self->top;
    do {
        lane_float limit = lane_select(mask_first((uint32_t)(top - first)), far, -1);
        kept =
            push(kept, (lane_int)lane_load(first), lane_max(lane_load(first + WALKER_STACK), 0), limit, true);
        first += LANES;
    } while (first < top);
    return kept;
}

/* The distances to the triangles from `first` on, infinite for a miss. */
LANE_INLINE lane_float meet_triangles(const walker *self, const float *leaf, size_t count, size_t first)
{
    lane_vec corners[3];
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        const float *rows = leaf + 3 * i * count + first;
        corners[i] = (lane_vec){lane_load(rows + WORD(self, PROBE_AXIS).bits * count),
                                lane_load(rows + WORD(self, PROBE_AXIS + 1).bits * count),
                                lane_load(rows + WORD(self, PROBE_AXIS + 2).bits * count)};
    }
    seen_triangle seen = see_triangle(corners, VECTOR(self, PROBE_ORIGIN), VECTOR(self, PROBE_SHEAR));
    lane_float distance = distance_to_triangle(&seen, VECTOR(self, PROBE_SHEAR));
    lane_mask counts = mask_first((uint32_t)(count - first)) & lane_greater(distance, REAL(self, PROBE_NEAR));
    return lane_select(counts, distance, INFINITY);
}

LANE_INLINE bvh_link visit_leaf(walker *self, bool any_hit)
{
    bvh_link link = walker_link(self);
    size_t count = link & BVH_COUNT_MASK, first = 0;
    probe_word *top = self->top;
    float far = WORD(self, PROBE_FAR).real;
    do {
        lane_float distances = meet_triangles(self, self->next, count, first);
        uint32_t closer;
        if (any_hit) {
            closer = -(uint32_t)mask_any(lane_less(distances, far));
            top -= (uint32_t)(top - self->stack - 1) & closer;
        } else {
            float nearest = lane_least(distances);
            uint32_t place =
                (uint32_t)first + (uint32_t)__builtin_ctz(mask_bits(lane_equal(distances, nearest)));
            closer = -(uint32_t)(nearest < far);
            WORD(self, PROBE_PLACE).bits ^= (WORD(self, PROBE_PLACE).bits ^ place) & closer;
            far = WORD(self, PROBE_FAR).real = nearest < far ? nearest : far;
        }
        WORD(self, PROBE_LEAF).bits ^= (WORD(self, PROBE_LEAF).bits ^ link) & closer;
    } while (LANES < BVH_WIDTH && (first += LANES) < count);
    return pop(self, any_hit ? top : cull_stack(self, far));
}

LANE_INLINE probe_word *probe_at(probe_word *probes, uint32_t number)
{
    return probes + (size_t)(number / KERNEL_LANES) * PROBE_ROWS * KERNEL_LANES + number % KERNEL_LANES;
}

/* Walkers that are to visit a node, and the others. */
typedef struct {
    walker **at_node, **other;
} list_ends;

/* Writes to both lists, and advances the right one. */
LANE_INLINE void enlist(list_ends *ends, walker *self, bvh_link link)
{
    size_t is_other = ((link & BVH_COUNT_MASK) + BVH_COUNT_MASK) >> BVH_COUNT_BITS;
    *ends->at_node = *ends->other = self;
    ends->at_node += 1 - is_other;
    ends->other += is_other;
}

/* One step for each walker on the list that ends at `ends->at_node`. */
LANE_INLINE void visit_nodes(walker **list, list_ends *ends, bool any_hit)
{
    walker **end = ends->at_node;
    ends->at_node = list;
    for (walker **each = list; each < end; each++) {
        walker *self = *each;
        enlist(ends, self, visit_node(self, any_hit));
    }
}

/* Moves the walkers that have finished to another list, and returns the end of those left. */
LANE_INLINE walker **retire(walker **list, walker **end, walker ***idle_end)
{
    walker **kept = list;
    for (walker **each = list; each < end; each++) {
        walker *self = *each;
        bool finished = walker_link(self) == end_of_walk;
        __builtin_prefetch((const char *)self->next + sizeof(bvh_node)); /* A full leaf is a line longer. */
        *kept = **idle_end = self;
        kept += !finished;
        *idle_end += finished;
    }
    return kept;
}

LANE_INLINE void walk_all(walker *walkers, const object_record *objects, probe_word *probes, uint32_t count,
                          bool any_hit)
{
    walker *at_node[WALKERS_IN_FLIGHT + 1], *other[WALKERS_IN_FLIGHT + 1], *idle[WALKERS_IN_FLIGHT + 1];
    walker **idle_end = idle;
    list_ends ends = {at_node, other};
    for (int i = 0; i < WALKERS_IN_FLIGHT; i++) {
        walkers[i].stack[0].bits = end_of_walk;
        *idle_end++ = &walkers[i];
    }
    for (uint32_t next = 0; next < count || idle_end < idle + WALKERS_IN_FLIGHT;) {
        walker **end = retire(other, ends.other, &idle_end);
        ends.other = other;
        for (walker **each = other; each < end; each++) {
            walker *self = *each;
            enlist(&ends, self, visit_leaf(self, any_hit));
        }
        while (next < count && idle_end > idle) {
            walker *self = *--idle_end;
            self->probe = probe_at(probes, next++);
            const object_record *object = &objects[WORD(self, PROBE_OBJECT).bits];
            self->block = object->block;
            self->next = bvh_follow(object->block, object->root);
            self->top = self->stack + 1;
            self->top->bits = object->root;
            enlist(&ends, self, object->root);
        }
        /* Most steps are at nodes, so the other lists are served less often, and are longer. */
        for (int round = 0; round < NODE_ROUNDS; round++)
            visit_nodes(at_node, &ends, any_hit);
    }
}

void walk_meshes(walker walkers[WALKERS_IN_FLIGHT], const object_record *objects, probe_word *probes,
                 uint32_t count, bool any_hit)
{
    if (any_hit)
        walk_all(walkers, objects, probes, count, true);
    else
        walk_all(walkers, objects, probes, count, false);
}

void walk_start(walker *self, const char *block, bvh_link root, probe_word *probes, uint32_t number)
{
    self->probe = probe_at(probes, number);
    self->number = number;
    self->block = block;
    self->stack[0].bits = end_of_walk;
    self->stack[1].bits = root;
    self->stack[1 + WALKER_STACK].real = 0;
    self->top = self->stack + 2;
}

uint32_t walk_to_leaves(walker **list, walker **spare, uint32_t count)
{
    list_ends ends = {spare, list};
    for (walker **each = list; each < list + count; each++) {
        walker *self = *each;
        enlist(&ends, self, pop(self, cull_stack(self, WORD(self, PROBE_FAR).real)));
    }
    while (ends.at_node > spare)
        visit_nodes(spare, &ends, false);
    return (uint32_t)(retire(list, ends.other, &spare) - list);
}
