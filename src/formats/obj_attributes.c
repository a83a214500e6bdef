#include "formats/obj_attributes.h"

#include "base/memory.h"
#include "scene/vertex_normals.h"

#include <string.h>

enum { UV_ATTRIBUTE, NORMAL_ATTRIBUTE };

static bool gather(float **array, const geometry *mesh, const vertex_split *split, size_t attribute,
                   const float *values, size_t width, error *err)
{
    if (!values)
        return true;
    if (!memory_reserve(array, mesh->vertex_count, width * sizeof(float), err))
        return false;
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        uint32_t number = vertex_split_use(split, i).attributes[attribute];
        if (number != 0 && !(number & obj_smoothing_flag))
            memcpy(*array + width * i, values + width * (number - 1), width * sizeof(float));
    }
    return true;
}

bool obj_gather_attributes(geometry *mesh, const vertex_split *split, const float *uvs, const float *normals,
                           error *err)
{
    return gather(&mesh->uvs, mesh, split, UV_ATTRIBUTE, uvs, 2, err) &&
           gather(&mesh->normals, mesh, split, NORMAL_ATTRIBUTE, normals, 3, err);
}

/* Numbers the places where a group meets a position. The vertices on a texture's seam share one. */
static bool number_joints(uint32_t *joint_of, const geometry *mesh, const vertex_split *split, error *err)
{
    key_table joints = {0};
    bool done = true;
    for (uint32_t i = 0; done && i < mesh->vertex_count; i++) {
        vertex_use use = vertex_split_use(split, i);
        uint32_t group = use.attributes[NORMAL_ATTRIBUTE];
        joint_of[i] = no_joint;
        if (group & obj_smoothing_flag)
            done = key_table_add(&joints, (table_key){{use.position, group}}, &joint_of[i], err);
    }
    key_table_free(&joints);
    return done;
}

bool obj_smooth_groups(geometry *mesh, const vertex_split *split, error *err)
{
    uint32_t *joint_of = memory_allocate(mesh->vertex_count, sizeof *joint_of, err);
    bool done =
        joint_of && number_joints(joint_of, mesh, split, err) && vertex_normals_compute(mesh, joint_of, err);
    memory_free(joint_of);
    return done;
}
