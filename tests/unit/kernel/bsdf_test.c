#include "chi_square.h"

#include "kernel/energy.h"
#include "kernel/sampler.h"

static const float indices[] = {0, 1.5F, 2.4F, 1.05F};
enum { TABLES = sizeof indices / sizeof *indices };
static energy_table energies[TABLES];

typedef struct {
    const char *name;
    const bsdf_model *model;
    float cosine, roughness, metallic;
    int table; /* of glass */
    bool is_inside;
    hemisphere_kind hemisphere;
} surface_case;

static const surface_case cases[] = {
    {"diffuse", &diffuse_model, .cosine = 0.7F},
    {"diffuse, sampled evenly", &diffuse_model, 0.7F, .hemisphere = HEMISPHERE_UNIFORM},
    {"metal", &glossy_model, 0.8F, 0.35F, .metallic = 1},
    {"metal, grazed", &glossy_model, 0.1F, 0.6F, .metallic = 1},
    {"metal, rough and head-on", &glossy_model, 1, 1, .metallic = 1},
    {"coat", &glossy_model, 0.6F, 0.4F, .metallic = 0},
    {"coat, grazed", &glossy_model, 0.1F, 0.8F, .metallic = 0},
    {"half metal", &glossy_model, 0.5F, 0.5F, .metallic = 0.5F},
    {"glass", &rough_glass_model, 0.6F, 0.6F, .table = 1},
    {"glass, grazed", &rough_glass_model, 0.1F, 0.6F, .table = 1},
    {"glass, from inside", &rough_glass_model, 0.8F, 0.5F, .table = 1, .is_inside = true},
    {"glass, past the critical angle", &rough_glass_model, 0.4F, 0.5F, .table = 1, .is_inside = true},
    {"diamond, rough", &rough_glass_model, 0.9F, 1, .table = 2},
    {"diamond, rough and from inside", &rough_glass_model, 1, 1, .table = 2, .is_inside = true},
};
enum { CASE_COUNT = sizeof cases / sizeof *cases };

typedef struct {
    const bsdf_model *model;
    bsdf_context context;
    bsdf_lanes bsdf;
    lane_vec out;
} surface_point;

/* Its red is white. */
static surface_point point_of(surface_case source)
{
    float ior = source.table ? indices[source.table] : 1.5F;
    energies[source.table].ior = indices[source.table];
    energies[source.table].wanted_rows |=
        3U << (int)fminf(source.roughness * (ENERGY_ROWS - 1), ENERGY_ROWS - 2);
    energy_fit(&(material_table){.energies = energies, .energy_count = TABLES});
    return (surface_point){source.model,
                           {energies, source.hemisphere},
                           {vec_of((float[]){1, 0.5F, 0}), lane_of(source.roughness * source.roughness),
                            .eta = lane_of(source.is_inside ? 1 / ior : ior),
                            .metallic = lane_of(source.metallic),
                            .energy = lane_int_of(2 * source.table + source.is_inside)},
                           direction_at(lane_of(source.cosine), lane_of(0.1F))};
}

static bsdf_value evaluate(const surface_point *at, lane_vec in)
{
    return at->model->evaluate(&at->context, &at->bsdf, &at->out, &in);
}

static bsdf_sample sample(const surface_point *at, lane_point direction, lane_float lobe)
{
    return at->model->sample(&at->context, &at->bsdf, &at->out, &(bsdf_random){direction, lobe});
}

static bsdf_sample sample_at_random(const surface_point *at)
{
    lane_point direction = random_points();
    return sample(at, direction, random_lanes(0, 1));
}

static lane_vec draw(void *context, lane_mask *valid)
{
    bsdf_sample drawn = sample_at_random(context);
    *valid = lane_greater(drawn.weight.x, 0);
    return drawn.in;
}

static lane_float density(void *context, lane_vec in)
{
    return evaluate(context, in).density;
}

static void samples_follow_their_density(void **state)
{
    (void)state;
    for (int i = 0; i < CASE_COUNT; i++) {
        surface_point at = point_of(cases[i]);
        assert_follows_density(cases[i].name, (sampled_density){draw, density, &at, 0, -1});
    }
}

static void a_sample_weighs_its_value_over_its_density(void **state)
{
    (void)state;
    for (int i = 0; i < CASE_COUNT; i++) {
        surface_point at = point_of(cases[i]);
        for (int round = 0; round < 500; round++) {
            bsdf_sample drawn = sample_at_random(&at);
            bsdf_value found = evaluate(&at, drawn.in);
            lane_mask valid = lane_greater(drawn.weight.x, 0);
            ASSERT_LANES(valid, drawn.density, found.density, 1e-4, 0);
            ASSERT_LANES(valid, drawn.weight.x * drawn.density, found.value.x, 1e-4, 0);
            ASSERT_LANES(valid, drawn.weight.y * drawn.density, found.value.y, 1e-4, 0);
        }
    }
}

/* At the critical angle Fresnel's term has an infinite slope, which magnifies the rounding of 1 / η. */
static lane_mask is_near_critical(const surface_point *at, lane_vec in)
{
    lane_vec facet = vec_normalize(vec_along(at->out, in, lane_select(lane_less(in.z, 0), at->bsdf.eta, 1)));
    return lane_less(lane_abs(lane_square(vec_dot(at->out, facet)) + lane_square(at->bsdf.eta) - 1), 1e-3F);
}

/* f(out, in) = f(in, out), and across a boundary η² f(out, in) = f(in, out). */
static void surfaces_are_reciprocal(void **state)
{
    (void)state;
    for (int i = 0; i < CASE_COUNT; i++)
        for (int round = 0; round < 500; round++) {
            surface_case other_side = cases[i];
            bool crosses = cases[i].model->transmits && round % 2;
            other_side.is_inside ^= crosses;
            surface_point there = point_of(cases[i]), back = point_of(other_side);
            there.out = random_directions(0.01F, 1);
            back.out = random_directions(0.01F, 1);
            lane_vec flip = {lane_of(1), lane_of(1), lane_of(crosses ? -1 : 1)};
            lane_float scale = crosses ? lane_square(there.bsdf.eta) : lane_of(1);
            lane_color forward =
                vec_scale(evaluate(&there, vec_mul(back.out, flip)).value, scale / back.out.z);
            lane_color backward = vec_scale(evaluate(&back, vec_mul(there.out, flip)).value, 1 / there.out.z);
            lane_mask steady = mask_not(is_near_critical(&there, vec_mul(back.out, flip)) |
                                        is_near_critical(&back, vec_mul(there.out, flip)));
            ASSERT_LANES(steady, forward.x, backward.x, 1e-3, 0.01);
            ASSERT_LANES(steady, forward.y, backward.y, 1e-3, 0.01);
        }
}

/* A white surface sends on all the power that it gets, and no sample carries much more than its share. */
static void assert_keeps_energy(surface_case source)
{
    enum { SAMPLES = 8192 };
    surface_point at = point_of(source);
    at.bsdf.color = vec_all(1);
    double sum = 0, squares = 0;
    for (uint32_t first = 0; first < SAMPLES; first += LANES) {
        sample_id id = sample_id_of(0, lane_uint_of(0U), (lane_uint)lane_numbers() + first);
        lane_float lobe = (lane_to_float(lane_numbers()) + (float)first + 0.5F) / SAMPLES;
        bsdf_sample drawn = sample(&at, sample_2d(SAMPLER_SOBOL, &id, 0), lobe);
        lane_float power =
            drawn.weight.x * lane_select(lane_less(drawn.in.z, 0), lane_square(at.bsdf.eta), 1);
        FOR_EACH_LANE (lane, MASK_ALL) {
            sum += power[lane] / SAMPLES;
            squares += power[lane] * power[lane] / SAMPLES;
        }
    }
    if (!(fabs(sum - 1) < 0.02 && squares < 4))
        fail_msg("%s %d of roughness %g, at a cosine of %g: weights have the mean %g and the mean square %g",
                 source.name, source.table, (double)source.roughness, (double)source.cosine, sum, squares);
}

static void white_surfaces_keep_their_energy(void **state)
{
    (void)state;
    const float roughnesses[] = {0.05F, 0.2F, 0.45F, 0.7F, 1}, cosines[] = {0.05F, 0.3F, 0.7F, 1};
    for (int i = 0; i < 5 * 4; i++) {
        float roughness = roughnesses[i / 4], cosine = cosines[i % 4];
        assert_keeps_energy((surface_case){"metal", &glossy_model, cosine, roughness, .metallic = 1});
        assert_keeps_energy((surface_case){"half metal", &glossy_model, cosine, roughness, .metallic = 0.5F});
        assert_keeps_energy((surface_case){"coat", &glossy_model, cosine, roughness, .metallic = 0});
        for (int side = 2; side < 2 * TABLES; side++)
            assert_keeps_energy((surface_case){"glass", &rough_glass_model, cosine, roughness,
                                               .table = side / 2, .is_inside = side % 2});
    }
}

/* Fresnel's sine and tangent laws. */
static double reflectance(double incident, double refracted)
{
    double difference = incident - refracted, sum = incident + refracted;
    return (pow(sin(difference) / sin(sum), 2) + pow(tan(difference) / tan(sum), 2)) / 2;
}

static void smooth_glass_follows_snell_and_fresnel(void **state)
{
    (void)state;
    for (int i = 0; i < 2 * 89; i++) {
        int degrees = 1 + i / 2;
        double angle = degrees * M_PI / 180;
        surface_point at =
            point_of((surface_case){"", &glass_model, (float)cos(angle), .table = 1, .is_inside = i % 2});
        float eta = at.bsdf.eta[0];
        bool is_total = sin(angle) >= eta;
        float share = is_total ? 1 : (float)reflectance(angle, asin(sin(angle) / eta));
        bsdf_sample reflected = sample(&at, random_points(), lane_of(share - 1e-4F));
        ASSERT_LANES(MASK_ALL, vec_length(vec_add(reflected.in, at.out)), 2 * at.out.z, 1e-6, 1);
        ASSERT_LANES(MASK_ALL, reflected.in.z, at.out.z, 0, 0);
        ASSERT_LANES(MASK_ALL, reflected.weight.y, 1, 0, 0);
        if (is_total)
            continue;
        bsdf_sample refracted = sample(&at, random_points(), lane_of(share + 1e-4F));
        ASSERT_LANES(MASK_ALL, refracted.in.x * eta, -at.out.x, 1e-6, 1);
        ASSERT_LANES(MASK_ALL, refracted.in.y * eta, -at.out.y, 1e-6, 1);
        ASSERT_LANES(MASK_ALL, refracted.in.z, (float)-cos(asin(sin(angle) / eta)), 1e-5, 1);
        ASSERT_LANES(MASK_ALL, refracted.weight.y, 0.5F / (eta * eta), 1e-6, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_follow_their_density),
        cmocka_unit_test(a_sample_weighs_its_value_over_its_density),
        cmocka_unit_test(surfaces_are_reciprocal),
        cmocka_unit_test(white_surfaces_keep_their_energy),
        cmocka_unit_test(smooth_glass_follows_snell_and_fresnel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
