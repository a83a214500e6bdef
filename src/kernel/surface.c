/* A point found by distance along a ray is only as exact as that distance. So it is put back on its
 * surface, and the error that is left depends on the surface alone. */
#include "kernel/surface.h"

#include "kernel/object.h"

/* What is wanted beside the shape. */
typedef struct {
    bool uv, tangents, color;
} surface_extras;

static void describe_panels(const world *compiled, const ray_lanes *ray, const hit_lanes *hit, lane_mask mask,
                            surface_extras wanted, surface_lanes *surface)
{
    lane_records faces = records_at(compiled->shapes.panels.faces, hit->part, mask);
    lane_quad plane = FETCH(&faces, panel, plane), bound = FETCH(&faces, panel, material);
    /* Stopping a little short keeps a point in a corner in front of the other wall too. */
    lane_vec point = vec_along(ray->origin, ray->direction, hit->distance * (1 - 16 * ROUNDING));
    surface->position = vec_along(point, plane.xyz, plane.w - vec_dot(plane.xyz, point));
    surface->normal = surface->shading_normal = plane.xyz;
    surface->margin =
        rounding_margin(vec_magnitude(surface->position) + 0x1p-4f * vec_magnitude(ray->origin));
    surface->lift = vec_all(0);
    surface->area_scale = lane_of(1);
    surface->material = (lane_int)bound.xyz.x;
    surface->light = (lane_int)bound.xyz.y;
    surface->binding = (lane_int)bound.xyz.z;
    if (wanted.uv) {
        lane_quad u = FETCH(&faces, panel, uv_planes[0]), v = FETCH(&faces, panel, uv_planes[1]);
        surface->place = (texture_place){
            {vec_dot(u.xyz, surface->position) + u.w, vec_dot(v.xyz, surface->position) + v.w}, vec_all(1)};
        lane_float turn = vec_dot(vec_cross(u.xyz, v.xyz), plane.xyz);
        surface->along_u = vec_times_sign(vec_cross(v.xyz, plane.xyz), turn);
        surface->along_v = vec_times_sign(vec_cross(plane.xyz, u.xyz), turn);
    }
}

/* A surface in its object's space. The normals may have any length. */
typedef struct {
    lane_vec position, normal, shading_normal, lift;
    lane_float magnitude;
    lane_int slot;
    texture_place place;
    lane_vec along_u, along_v;
} local_surface;

typedef struct {
    lane_int slot;
    lane_vec corners[3];
    lane_vec normals[3]; /* 0 stands for the face's */
    lane_point uvs[3];
    lane_color colors[3];
} triangle_lanes;

/* A triangle's vertices are two cache misses away. So each step is taken for all lanes, and prefetches for
 * the next. */
static void load_attributes(const shape_table *shapes, const hit_lanes *hit,
                            const uint32_t *const indices[LANES], lane_mask mask, surface_extras wanted,
                            triangle_lanes *triangle)
{
    FOR_EACH_LANE (lane, mask) {
        const object_record *object = &shapes->objects[hit->object[lane]];
        for (size_t i = 0; i < 3; i++) {
            size_t vertex = indices[lane][i];
            if (object->smooth)
                __builtin_prefetch(&object->mesh->normals[3 * vertex]);
            if (wanted.uv && object->mesh->uvs)
                __builtin_prefetch(&object->mesh->uvs[2 * vertex]);
        }
    }
    FOR_EACH_LANE (lane, mask) {
        const object_record *object = &shapes->objects[hit->object[lane]];
        const geometry *mesh = object->mesh;
        for (size_t i = 0; i < 3; i++) {
            size_t vertex = indices[lane][i];
            if (object->smooth)
                vec_set(&triangle->normals[i], lane, &mesh->normals[3 * vertex]);
            if (wanted.color)
                vec_set(&triangle->colors[i], lane,
                        mesh->colors ? &mesh->colors[3 * vertex] : (float[3]){1, 1, 1});
            if (wanted.uv && mesh->uvs) {
                triangle->uvs[i].x[lane] = mesh->uvs[2 * vertex];
                triangle->uvs[i].y[lane] = mesh->uvs[2 * vertex + 1];
            }
        }
    }
}

/* The corners come from the BVH's leaf, which the ray has just brought into the cache. */
static void load_triangles(const shape_table *shapes, const hit_lanes *hit, lane_mask mask,
                           surface_extras wanted, triangle_lanes *triangle)
{
    bool has_attributes = shapes->has_smooth || wanted.uv;
    memset(triangle, 0, has_attributes ? sizeof *triangle : offsetof(triangle_lanes, normals));
    const uint32_t *indices[LANES];
    FOR_EACH_LANE (lane, mask) {
        const object_record *object = &shapes->objects[hit->object[lane]];
        bvh_link link = (bvh_link)hit->part[lane];
        size_t count = link & BVH_COUNT_MASK;
        const float *column = (const float *)bvh_follow(object->block, link) + hit->place[lane];
#pragma GCC unroll 3
        for (size_t i = 0; i < 3; i++)
            vec_set(
                &triangle->corners[i], lane,
                (float[3]){column[3 * i * count], column[(3 * i + 1) * count], column[(3 * i + 2) * count]});
        uint32_t number;
        memcpy(&number, &column[LEAF_NUMBER_ROW * count], sizeof number);
        if (object->mesh->slots)
            triangle->slot[lane] = (int32_t)object->mesh->slots[number];
        indices[lane] = &object->mesh->indices[3 * (size_t)number];
        if (has_attributes)
            __builtin_prefetch(indices[lane]);
    }
    if (has_attributes)
        load_attributes(shapes, hit, indices, mask, wanted, triangle);
}

/* Interpolates the normals, and lifts the point onto each corner's tangent plane where that is on the
 * ray's side, so that a coarse mesh does not shadow itself in steps (Hanika 2021, "Hacking the shadow
 * terminator"). */
static void smooth_triangles(const triangle_lanes *triangle, const lane_float weights[3], lane_vec direction,
                             local_surface *local)
{
    lane_float side = -vec_dot(direction, local->normal);
    lane_vec sum = vec_all(0);
    for (int i = 0; i < 3; i++) {
        lane_vec normal = triangle->normals[i];
        lane_mask given = lane_greater(vec_dot(normal, normal), 0);
        normal = vec_select(given, vec_times_sign(normal, vec_dot(normal, local->normal)), local->normal);
        sum = vec_along(sum, normal, weights[i]);
        normal = vec_times_sign(normal, side);
        lane_float depth = lane_max(vec_dot(vec_sub(triangle->corners[i], local->position), normal), 0);
        local->lift = vec_along(local->lift, normal, lane_select(given, weights[i] * depth, 0));
    }
    local->shading_normal = vec_select(lane_greater(vec_dot(sum, local->normal), 1e-6f), sum, local->normal);
}

static void texture_triangles(const triangle_lanes *triangle, const lane_float weights[3],
                              local_surface *local)
{
    const lane_point *uvs = triangle->uvs;
    local->place = texture_place_between(uvs, triangle->colors, (lane_point){weights[1], weights[2]});
    lane_vec first = vec_sub(triangle->corners[1], triangle->corners[0]);
    lane_vec second = vec_sub(triangle->corners[2], triangle->corners[0]);
    lane_point a = {uvs[1].x - uvs[0].x, uvs[1].y - uvs[0].y}, b = {uvs[2].x - uvs[0].x, uvs[2].y - uvs[0].y};
    lane_float turn = a.x * b.y - a.y * b.x;
    local->along_u = vec_times_sign(vec_along(vec_scale(first, b.y), second, -a.y), turn);
    local->along_v = vec_times_sign(vec_along(vec_scale(second, a.x), first, -b.x), turn);
}

static void describe_triangles(const shape_table *shapes, const hit_lanes *hit, lane_mask mask,
                               surface_extras wanted, lane_vec point, lane_vec direction,
                               local_surface *local)
{
    triangle_lanes triangle;
    load_triangles(shapes, hit, mask, wanted, &triangle);
    const lane_vec *corners = triangle.corners;
    lane_vec first = vec_sub(corners[1], corners[0]), second = vec_sub(corners[2], corners[0]);
    lane_vec across = vec_exact_cross(first, second), offset = vec_sub(point, corners[0]);
    lane_mask has_area = lane_greater(vec_magnitude(across), 1e-37f);
    local->normal = local->shading_normal =
        vec_normalize_any(vec_select(has_area, across, vec_negate(direction)));

    /* The weights keep the point just inside the triangle, and so in front of its neighbours. */
    const float rim = 4 * ROUNDING;
    lane_float scale = 1 / vec_dot(across, local->normal), weights[3];
    weights[1] = lane_clamp(vec_dot(vec_cross(offset, second), local->normal) * scale, rim, 1 - 2 * rim);
    weights[2] =
        lane_clamp(vec_dot(vec_cross(first, offset), local->normal) * scale, rim, 1 - rim - weights[1]);
    weights[0] = 1 - weights[1] - weights[2];
    local->position = vec_add(corners[0], vec_along(vec_scale(first, weights[1]), second, weights[2]));
    local->magnitude =
        lane_max(lane_max(vec_magnitude(corners[0]), vec_magnitude(corners[1])), vec_magnitude(corners[2]));
    local->slot = triangle.slot;
    if (wanted.uv)
        texture_triangles(&triangle, weights, local);
    if (shapes->has_smooth)
        smooth_triangles(&triangle, weights, direction, local);
}

static void describe_spheres(lane_mask mask, surface_extras wanted, lane_vec point, local_surface *local)
{
    point = vec_normalize(point);
    local_surface sphere = {
        .position = point, .normal = point, .shading_normal = point, .magnitude = lane_of(1)};
    if (wanted.uv) {
        sphere.place = (texture_place){sphere_uv(point), vec_all(1)};
        sphere.along_u = (lane_vec){point.z, {0}, -point.x};
        sphere.along_v = vec_cross(point, sphere.along_u);
    }
    LANES_MERGE(mask, local, &sphere);
}

static void describe_objects(const world *compiled, const ray_lanes *ray, const hit_lanes *hit,
                             lane_mask mask, surface_extras wanted, surface_lanes *surface)
{
    lane_records objects = records_at(compiled->shapes.objects, hit->object, mask);
    lane_transform to_object = FETCH_TRANSFORM(&objects, to_object);
    lane_vec point = point_to_object(&to_object, vec_along(ray->origin, ray->direction, hit->distance));
    lane_mask meshes = mask & lane_int_equal((lane_int)FETCH(&objects, object_record, lower).w, 0);
    local_surface local = {0};
    if (mask_any(meshes))
        describe_triangles(&compiled->shapes, hit, meshes, wanted, point,
                           transform_direction(&to_object, ray->direction), &local);
    if (mask_any(mask & mask_not(meshes)))
        describe_spheres(mask & mask_not(meshes), wanted, point, &local);

    lane_transform to_world = FETCH_TRANSFORM(&objects, to_world);
    lane_vec sizes = FETCH(&objects, object_record, stretch).xyz; /* stretch, volume_scale, first_binding */
    lane_vec normal = normal_to_world(&to_object, local.normal);
    lane_float length = vec_length(normal);
    surface->position = point_to_world(&to_world, local.position);
    surface->normal = surface->shading_normal = vec_scale(normal, 1 / length);
    surface->lift = vec_all(0);
    if (compiled->shapes.has_smooth) {
        surface->shading_normal = vec_normalize(normal_to_world(&to_object, local.shading_normal));
        surface->lift = transform_direction(&to_world, local.lift);
    }
    surface->margin = rounding_margin(local.magnitude * sizes.x + vec_magnitude(to_world.translation));
    surface->area_scale = length * sizes.y;
    surface->place = local.place;
    surface->along_u = wanted.tangents ? transform_direction(&to_world, local.along_u) : vec_all(0);
    surface->along_v = wanted.tangents ? transform_direction(&to_world, local.along_v) : vec_all(0);
    surface->binding = (lane_int)sizes.z + local.slot;
    lane_records bindings = records_at(compiled->bindings, surface->binding, mask);
    lane_quad bound = FETCH(&bindings, binding, material);
    surface->material = (lane_int)bound.xyz.x;
    surface->light = (lane_int)bound.xyz.y;
}

void surface_of_hits(const world *compiled, const ray_lanes *ray, const hit_lanes *hit, lane_mask mask,
                     bool with_uv, surface_lanes *surface)
{
    lane_mask panels = mask & lane_int_equal(hit->object, PANEL_OBJECT), objects = mask & mask_not(panels);
    const material_table *materials = &compiled->materials;
    surface_extras wanted = {with_uv || materials->maps, materials->maps & 1U << MAP_NORMAL,
                             materials->has_vertex_colors};
    if (mask_any(panels))
        describe_panels(compiled, ray, hit, panels, wanted, surface);
    if (!mask_any(objects))
        return;
    surface_lanes others;
    describe_objects(compiled, ray, hit, objects, wanted, mask_any(panels) ? &others : surface);
    if (mask_any(panels))
        LANES_MERGE(objects, surface, &others);
}
