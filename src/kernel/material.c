#include "kernel/material.h"

#include "kernel/fresnel.h"
#include "kernel/lane_fetch.h"

/* The records that some lanes have hit, and where. */
typedef struct {
    const material_table *materials;
    lane_records records;
    lane_int record;
    const texture_place *place;
    lane_mask mask;
} material_hit;

#define COLOR_OF(hit, field, map)                                                                            \
    textured_color((hit)->materials, (hit)->record, map, (hit)->place, (hit)->mask,                          \
                   FETCH(&(hit)->records, material_record, field).xyz)

LANE_INLINE void find_material(material_hit *hit, const material_table *materials, lane_int record,
                               const texture_place *place, lane_mask mask)
{
    hit->materials = materials;
    hit->records = records_at(materials->records, record, mask);
    hit->record = record;
    hit->place = place;
    hit->mask = mask;
}

LANE_INLINE lane_float number_of(const material_hit *hit, material_map map, lane_float plain)
{
    return textured_number(hit->materials, hit->record, map, hit->place, hit->mask, plain);
}

static lane_float opacity_of(const material_hit *hit)
{
    lane_quad fields = FETCH(&hit->records, material_record, threshold);
    lane_float opacity = number_of(hit, MAP_OPACITY, fields.xyz.z), cutoff = fields.w;
    return lane_select(lane_greater(cutoff, 0), lane_select(lane_less(opacity, cutoff), 0, 1), opacity);
}

static lane_int pick_from_mix(const material_table *materials, lane_int record, lane_float random,
                              lane_mask mask)
{
    while (mask_any(mask)) {
        lane_records records = records_at(materials->records, record, mask);
        mask &= lane_at_least(random, FETCH(&records, material_record, threshold).xyz.x);
        record = lane_int_select(mask, record + 1, record);
    }
    return record;
}

/* Phong's two colours, as light really behaves: one of them is picked, by its brightness. */
static void resolve_diffuse_and_mirror(const material_hit *hit, lane_float random, scattering_lanes *result)
{
    lane_mask mask = lane_int_equal(result->kind, BSDF_DIFFUSE_AND_MIRROR);
    lane_color diffuse = result->bsdf.color, specular = COLOR_OF(hit, specular, MAP_SPECULAR);
    lane_float mirror_share = vec_largest(specular), diffuse_share = vec_largest(diffuse);
    lane_mask mirrors = lane_less(random * (mirror_share + diffuse_share), mirror_share);
    lane_float weight = (mirror_share + diffuse_share) /
                        lane_max(lane_select(mirrors, mirror_share, diffuse_share), 1e-30f) /
                        lane_max(vec_largest(vec_add(diffuse, specular)), 1);
    result->bsdf.color = vec_select(mask, vec_scale(vec_select(mirrors, specular, diffuse), weight), diffuse);
    result->kind = lane_int_select(mask, lane_int_select(mirrors, BSDF_MIRROR, BSDF_DIFFUSE), result->kind);
}

/* glTF's model is metal, glass and coated base in given shares. Glass is picked by its share; the other two
 * are one model. */
static void resolve_principled(const material_hit *hit, lane_float random, scattering_lanes *result)
{
    lane_mask mask = lane_int_equal(result->kind, BSDF_PRINCIPLED);
    bsdf_lanes *bsdf = &result->bsdf;
    lane_float roughness = number_of(hit, MAP_ROUGHNESS, lane_of(-1));
    lane_float alpha = lane_select(lane_less(roughness, 0), bsdf->alpha, roughness * roughness);
    lane_float metallic = number_of(hit, MAP_METALLIC, bsdf->metallic);
    lane_float glass_share =
        (1 - metallic) * number_of(hit, MAP_TRANSMISSION, FETCH(&hit->records, material_record, specular).w);

    lane_mask is_glass = lane_less(random, glass_share), is_sharp = lane_less(alpha, LEAST_ALPHA);
    lane_mask is_thin = lane_int_equal((lane_int)FETCH(&hit->records, material_record, ambient).w, 1);
    lane_mask is_clear = is_sharp | lane_at_most(lane_abs(bsdf->eta - 1), LEAST_INDEX_STEP);
    lane_int glass =
        lane_int_select(is_thin, BSDF_PANE, lane_int_select(is_clear, BSDF_GLASS, BSDF_ROUGH_GLASS));
    metallic = lane_select(is_glass, 0, lane_min(metallic / (1 - glass_share), 1));
    lane_mask is_metal = lane_equal(metallic, 1);
    lane_int opaque = lane_int_select(is_metal & is_sharp, BSDF_MIRROR, BSDF_GLOSSY);

    result->kind = lane_int_select(mask, lane_int_select(is_glass, glass, opaque), result->kind);
    bsdf->alpha = lane_select(
        mask, lane_select(is_glass | is_metal, alpha, lane_max(alpha, LEAST_COAT_ALPHA)), bsdf->alpha);
    bsdf->metallic = lane_select(mask, metallic, bsdf->metallic);
}

/* Light bounces to and fro between a pane's two faces, and all of it leaves by one or the other. */
static void resolve_panes(lane_float cosine, scattering_lanes *result)
{
    lane_mask panes = lane_int_equal(result->kind, BSDF_PANE);
    lane_float one_face =
        fresnel_dielectric(lane_max(lane_abs(cosine), 1e-10f), result->bsdf.eta).reflectance;
    result->pass_chance = lane_select(panes, (1 - one_face) / (1 + one_face), 0);
    result->pass_color = vec_select(panes, result->bsdf.color, vec_all(1));
    result->kind = lane_int_select(panes, BSDF_MIRROR, result->kind);
    result->bsdf.color = vec_select(panes, vec_all(1), result->bsdf.color);
}

static void resolve_opacity(const material_hit *hit, scattering_lanes *result)
{
    lane_float opacity = opacity_of(hit), through_pane = opacity * result->pass_chance;
    result->pass_chance = (1 - opacity) + through_pane;
    result->pass_color =
        vec_mix(vec_all(1), result->pass_color, lane_clamp(through_pane / result->pass_chance, 0, 1));
}

static void apply_normal_map(const material_hit *hit, surface_lanes *surface)
{
    lane_vec tilt = vec_all(0), normal = surface->shading_normal;
    lane_mask mask = texture_look_up(hit->materials, hit->record, MAP_NORMAL, hit->place, hit->mask, &tilt);
    lane_float scale = FETCH(&hit->records, material_record, normal_scale).xyz.x;
    lane_vec across = vec_normalize_any(vec_cross(normal, surface->along_u)),
             along = vec_cross(across, normal);
    lane_frame tangents = {along, vec_times_sign(across, vec_dot(across, surface->along_v)), normal};
    lane_vec mapped = vec_normalize(
        frame_to_world(&tangents, (lane_vec){tilt.x * scale, tilt.y * scale, lane_max(tilt.z, 1e-3f)}));
    /* Where the uvs give no direction it is NaN, and the surface stays as it is. */
    surface->shading_normal =
        vec_select(mask & lane_greater(vec_dot(mapped, surface->normal), 0), mapped, normal);
}

static void resolve_details(const material_hit *hit, lane_float cosine, lane_float random,
                            scattering_lanes *result)
{
    unsigned kinds = hit->materials->kinds;
    bsdf_lanes *bsdf = &result->bsdf;
    lane_quad details = FETCH(&hit->records, material_record, alpha);
    bsdf->alpha = details.xyz.x;
    bsdf->eta = details.xyz.y;
    bsdf->metallic = details.xyz.z;
    if (kinds & 1U << BSDF_DIFFUSE_AND_MIRROR)
        resolve_diffuse_and_mirror(hit, random, result);
    if (kinds & 1U << BSDF_PRINCIPLED)
        resolve_principled(hit, random, result);
    if (kinds & 1U << BSDF_PANE)
        resolve_panes(cosine, result);
    lane_mask is_glass =
        lane_int_equal(result->kind, BSDF_GLASS) | lane_int_equal(result->kind, BSDF_ROUGH_GLASS);
    lane_mask is_inside = is_glass & lane_less(cosine, 0);
    bsdf->eta = lane_select(is_inside, 1 / bsdf->eta, bsdf->eta);
    bsdf->energy = lane_int_select(is_glass, 2 * (lane_int)details.w + lane_int_select(is_inside, 1, 0), 0);
    if (kinds & 1U << BSDF_PHONG)
        bsdf->specular = vec_select(lane_int_equal(result->kind, BSDF_PHONG),
                                    COLOR_OF(hit, specular, MAP_SPECULAR), bsdf->specular);
}

void material_resolve(const material_table *materials, surface_lanes *surface, lane_float cosine,
                      lane_point random, lane_mask mask, scattering_lanes *result)
{
    result->record =
        materials->has_mix ? pick_from_mix(materials, surface->material, random.x, mask) : surface->material;
    material_hit hit;
    find_material(&hit, materials, result->record, &surface->place, mask);
    lane_quad basics = FETCH(&hit.records, material_record, color);
    result->kind = (lane_int)basics.w;
    result->bsdf.color = textured_color(materials, hit.record, MAP_COLOR, hit.place, mask, basics.xyz);
    result->pass_chance = result->bsdf.alpha = lane_of(0);
    result->bsdf.specular = vec_all(0);
    result->pass_color = vec_all(1);
    if (materials->kinds & ~(1U << BSDF_DIFFUSE | 1U << BSDF_BLACK))
        resolve_details(&hit, cosine, random.y, result);
    if (materials->has_opacity)
        resolve_opacity(&hit, result);
    if (materials->maps & 1U << MAP_NORMAL)
        apply_normal_map(&hit, surface);
}

lane_mask material_hides_back(const material_table *materials, lane_int record, lane_mask mask)
{
    lane_records records = records_at(materials->records, record, mask);
    return lane_int_equal((lane_int)FETCH(&records, material_record, hide_back).xyz.x, 1);
}

lane_color material_emission(const material_table *materials, lane_int first_record,
                             const texture_place *place, lane_float cosine, lane_mask mask)
{
    static const texture_place nowhere;
    place = materials->has_textured_lamp ? place : &nowhere;
    lane_color sum = vec_all(0);
    lane_float threshold = lane_of(0);
    for (lane_int record = first_record; mask_any(mask); record += 1) {
        material_hit hit;
        find_material(&hit, materials, record, place, mask);
        lane_quad emission = FETCH(&hit.records, material_record, emission);
        lane_vec part = FETCH(&hit.records, material_record, threshold).xyz; /* threshold, two_sided */
        lane_float weight = part.x - threshold;
        if (materials->has_falloff)
            weight *= lane_pow(lane_min(lane_abs(cosine), 1), emission.w);
        if (materials->has_opacity)
            weight *= opacity_of(&hit);
        emission.xyz = textured_color(materials, record, MAP_RADIANCE, place, mask, emission.xyz);
        lane_mask shines = mask & (lane_greater(cosine, 0) | lane_int_equal((lane_int)part.y, 1));
        sum = vec_select(shines, vec_along(sum, emission.xyz, weight), sum);
        threshold = part.x;
        mask &= lane_less(threshold, 1);
    }
    return sum;
}

lane_color material_glow(const material_table *materials, lane_int record, material_map map,
                         const texture_place *place, lane_mask mask)
{
    material_hit hit;
    find_material(&hit, materials, record, place, mask);
    return map == MAP_AMBIENT ? COLOR_OF(&hit, ambient, map) : COLOR_OF(&hit, emission, map);
}

lane_color material_transmittance(const material_table *materials, lane_int medium, lane_float distance,
                                  lane_mask mask)
{
    mask &= lane_int_at_least(medium, 0);
    if (!mask_any(mask))
        return vec_all(1);
    lane_records records = records_at(materials->records, medium, mask);
    lane_vec depth = vec_scale(FETCH(&records, material_record, absorption).xyz, -distance);
    return vec_select(mask, (lane_color){lane_exp(depth.x), lane_exp(depth.y), lane_exp(depth.z)},
                      vec_all(1));
}
