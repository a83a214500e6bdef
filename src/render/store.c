#include "render/store.h"

#include "base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PART_NAME_SIZE = 40 };

static const char *part_path(const store *self, sample_range range, char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "%.*s/%u-%u.part", PATH_MAX - PART_NAME_SIZE, self->folder, range.first,
             range.end);
    return path;
}

static bool parse_part_name(const char *name, sample_range *range)
{
    char *rest, canonical[PART_NAME_SIZE];
    range->first = (uint32_t)strtoul(name, &rest, 10);
    range->end = *rest ? (uint32_t)strtoul(rest + 1, NULL, 10) : 0;
    snprintf(canonical, sizeof canonical, "%u-%u.part", range->first, range->end);
    return strcmp(name, canonical) == 0;
}

/* Of two parts that begin together, only one can be used: the longer. */
static int compare_ranges(const void *left, const void *right)
{
    const sample_range *a = left, *b = right;
    return a->first != b->first ? (a->first > b->first) - (a->first < b->first)
                                : (a->end < b->end) - (a->end > b->end);
}

static bool list_parts(store *self, error *err)
{
    DIR *listing = opendir(self->folder);
    if (!listing)
        return errno == ENOENT || errno == ENAMETOOLONG ||
               error_set(err, "cannot read '%s': %s", self->folder, strerror(errno));
    bool ok = true;
    for (const struct dirent *entry = readdir(listing); ok && entry; entry = readdir(listing)) {
        ok = memory_reserve(&self->parts, self->part_count + 1, sizeof *self->parts, err);
        if (ok && parse_part_name(entry->d_name, &self->parts[self->part_count]))
            self->part_count++;
    }
    closedir(listing);
    if (self->part_count > 0)
        qsort(self->parts, self->part_count, sizeof *self->parts, compare_ranges);
    return ok;
}

static bool read_from(const store *self, checkpoint *result, const char *path, uint32_t first,
                      const film *target, error *err)
{
    if (!checkpoint_read(result, path, &self->identity, target, err))
        return false;
    uint32_t actual = result->contents.data ? result->first : first;
    if (actual == first)
        return true;
    checkpoint_free(result);
    return error_set(err, "the checkpoint '%s' is a shard's part under another name: it begins at sample %u",
                     path, actual);
}

static bool read_next_part(store *self, const film *target, uint32_t goal, error *err)
{
    checkpoint_free(&self->next_part);
    uint32_t reached = film_sample_counts(target).least;
    while (!self->next_part.contents.data && self->parts_read < self->part_count) {
        sample_range range = self->parts[self->parts_read++];
        char path[PATH_MAX];
        if (range.first >= reached && range.first < goal &&
            !read_from(self, &self->next_part, part_path(self, range, path), range.first, target, err))
            return false;
    }
    return true;
}

static void remove_covered_parts(const store *self, const film *saved)
{
    if (self->part_count == 0)
        return;
    uint32_t reached = film_sample_counts(saved).least;
    char path[PATH_MAX];
    for (size_t i = 0; i < self->part_count; i++)
        if (self->parts[i].end <= reached)
            unlink(part_path(self, self->parts[i], path));
    rmdir(self->folder); /* which fails unless it is empty */
}

/* Shares out the indices from `held` up. */
static sample_range range_of_shard(const render_options *options, uint32_t held)
{
    uint64_t lacking = (uint32_t)options->spp > held ? (uint32_t)options->spp - held : 0;
    uint64_t index = (uint64_t)options->shard, count = (uint64_t)options->shard_count;
    return (sample_range){held + (uint32_t)(lacking * index / count),
                          held + (uint32_t)(lacking * (index + 1) / count)};
}

bool store_open(store *self, film *target, uint32_t *goal, const scene *source, const camera *view,
                const render_options *options, error *err)
{
    snprintf(self->path, sizeof self->path, "%s", options->checkpoint);
    if (snprintf(self->folder, PATH_MAX, "%s.parts", options->checkpoint) >= PATH_MAX - PART_NAME_SIZE)
        return error_set(err, "the checkpoint's name is too long");
    checkpoint earlier;
    if (!identity_of(&self->identity, source, view, options, err) ||
        !read_from(self, &earlier, self->path, 0, target, err))
        return false;
    *goal = (uint32_t)options->spp;
    if (options->shard_count > 0) {
        sample_range own = range_of_shard(options, earlier.most);
        checkpoint_free(&earlier);
        target->first = own.first;
        *goal = own.end - own.first;
        if (!read_from(self, &earlier, part_path(self, own, self->path), own.first, target, err))
            return false;
    }
    checkpoint_add_to(&earlier, target);
    checkpoint_free(&earlier);
    if (options->shard_count > 0)
        return true;
    if (!list_parts(self, err))
        return false;
    remove_covered_parts(self, target);
    return read_next_part(self, target, *goal, err);
}

uint32_t store_next_part(const store *self)
{
    return self->next_part.contents.data ? self->next_part.first : UINT32_MAX;
}

bool store_add_part(store *self, film *target, uint32_t goal, error *err)
{
    checkpoint_add_to(&self->next_part, target);
    return read_next_part(self, target, goal, err);
}

bool store_save(store *self, const film *source, error *err)
{
    if (!checkpoint_write(self->path, &self->identity, source, err))
        return false;
    remove_covered_parts(self, source);
    return true;
}

void store_free(store *self)
{
    memory_free(self->parts);
    checkpoint_free(&self->next_part);
}
