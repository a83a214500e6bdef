/* Lights are chosen and sampled from the origin. The density is found the way a path finds it: by tracing a
 * ray and asking the lamp that it hits. No lamp here hides a part of itself or of another. */
#include "chi_square.h"

#include "kernel/light.h"
#include "kernel/light_choice.h"
#include "kernel/sky.h"
#include "kernel/trace.h"

static const material glow = {MATERIAL_EMISSIVE, .radiance = {3, 2, 1}, .two_sided = true};
static stage lit;
static tracer scratch;
static receiver_lanes receiver;

static light_sample sample_lights(void)
{
    lane_point random = random_points();
    lane_choice choice = light_choose(&lit.compiled->lights, &receiver, 0, random);
    light_sample drawn;
    light_sample_from(lit.compiled, choice.index, &receiver.position, (lane_point){choice.random, random.y},
                      &drawn);
    lane_mask chosen = lane_greater(choice.chance, 0);
    ASSERT_LANES(chosen, choice.chance,
                 light_chance(&lit.compiled->lights, &receiver, choice.index, MASK_ALL), 1e-5, 0);
    drawn.weight = vec_select(chosen, drawn.weight, vec_all(0));
    return drawn;
}

static lane_vec draw(void *context, lane_mask *valid)
{
    (void)context;
    light_sample drawn = sample_lights();
    *valid = lane_greater(drawn.weight.x, 0);
    return drawn.direction;
}

typedef struct {
    lane_mask met;
    lane_float distance, density;
    lane_int light;
} lamp_hit;

static lamp_hit find_lamp(lane_vec direction)
{
    ray_lanes ray = {receiver.position, direction, lane_of(0), lane_of(FAR_AWAY)};
    hit_lanes hit;
    trace_rays(&scratch, &lit.compiled->shapes, &ray, LANES, TRACE_NEAREST, &hit);
    lamp_hit found = {mask_not(lane_int_equal(hit.object, NO_OBJECT)), .distance = hit.distance};
    if (mask_any(found.met)) {
        surface_lanes surface;
        surface_of_hits(lit.compiled, &ray, &hit, found.met, false, &surface);
        found.density = light_density(lit.compiled, &ray, hit.distance, &surface, found.met);
        found.light = surface.light;
    }
    return found;
}

static lane_float density(void *context, lane_vec direction)
{
    (void)context;
    const light_table *lights = &lit.compiled->lights;
    lamp_hit lamp = find_lamp(direction);
    lane_float sum = {0};
    if (mask_any(lamp.met))
        sum = lane_select(lamp.met, lamp.density * light_chance(lights, &receiver, lamp.light, lamp.met), 0);
    if (lit.environment)
        sum += sky_evaluate(&lit.compiled->sky, &direction, MASK_ALL).density *
               light_chance(lights, &receiver, lane_int_of((int32_t)lights->count - 1), MASK_ALL);
    return sum;
}

static void check_density(const char *name, light_choice_kind choice, float lowest_z)
{
    error err;
    stage_compile(&lit, BVH_SAH);
    assert_true(setup_lights(lit.compiled, &(path_settings){.light_choice = choice}, &err));
    receiver.position = vec_negate(vec_of(lit.compiled->origin));
    assert_follows_density(name, (sampled_density){draw, density, NULL, 0, lowest_z});
}

/* Each sample also weighs the radiance over the density, and reaches to just short of the lamp. */
static void check_lamp(const char *name, geometry *mesh, transform place, light_kind kind, float lowest_z)
{
    stage_add(&lit, mesh, place, &glow);
    check_density(name, LIGHT_CHOICE_POWER, lowest_z);
    assert_int_equal(lit.compiled->lights.records[0].kind, kind);
    uint32_t misses = 0;
    for (int round = 0; round < 4096 / LANES; round++) {
        light_sample drawn = sample_lights();
        lamp_hit lamp = find_lamp(drawn.direction);
        misses += LANES - mask_count(lamp.met);
        ASSERT_LANES(lamp.met, drawn.density, lamp.density, 1e-4, 0);
        ASSERT_LANES(lamp.met, drawn.weight.y * drawn.density, 2, 1e-5, 0);
        ASSERT_LANES(lamp.met, drawn.reach, lamp.distance, 2e-3, 0);
        assert_false(mask_any(lamp.met & lane_at_least(drawn.reach, lamp.distance)));
    }
    assert_true(misses <= 1);
    stage_clear(&lit);
}

/* Its cells differ widely in area. */
static void hills(double u, double v, float point[3])
{
    point[0] = (float)(2 * u * u - 1);
    point[1] = (float)(2 * v - 1);
    point[2] = 0.1F * sinf(2 * point[0] + point[1]);
}

static geometry *square(void)
{
    geometry *mesh;
    error err;
    assert_true(primitive_quad(&mesh, (float[]){-1, -1, 0}, (float[]){2, 0, 0}, (float[]){0, 2, 0}, &err));
    return mesh;
}

static void each_kind_of_lamp_follows_its_density(void **state)
{
    (void)state;
    check_lamp("parallelogram", square(), skewed_at(0, 0, 1.2F, 1), LIGHT_PARALLELOGRAM, 0.5F);
    check_lamp("small mesh", grid_mesh(2, hills), skewed_at(0, 0, 1.4F, 1), LIGHT_MESH, 0.5F);
    check_lamp("instance", grid_mesh(7, hills), skewed_at(0, 0, 2.8F, 2), LIGHT_MESH, 0.5F);
    check_lamp("sphere", NULL, placed_at(0.3F, 0, 3, 2), LIGHT_SPHERE, 0.6F);
    check_lamp("ellipsoid", NULL, skewed_at(0.2F, 0.1F, 3, 1.7F), LIGHT_SPHERE, 0.4F);
    check_lamp("ellipsoid, from inside", NULL, skewed_at(0.5F, 0.3F, 0.6F, 2), LIGHT_SPHERE, -1);
}

static void skies_follow_their_density(void **state)
{
    (void)state;
    environment source = {{1, 1, 1}, 1, NULL, 40};
    lit.environment = &source;
    check_density("even sky", LIGHT_CHOICE_POWER, -1);
    const int sizes[][2] = {{1, 1}, {7, 5}, {64, 32}};
    for (int i = 0; i < 3; i++) {
        error err;
        assert_true(image_create(&source.map, sizes[i][0], sizes[i][1], &err));
        for (size_t texel = 0; texel < image_pixel_count(source.map); texel++)
            source.map->pixels[3 * texel] = texel % 3 == 1 ? 0 : expf(random_between(0, 3));
        check_density("sky map", LIGHT_CHOICE_POWER, -1);
        for (int round = 0; round < 500; round++) {
            light_sample drawn = sample_lights();
            sky_value found = sky_evaluate(&lit.compiled->sky, &drawn.direction, MASK_ALL);
            ASSERT_LANES(MASK_ALL, drawn.density, found.density, 1e-3, 0.1);
            ASSERT_LANES(MASK_ALL, drawn.weight.x * drawn.density, found.radiance.x, 1e-3, 1);
        }
        image_release(source.map);
    }
}

static void lights_are_chosen_with_their_chances(void **state)
{
    (void)state;
    static const material bright = {MATERIAL_EMISSIVE, .radiance = {9, 9, 9}, .two_sided = true};
    lit.environment = &(environment){{1, 1, 1}, 1, NULL, 0};
    for (int i = 0; i < 24; i++) {
        transform aside = skewed_at(0, 0, 3.3F, 0.6F),
                  tilt = transform_rotation((float[]){1, 0, 0}, (i % 3 - 1) * 45);
        int column = i / 3;
        transform turn = transform_rotation((float[]){0, 1, 0}, column * 45);
        aside = transform_compose(&tilt, &aside);
        stage_add(&lit,
                  i % 4 == 0   ? NULL
                  : i % 4 == 1 ? grid_mesh(7, hills)
                               : square(),
                  transform_compose(&turn, &aside), i % 5 ? &glow : &bright);
    }
    check_density("by power", LIGHT_CHOICE_POWER, -1);
    check_density("evenly", LIGHT_CHOICE_UNIFORM, -1);
    check_density("by the tree", LIGHT_CHOICE_TREE, -1);
    assert_non_null(lit.compiled->lights.tree.nodes);
    receiver.facing = pack_facing(direction_at(lane_of(0.6F), lane_of(0.2F)));
    check_density("by the tree, for a point with a back", LIGHT_CHOICE_TREE, -1);
}

/* A lamp with no chance from a point that it lights would be missing from the picture. */
static void the_tree_gives_a_chance_to_every_lamp_that_can_be_seen(void **state)
{
    (void)state;
    static const material one_sided = {MATERIAL_EMISSIVE, .radiance = {1, 1, 1}};
    for (int i = 0; i < 200; i++) {
        float axis[3], at[3];
        lane_vec axes = random_directions(-1, 1);
        lane_vec places = vec_scale(random_directions(-1, 1), random_lanes(0, 4));
        vec_get(&axes, 0, axis);
        vec_get(&places, 0, at);
        transform turn = transform_rotation(axis, i * 7), place = skewed_at(at[0], at[1], at[2], 0.2F);
        stage_add(&lit,
                  i % 8 == 0  ? NULL
                  : i % 8 < 3 ? grid_mesh(i % 8 * 4, hills)
                              : square(),
                  transform_compose(&place, &turn), i % 5 ? &one_sided : &glow);
    }
    error err;
    stage_compile(&lit, BVH_SAH);
    assert_true(setup_lights(lit.compiled, &(path_settings){.light_choice = LIGHT_CHOICE_TREE}, &err));
    for (int round = 0; round < 200000 / LANES; round++) {
        lane_vec normal = random_directions(-1, 1);
        receiver =
            (receiver_lanes){vec_scale(random_directions(-1, 1), random_lanes(0, 6)), pack_facing(normal)};
        lane_int light = lane_truncate(random_lanes(0, 199.9F));
        light_sample drawn;
        light_sample_from(lit.compiled, light, &receiver.position, random_points(), &drawn);
        lane_mask shines =
            lane_greater(drawn.weight.x, 0) & lane_greater(vec_dot(drawn.direction, normal), 0);
        lane_float chance = light_chance(&lit.compiled->lights, &receiver, light, MASK_ALL);
        assert_false(mask_any(shines & mask_not(lane_greater(chance, 0))));
    }
}

static int clear(void **state)
{
    (void)state;
    stage_clear(&lit);
    memset(&receiver, 0, sizeof receiver);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(each_kind_of_lamp_follows_its_density, clear),
        cmocka_unit_test_teardown(skies_follow_their_density, clear),
        cmocka_unit_test_teardown(lights_are_chosen_with_their_chances, clear),
        cmocka_unit_test_teardown(the_tree_gives_a_chance_to_every_lamp_that_can_be_seen, clear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
