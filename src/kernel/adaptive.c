#include "kernel/adaptive.h"

/* The cache is only a guess, so no path is all but certain to end, or worth a crowd. */
static const float least_branches = 0.05f, most_branches = 8;

/* From here on every path has some chance of ending, whatever the cache says. */
enum { LONG_PATH = 32 };

/* Which of six ways a direction mostly points. */
LANE_INLINE lane_uint main_axis(lane_vec direction)
{
    lane_vec size = vec_abs(direction);
    lane_mask is_x = lane_at_least(size.x, lane_max(size.y, size.z)), is_y = lane_at_least(size.y, size.z);
    lane_float along = lane_select(is_x, direction.x, lane_select(is_y, direction.y, direction.z));
    return (lane_uint)lane_int_select(is_x, 0, lane_int_select(is_y, 2, 4)) | (lane_uint)along >> 31;
}

/* A cell's side is a power of two that looks about the same size from the camera, wherever it is. */
static lane_int cell_of(const wave *self, const shading *at)
{
    const render_setup *setup = self->setup;
    lane_vec position = at->vertex->origin;
    lane_float picture_height = lane_of(setup->view.ortho_height);
    if (setup->view.ortho_height <= 0)
        picture_height =
            setup->film_height * vec_length(vec_sub(position, vec_of(setup->view.to_world.columns[3])));
    lane_uint exponent = (lane_uint)(picture_height * setup->roulette.cell_angle) & 0x7f800000U;
    lane_vec steps = vec_scale(position, (lane_float)(0x7f000000U - exponent));
    bool is_sharp = !at->model->evaluate;
    lane_uint key = exponent + main_axis(is_sharp ? at->vertex->out : at->vertex->normal) +
                    (is_sharp ? 8U : 0U) + (self->depth == 1 ? 16U : 0U);
    key = key * 0x9e3779b1U + (lane_uint)lane_truncate(lane_round(steps.x - 0.37f)) * 0x85ebca77U +
          (lane_uint)lane_truncate(lane_round(steps.y - 0.37f)) * 0xc2b2ae3dU +
          (lane_uint)lane_truncate(lane_round(steps.z - 0.37f)) * 0x27d4eb2fU;
    /* What the camera sees has the upper half of the table to itself. */
    int bits = setup->roulette.bits - 1;
    return (lane_int)(lane_hash(key) >> (32 - bits) | (self->depth == 1 ? 1U << bits : 0U));
}

lane_float adaptive_branches(wave *self, const shading *at, lane_mask mask)
{
    const path_lanes *path = at->path;
    lane_records cells = records_at(self->setup->roulette.cells, cell_of(self, at), mask);
    lane_quad importance, learned = FETCH(&cells, roulette_cell, worth);
    if (self->depth == 1) {
        importance = FETCH(&cells, roulette_cell, importance);
        LANES_STORE(self->importances, path->slot, &importance, mask);
    } else {
        LANES_LOAD(self->importances, path->slot, &importance, mask);
    }
    /* Ending a path adds variance by all that it would return. Splitting takes away only what varies. */
    lane_float squared =
        vec_dot(vec_mul(vec_mul(path->throughput, path->throughput), importance.xyz), learned.xyz);
    squared = lane_select(lane_less(squared, 1), squared, lane_max(squared * learned.w, 1));
    lane_float most = at->model->evaluate ? lane_to_float(path->budget) : lane_of(1);
    if (self->depth >= LONG_PATH)
        most = lane_of(0.95f);
    /* Chance itself adds noise, so a mean near 1 or above is rounded: to a power of two, as Sobol's points
     * like. */
    lane_float branches = lane_min(lane_sqrt(squared), most_branches);
    lane_float rounded = (lane_float)((lane_uint)(branches * 1.41421356f) & 0x7f800000U);
    branches = lane_clamp(lane_select(lane_less(rounded, 1), branches, rounded), least_branches, most);
    return plays_roulette(self) ? branches : lane_max(branches, 1);
}

void adaptive_log_points(wave *self, const shading *at, const lane_color *going_on, lane_mask survivors,
                         lane_mask mask)
{
    if (self->depth > PILOT_DEPTH)
        return;
    lane_int cell = cell_of(self, at);
    lane_color throughput = vec_select(survivors, *going_on, vec_all(0));
    FOR_EACH_LANE (lane, mask) {
        pilot_point *point = &self->batch->log->points[self->depth - 1][at->path->slot[lane]];
        vec_get(&throughput, lane, point->throughput);
        point->cell = (uint32_t)cell[lane];
        point->is_sharp = !at->model->evaluate;
        point->rays = 1 + (at->model->evaluate ? light_choice_rounds(&self->compiled->lights) : 0);
    }
}

void adaptive_log_bounce(wave *self)
{
    sample_batch *batch = self->batch;
    pilot_point *row = batch->log->points[self->depth > PILOT_DEPTH ? PILOT_DEPTH : self->depth - 1];
    for (uint32_t slot = 0; slot < batch->count; slot++)
        for (int channel = 0; channel < 3; channel++) {
            row[slot].gathered[channel] += batch->radiance[slot][channel];
            batch->radiance[slot][channel] = 0;
        }
}
