/* A white surface is sampled as it is, to find how much of the light from each direction leaves, and where.
 * What is missing is glass's loss. For a reflector, Sinkhorn's iteration finds the gains that make each
 * direction's total 1. It would not do for glass, whose two sides can trade gains almost freely. */
#include "kernel/energy.h"

#include "kernel/fresnel.h"
#include "kernel/sampler.h"

enum { SAMPLES = 1024, ITERATIONS = 40 };

static lane_vec direction_of_step(int step)
{
    float root = (float)step / (ENERGY_STEPS - 1), cosine = fmaxf(root * root, 1e-4f);
    return (lane_vec){lane_of(sqrtf(1 - cosine * cosine)), {0}, lane_of(cosine)};
}

/* The samples from `first` on. Their weights are their shares of the power. */
static bsdf_sample draw(const bsdf_model *model, int row, float eta, const lane_vec *out, uint32_t first)
{
    float roughness = (float)row / (ENERGY_ROWS - 1);
    bsdf_lanes bsdf = {vec_all(1), lane_of(fmaxf(roughness * roughness, LEAST_ALPHA)), .eta = lane_of(eta),
                       .metallic = lane_of(1)};
    lane_uint index = (lane_uint)lane_numbers() + first;
    bsdf_random random = {
        {unit_float(lane_reverse_bits(index)), unit_float(lane_reverse_bits(sobol_second(index)))},
        unit_float(index * 0x9e3779b9U)};
    random.direction.x += 0.5f / SAMPLES;
    random.direction.y += 0.5f / SAMPLES;
    bsdf_sample drawn = model->sample(&(bsdf_context){.energies = NULL}, &bsdf, out, &random);
    drawn.weight = vec_scale(drawn.weight, lane_select(lane_less(drawn.in.z, 0), eta * eta, 1) / SAMPLES);
    return drawn;
}

/* A step's share of cosθ d(cosθ), by the trapezoid rule over its square root. */
static float share_of_step(int step)
{
    const float last = ENERGY_STEPS - 1, total = last * last * (last * last + 1) / 4;
    return (float)(step * step * step) * (step == ENERGY_STEPS - 1 ? 0.5f : 1) / total;
}

static void fit_glass(energy_table *table, int row)
{
    for (int side = 0; side < 2; side++)
        for (int step = 0; step < ENERGY_STEPS; step++) {
            lane_vec out = direction_of_step(step);
            float eta = side ? 1 / table->ior : table->ior;
            lane_float kept = {0};
            for (uint32_t first = 0; first < SAMPLES; first += LANES)
                kept += draw(&rough_glass_model, row, eta, &out, first).weight.x;
            float loss = 1;
            FOR_EACH_LANE (lane, MASK_ALL)
                loss -= kept[lane];
            table->loss[row][side][step] = fmaxf(loss, 0);
            table->mean_loss[row][side] += share_of_step(step) * fmaxf(loss, 0);
        }
}

/* Fills one direction's row of the transfer, and its albedo. */
static void measure_reflector(int row, int step, float transfer[ENERGY_STEPS], float albedo[2])
{
    lane_vec out = direction_of_step(step);
    for (uint32_t first = 0; first < SAMPLES; first += LANES) {
        bsdf_sample drawn = draw(&glossy_model, row, 1, &out, first);
        lane_float power = drawn.weight.x, edge = schlick_weight(0.5f * vec_length(vec_add(out, drawn.in)));
        table_place place = energy_place(drawn.in.z, ENERGY_STEPS);
        FOR_EACH_LANE (lane, lane_greater(power, 0)) {
            transfer[place.index[lane]] += power[lane] * (1 - place.share[lane]);
            transfer[place.index[lane] + 1] += power[lane] * place.share[lane];
            albedo[0] += power[lane] * (1 - edge[lane]);
            albedo[1] += power[lane] * edge[lane];
        }
    }
}

static void fit_reflector(energy_table *table, int row)
{
    float transfer[ENERGY_STEPS][ENERGY_STEPS] = {{0}}, *gains = table->gain[row];
    for (int step = 0; step < ENERGY_STEPS; step++) {
        measure_reflector(row, step, transfer[step], table->albedo[row][step]);
        for (int term = 0; term < 2; term++)
            table->mean_albedo[row][term] += share_of_step(step) * table->albedo[row][step][term];
        gains[step] = 1;
    }
    for (int iteration = 0; iteration < ITERATIONS; iteration++)
        for (int i = 0; i < ENERGY_STEPS; i++) {
            float total = 0;
            for (int j = 0; j < ENERGY_STEPS; j++)
                total += transfer[i][j] * gains[j];
            gains[i] = sqrtf(gains[i] / fmaxf(total, 1e-3f));
        }
}

void energy_fit(material_table *materials)
{
    for (uint32_t i = 0; i < materials->energy_count; i++) {
        energy_table *table = &materials->energies[i];
        for (uint32_t rows = table->wanted_rows & ~table->fitted_rows; rows; rows &= rows - 1)
            (table->ior > 0 ? fit_glass : fit_reflector)(table, __builtin_ctz(rows));
        table->fitted_rows |= table->wanted_rows;
    }
}
