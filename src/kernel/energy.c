/* A white surface without gains is sampled, to find how much of the light from each direction leaves in each
 * other one. Sinkhorn's iteration then finds the gains that make each direction's total 1. */
#include "kernel/energy.h"

#include "kernel/fresnel.h"
#include "kernel/sampler.h"

enum { DIRECTIONS = 2 * ENERGY_STEPS, SAMPLES = 1024, ITERATIONS = 40 };

static float cosine_of_step(int step)
{
    float root = (float)step / (ENERGY_STEPS - 1);
    return fmaxf(root * root, 1e-4f);
}

/* Fills one direction's row of the transfer, and its albedo. */
static void measure(energy_table *table, int row, int direction, float transfer[DIRECTIONS])
{
    int side = direction / ENERGY_STEPS, step = direction % ENERGY_STEPS;
    float roughness = (float)row / (ENERGY_ROWS - 1), cosine = cosine_of_step(step);
    bool is_glass = table->ior > 0;
    float eta = !is_glass ? 1 : side ? 1 / table->ior : table->ior;
    bsdf_lanes bsdf = {vec_all(1), lane_of(fmaxf(roughness * roughness, LEAST_ALPHA)), .eta = lane_of(eta),
                       .metallic = lane_of(1)};
    bsdf_context context = {.energies = NULL};
    lane_vec out = {lane_of(sqrtf(1 - cosine * cosine)), {0}, lane_of(cosine)};
    float *albedo = table->albedo[row][step];
    for (uint32_t first = 0; first < SAMPLES; first += LANES) {
        lane_uint index = (lane_uint)lane_numbers() + first;
        bsdf_random random = {
            {unit_float(lane_reverse_bits(index)), unit_float(lane_reverse_bits(sobol_second(index)))},
            unit_float(index * 0x9e3779b9U)};
        random.direction.x += 0.5f / SAMPLES;
        random.direction.y += 0.5f / SAMPLES;
        bsdf_sample drawn =
            (is_glass ? &rough_glass_model : &glossy_model)->sample(&context, &bsdf, &out, &random);
        lane_mask crosses = lane_less(drawn.in.z, 0);
        lane_float power = drawn.weight.x * lane_select(crosses, eta * eta, 1) * (1.0f / SAMPLES);
        lane_float edge = schlick_weight(0.5f * vec_length(vec_add(out, drawn.in)));
        table_place place = energy_place(lane_abs(drawn.in.z), ENERGY_STEPS);
        place.index += lane_int_select(crosses, 1 - side, side) * ENERGY_STEPS;
        FOR_EACH_LANE (lane, lane_greater(power, 0)) {
            transfer[place.index[lane]] += power[lane] * (1 - place.share[lane]);
            transfer[place.index[lane] + 1] += power[lane] * place.share[lane];
            albedo[0] += power[lane] * (1 - edge[lane]);
            albedo[1] += power[lane] * edge[lane];
        }
    }
}

static void average_albedo(energy_table *table, int row)
{
    for (int term = 0; term < 2; term++) {
        float sum = 0, total_weight = 0;
        for (int step = 0; step < ENERGY_STEPS; step++) {
            /* cosθ d(cosθ), by the trapezoid rule over its square root */
            float weight = (float)(step * step * step) * (step == ENERGY_STEPS - 1 ? 0.5f : 1);
            sum += weight * table->albedo[row][step][term];
            total_weight += weight;
        }
        table->mean_albedo[row][term] = sum / total_weight;
    }
}

static void fit_row(energy_table *table, int row)
{
    int directions = table->ior > 0 ? DIRECTIONS : ENERGY_STEPS;
    float transfer[DIRECTIONS][DIRECTIONS] = {{0}}, gains[DIRECTIONS];
    for (int i = 0; i < directions; i++) {
        measure(table, row, i, transfer[i]);
        gains[i] = 1;
    }
    average_albedo(table, row);
    for (int iteration = 0; iteration < ITERATIONS; iteration++)
        for (int i = 0; i < directions; i++) {
            float total = 0;
            for (int j = 0; j < directions; j++)
                total += transfer[i][j] * gains[j];
            gains[i] = sqrtf(gains[i] / fmaxf(total, 1e-3f));
        }
    for (int i = 0; i < DIRECTIONS; i++)
        table->gain[row][i / ENERGY_STEPS][i % ENERGY_STEPS] = gains[i % directions];
}

void energy_fit(material_table *materials)
{
    for (uint32_t i = 0; i < materials->energy_count; i++) {
        energy_table *table = &materials->energies[i];
        for (uint32_t rows = table->wanted_rows & ~table->fitted_rows; rows; rows &= rows - 1)
            fit_row(table, __builtin_ctz(rows));
        table->fitted_rows |= table->wanted_rows;
    }
}
