/* Roulette and splitting by what a path is expected to add (Vorba and Křivánek 2016, "Adjoint-driven Russian
 * roulette and splitting"; Rath et al. 2022, "EARS: efficiency-aware Russian roulette and splitting"). */
#pragma once

#include "kernel/shading.h"

/* The mean number of rays to send on: a chance of survival, or a power of two within the path's budget. */
lane_float adaptive_branches(wave *self, const shading *at, lane_mask mask) PER_ISA(adaptive_branches);

/* Enters points in the batch's log. `going_on` is the throughput after roulette. */
void adaptive_log_points(wave *self, const shading *at, const lane_color *going_on, lane_mask survivors,
                         lane_mask mask) PER_ISA(adaptive_log_points);

/* Moves what the bounce has gathered from the batch's results to its log. */
void adaptive_log_bounce(wave *self) PER_ISA(adaptive_log_bounce);
