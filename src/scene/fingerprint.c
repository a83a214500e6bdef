#include "scene/fingerprint.h"

#include "base/memory.h"
#include "scene/placement.h"

#include <string.h>

static void add_number(hash *state, uint64_t number)
{
    HASH_ADD(state, number);
}

static void add_array(hash *state, const void *items, size_t count, size_t item_size)
{
    hash_add(state, items, items ? count * item_size : 0);
}

void fingerprint_field(hash *state, const char *name, double value, double neutral)
{
    if (value == neutral)
        return;
    hash_add(state, name, strlen(name));
    HASH_ADD(state, value);
}

void fingerprint_image(hash *state, image *picture)
{
    hash *known = &picture->fingerprint;
    if (hash_equal(*known, (hash){0})) {
        HASH_ADD(known, picture->width);
        add_array(known, picture->pixels, image_pixel_count(picture), sizeof(float[3]));
        add_array(known, picture->alpha, image_pixel_count(picture), sizeof(float));
    }
    HASH_ADD(state, *known);
}

void fingerprint_camera(hash *state, const camera *view)
{
    float lens[] = {view->fov, view->aperture, view->focus, view->ortho_height};
    HASH_ADD(state, view->to_world);
    HASH_ADD(state, lens);
}

void fingerprint_environment(hash *state, const environment *sky)
{
    add_number(state, sky ? 1U + (sky->map != NULL) : 0);
    if (!sky)
        return;
    float numbers[] = {sky->color[0], sky->color[1], sky->color[2], sky->scale, sky->rotation};
    HASH_ADD(state, numbers);
    if (sky->map)
        fingerprint_image(state, sky->map);
}

static void add_bitmap(hash *state, bitmap *map)
{
    hash *known = &map->fingerprint;
    if (hash_equal(*known, (hash){0})) {
        HASH_ADD(known, map->width);
        HASH_ADD(known, map->is_linear);
        add_array(known, map->bytes, bitmap_texel_count(map), sizeof(uint8_t[4]));
        add_array(known, map->floats, bitmap_texel_count(map), sizeof(float[4]));
    }
    HASH_ADD(state, *known);
}

void fingerprint_texture(hash *state, const texture *map)
{
    uint32_t choices[] = {map->linear,  map->nearest,       map->wrap[0],
                          map->wrap[1], map->vertex_colors, map->channel};
    HASH_ADD(state, choices);
    HASH_ADD(state, map->scale);
    HASH_ADD(state, map->offset);
    HASH_ADD(state, map->tint);
    if (map->bitmap)
        add_bitmap(state, map->bitmap);
    else
        HASH_ADD(state, map->checker);
}

/* Adds nothing for a plain material of another kind. */
static void add_layers(hash *state, const material *surface)
{
    if (surface->kind == MATERIAL_PHONG || surface->kind == MATERIAL_PRINCIPLED) {
        float numbers[] = {surface->shininess, surface->metallic,     surface->transmission,
                           surface->opacity,   surface->alpha_cutoff, surface->hide_back};
        HASH_ADD(state, numbers);
        HASH_ADD(state, surface->specular);
        HASH_ADD(state, surface->ambient);
    }
    for (int map = 0; map < MAP_COUNT; map++) {
        if (surface->maps[map]) {
            HASH_ADD(state, map);
            fingerprint_texture(state, surface->maps[map]);
        }
    }
    bool has_own_surface = surface->kind != MATERIAL_MIX && surface->kind != MATERIAL_EMISSIVE;
    if (has_own_surface && surface->normal_scale != 1)
        HASH_ADD(state, surface->normal_scale);
}

static void add_material(hash *state, const material *surface)
{
    add_number(state, surface ? 1U + surface->kind : 0);
    if (!surface)
        return;
    float numbers[] = {surface->roughness, surface->ior, surface->falloff, surface->thin, surface->two_sided};
    HASH_ADD(state, numbers);
    HASH_ADD(state, surface->color);
    HASH_ADD(state, surface->absorption);
    HASH_ADD(state, surface->radiance);
    add_layers(state, surface);
    add_number(state, surface->part_count);
    for (size_t i = 0; i < surface->part_count; i++) {
        HASH_ADD(state, surface->parts[i].weight);
        add_material(state, surface->parts[i].material);
    }
    add_material(state, surface->surface);
}

bool fingerprint_material(hash *state, const material *surface, error *err)
{
    if (!material_check(surface, err))
        return false;
    add_material(state, surface);
    return true;
}

static void add_geometry(hash *state, geometry *mesh)
{
    hash *known = &mesh->fingerprint;
    if (hash_equal(*known, (hash){0})) {
        add_array(known, mesh->positions, mesh->vertex_count, sizeof(float[3]));
        add_array(known, mesh->normals, mesh->vertex_count, sizeof(float[3]));
        add_array(known, mesh->uvs, mesh->vertex_count, sizeof(float[2]));
        add_array(known, mesh->colors, mesh->vertex_count, sizeof(float[3]));
        add_array(known, mesh->indices, mesh->triangle_count, sizeof(uint32_t[3]));
        add_array(known, mesh->slots, mesh->triangle_count, sizeof(uint32_t));
    }
    HASH_ADD(state, *known);
}

static bool add_placement(hash *state, const placement *placed, error *err)
{
    const node *item = placed->node;
    add_number(state, item->kind);
    HASH_ADD(state, placed->to_world);
    if (item->kind != NODE_MESH) {
        HASH_ADD(state, item->center);
        HASH_ADD(state, item->radius);
        HASH_ADD(state, item->intensity);
        HASH_ADD(state, item->attenuation);
        HASH_ADD(state, item->direction);
        return fingerprint_material(state, placed->material, err);
    }
    add_geometry(state, item->geometry);
    add_number(state, item->smooth && item->geometry->normals);
    for (size_t slot = 0; slot < item->geometry->slot_count; slot++) {
        const material *own = item->slot_materials ? item->slot_materials[slot] : NULL;
        if (!fingerprint_material(state, own ? own : placed->material, err))
            return false;
    }
    return true;
}

bool fingerprint_node(hash *state, const node *root, error *err)
{
    transform identity = transform_identity();
    placement *list;
    size_t count;
    if (!placement_list(root, &identity, &list, &count, err))
        return false;
    add_number(state, count);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = add_placement(state, &list[i], err);
    memory_free(list);
    return ok;
}
