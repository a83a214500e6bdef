#include "kernel/walk.h"

/* Here the lanes are a node's children, or a leaf's triangles. */
#if KERNEL_LANES > 8
#define LANES 8
#endif
#include "kernel/queue.h"
#include "kernel/triangle.h"

/* Lies at the bottom of every stack. */
static const bvh_link end_of_walk = BVH_COUNT_MASK;

#define WORD(self, row) ((self)->probe[(size_t)(row)*KERNEL_LANES])
#define REAL(self, row) lane_of(WORD(self, row).real)
#define VECTOR(self, row) ((lane_vec){REAL(self, row), REAL(self, (row) + 1), REAL(self, (row) + 2)})

LANE_INLINE void pop(walker *self)
{
    self->link = self->links[--self->height];
    const char *next = bvh_follow(self->block, self->link);
    for (size_t line = 0; line < sizeof(bvh_node); line += 64)
        __builtin_prefetch(next + line);
}

/* Appends the lanes of `mask` to a stack, and returns its new height. */
LANE_INLINE uint32_t push(walker *self, uint32_t height, lane_mask mask, lane_int links, lane_float distances)
{
#if LANES == 8
#if defined(__AVX512VL__)
    __mmask8 chosen = _mm256_movepi32_mask((__m256i)mask);
    links = (lane_int)_mm256_mask_compress_epi32((__m256i)links, chosen, (__m256i)links);
    distances = _mm256_mask_compress_ps(distances, chosen, distances);
#else
    uint32_t numbers = _pext_u32(0x76543210, _pdep_u32(mask_bits(mask), 0x11111111) * 15);
    lane_int source = lane_int_of((int32_t)numbers) >> 4 * lane_numbers();
    links = lane_permute(links, source);
    distances = (lane_float)lane_permute((lane_int)distances, source);
#endif
    memcpy(&self->links[height], &links, sizeof links);
    memcpy(&self->distances[height], &distances, sizeof distances);
    return height + mask_count(mask);
#else
    for (int lane = 0; lane < LANES; lane++) {
        self->links[height] = (bvh_link)links[lane];
        self->distances[height] = distances[lane];
        height -= (uint32_t)mask[lane];
    }
    return height;
#endif
}

/* Where the ray enters and leaves the boxes of the children from `first` on. */
LANE_INLINE void meet_boxes(const walker *self, const bvh_node *parent, int first, lane_float *entry,
                            lane_float *exit)
{
    *entry = REAL(self, PROBE_NEAR);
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
LANE_INLINE void visit_node(walker *self)
{
    const bvh_node *parent = bvh_follow(self->block, self->link);
    uint32_t order = parent->orders[WORD(self, PROBE_OCTANT).bits];
#if LANES == 8
    lane_float entry, exit;
    meet_boxes(self, parent, 0, &entry, &exit);
    lane_int source = lane_int_of((int32_t)order) >> 4 * lane_numbers();
    self->height = push(self, self->height, lane_permute(lane_at_most(entry, exit), source),
                        lane_permute((lane_int)lane_load(parent->children), source),
                        (lane_float)lane_permute((lane_int)entry, source));
#else
    float entries[BVH_WIDTH];
    uint32_t met = 0, height = self->height;
    for (int first = 0; first < BVH_WIDTH; first += LANES) {
        lane_float entry, exit;
        meet_boxes(self, parent, first, &entry, &exit);
        memcpy(&entries[first], &entry, sizeof entry);
        met |= mask_bits(lane_at_most(entry, exit)) << first;
    }
#pragma GCC unroll 8
    for (int i = 0; i < BVH_WIDTH; i++) {
        uint32_t child = order >> 4 * i & 7;
        self->links[height] = parent->children[child];
        self->distances[height] = entries[child];
        height += met >> child & 1;
    }
    self->height = height;
#endif
    pop(self);
}

/* Drops from the stack what lies beyond the nearest hit. */
LANE_INLINE void cull_stack(walker *self, float far)
{
    uint32_t kept = 1, first = 1, height = self->height;
    do {
        lane_float distances = lane_load(&self->distances[first]);
        lane_int links = (lane_int)lane_load(&self->links[first]);
        kept = push(self, kept, mask_first(height - first) & lane_at_most(distances, far), links, distances);
        first += LANES;
    } while (first < height);
    self->height = kept;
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
    lane_float distance = meet_triangle(corners, VECTOR(self, PROBE_ORIGIN), VECTOR(self, PROBE_SHEAR));
    lane_mask counts = mask_first((uint32_t)(count - first)) & lane_greater(distance, REAL(self, PROBE_NEAR));
    return lane_select(counts, distance, INFINITY);
}

LANE_INLINE void visit_leaf(walker *self, bool any_hit)
{
    const float *leaf = bvh_follow(self->block, self->link);
    size_t count = self->link & BVH_COUNT_MASK, first = 0;
    float far = WORD(self, PROBE_FAR).real;
    do {
        lane_float distances = meet_triangles(self, leaf, count, first);
        float nearest = lane_least(distances);
        uint32_t place = (uint32_t)first + (uint32_t)__builtin_ctz(mask_bits(lane_equal(distances, nearest)));
        uint32_t closer = -(uint32_t)(nearest < far);
        WORD(self, PROBE_LEAF).bits ^= (WORD(self, PROBE_LEAF).bits ^ self->link) & closer;
        WORD(self, PROBE_PLACE).bits ^= (WORD(self, PROBE_PLACE).bits ^ place) & closer;
        far = nearest < far ? nearest : far;
        if (any_hit)
            self->height ^= (self->height ^ 1) & closer;
        first += LANES;
    } while (LANES < BVH_WIDTH && first < count);
    WORD(self, PROBE_FAR).real = far;
    if (!any_hit)
        cull_stack(self, far);
    pop(self);
}

LANE_INLINE void start(walker *self, const char *block, bvh_link root, probe_word *probes, uint32_t number)
{
    self->probe =
        probes + (size_t)(number / KERNEL_LANES) * PROBE_ROWS * KERNEL_LANES + number % KERNEL_LANES;
    self->number = number;
    self->block = block;
    self->link = root;
    self->links[0] = end_of_walk;
    self->height = 1;
}

typedef struct {
    walker **at_node, **at_leaf, **idle;
} list_ends;

/* Writes to every list, and advances the right one. */
LANE_INLINE void enlist(list_ends *ends, walker *self)
{
    bool at_node = (self->link & BVH_COUNT_MASK) == 0, finished = self->link == end_of_walk;
    *ends->at_node = *ends->at_leaf = *ends->idle = self;
    ends->at_node += at_node;
    ends->idle += finished;
    ends->at_leaf += 1 - at_node - finished;
}

LANE_INLINE void walk_all(walker *walkers, const object_record *objects, probe_word *probes, uint32_t count,
                          bool any_hit)
{
    walker *at_node[WALKERS_IN_FLIGHT + 1], *at_leaf[WALKERS_IN_FLIGHT + 1], *idle[WALKERS_IN_FLIGHT + 1];
    list_ends ends = {at_node, at_leaf, idle};
    for (int i = 0; i < WALKERS_IN_FLIGHT; i++)
        *ends.idle++ = &walkers[i];
    for (uint32_t next = 0; next < count || ends.idle < idle + WALKERS_IN_FLIGHT;) {
        /* Leaves are taken first and in bulk: they have had a whole round of nodes to arrive in the cache. */
        walker **end = ends.at_leaf;
        ends.at_leaf = at_leaf;
        for (walker **each = at_leaf; each < end; each++) {
            walker *self = *each;
            visit_leaf(self, any_hit);
            enlist(&ends, self);
        }
        while (next < count && ends.idle > idle) {
            walker *self = *--ends.idle;
            start(self, NULL, 0, probes, next++);
            const object_record *object = &objects[WORD(self, PROBE_OBJECT).bits];
            self->block = object->block;
            self->link = object->root;
            enlist(&ends, self);
        }
        end = ends.at_node;
        ends.at_node = at_node;
        for (walker **each = at_node; each < end; each++) {
            walker *self = *each;
            visit_node(self);
            enlist(&ends, self);
        }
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
    start(self, block, root, probes, number);
    self->links[1] = root;
    self->distances[1] = 0;
    self->height = 2;
}

uint32_t walk_to_leaves(walker **list, walker **spare, uint32_t count)
{
    walker **at_node = spare, **at_leaf = list;
    for (walker **each = list, **end = list + count; each < end; end = at_node, each = at_node = spare) {
        bool resuming = each == list;
        for (; each < end; each++) {
            walker *self = *each;
            if (resuming) {
                cull_stack(self, WORD(self, PROBE_FAR).real);
                pop(self);
            } else {
                visit_node(self);
            }
            bool is_node = (self->link & BVH_COUNT_MASK) == 0;
            *at_node = *at_leaf = self;
            at_node += is_node;
            at_leaf += !is_node & (self->link != end_of_walk);
        }
    }
    return (uint32_t)(at_leaf - list);
}
