#include "scene/material.h"

static bool visit(const material *root, const material *part, int *visits, error *err)
{
    if (!part)
        return true;
    if (part == root && *visits > 0)
        return error_set(err, "a material cannot contain itself");
    if (++*visits > MATERIAL_PART_LIMIT)
        return error_set(err, "a material is made of over the limit of %d others", MATERIAL_PART_LIMIT);
    for (size_t i = 0; i < part->part_count; i++)
        if (!visit(root, part->parts[i].material, visits, err))
            return false;
    return visit(root, part->surface, visits, err);
}

bool material_check(const material *root, error *err)
{
    int visits = 0;
    return visit(root, root, &visits, err);
}
