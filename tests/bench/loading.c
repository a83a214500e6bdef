/* How fast meshes load, beside Assimp, and how time and memory grow with their size.
 * usage: loading SCRATCH_FOLDER */
#include "formats/mesh_file.h"

#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { DRAGON_RUNS = 9, GRID_RUNS = 3 };

typedef struct {
    double seconds, peak_bytes, triangles;
} measurement;

static _Noreturn void fail(const char *what)
{
    fprintf(stderr, "loading: %s\n", what);
    exit(EXIT_FAILURE);
}

static geometry *read_mesh(const char *path)
{
    geometry *mesh;
    error err;
    if (!mesh_file_read(&mesh, path, &err))
        fail(err.message);
    return mesh;
}

/* The loaders return the number of triangles, and leave their memory to the end of the process. */
typedef double loader(const char *path);

static double load_with_ptlua(const char *path)
{
    return read_mesh(path)->triangle_count;
}

/* With the least work that gives triangles: no joining of vertices, and no checks. */
static double load_with_assimp(const char *path)
{
    const struct aiScene *scene = aiImportFile(path, aiProcess_Triangulate);
    if (!scene)
        fail(aiGetErrorString());
    return scene->mMeshes[0]->mNumFaces;
}

/* The loaders use one thread and the files are cached, so this is the time on the clock, less what other
 * programs took. */
static double processor_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static double peak_bytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return 1024.0 * (double)usage.ru_maxrss;
}

/* Loads in a fresh process, as a user does, and keeps the result if it is the fastest so far. */
static void measure(measurement *best, loader *load, const char *path)
{
    int ends[2];
    measurement run;
    fflush(stdout);
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0)
        fail("cannot start a process");
    if (child == 0) {
        double memory = peak_bytes(), start = processor_seconds();
        run.triangles = load(path);
        run.seconds = processor_seconds() - start;
        run.peak_bytes = peak_bytes() - memory;
        _exit(write(ends[1], &run, sizeof run) != sizeof run);
    }
    close(ends[1]);
    if (read(ends[0], &run, sizeof run) != sizeof run)
        fail("a load did not finish");
    close(ends[0]);
    waitpid(child, NULL, 0);
    if (best->triangles == 0 || run.seconds < best->seconds)
        *best = run;
}

static void write_vectors(FILE *file, const char *keyword, const float *values, size_t count, size_t width)
{
    for (size_t i = 0; i < count * width; i++)
        fprintf(file, "%s %.6f%s", i % width == 0 ? keyword : "", values[i],
                (i + 1) % width == 0 ? "\n" : "");
}

static void write_obj(FILE *file, const geometry *mesh)
{
    write_vectors(file, "v", mesh->positions, mesh->vertex_count, 3);
    for (size_t i = 0; i < 3 * (size_t)mesh->triangle_count; i += 3)
        fprintf(file, "f %u %u %u\n", mesh->indices[i] + 1, mesh->indices[i + 1] + 1,
                mesh->indices[i + 2] + 1);
}

/* The positions stand in for the other attributes. */
static void write_full_obj(FILE *file, const geometry *mesh)
{
    write_vectors(file, "v", mesh->positions, mesh->vertex_count, 3);
    write_vectors(file, "vt", mesh->positions, mesh->vertex_count, 2);
    write_vectors(file, "vn", mesh->positions, mesh->vertex_count, 3);
    for (size_t i = 0; i < 3 * (size_t)mesh->triangle_count; i++) {
        uint32_t index = mesh->indices[i] + 1;
        fprintf(file, "%s %u/%u/%u%s", i % 3 == 0 ? "f" : "", index, index, index, i % 3 == 2 ? "\n" : "");
    }
}

static void write_ply(FILE *file, const geometry *mesh)
{
    fprintf(file,
            "ply\nformat binary_little_endian 1.0\nelement vertex %u\nproperty float x\nproperty float y\n"
            "property float z\nelement face %u\nproperty list uchar int vertex_indices\nend_header\n",
            mesh->vertex_count, mesh->triangle_count);
    fwrite(mesh->positions, 3 * sizeof(float), mesh->vertex_count, file);
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        fputc(3, file);
        fwrite(mesh->indices + 3 * i, sizeof(uint32_t), 3, file);
    }
}

static void write_stl(FILE *file, const geometry *mesh)
{
    static const char zeros[80];
    fwrite(zeros, 1, sizeof zeros, file);
    fwrite(&mesh->triangle_count, sizeof mesh->triangle_count, 1, file);
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        fwrite(zeros, sizeof(float), 3, file);
        for (size_t corner = 0; corner < 3; corner++)
            fwrite(geometry_corner(mesh, i, corner), sizeof(float), 3, file);
        fwrite(zeros, 1, 2, file);
    }
}

typedef struct {
    const char *title, *file_name;
    void (*write)(FILE *file, const geometry *mesh);
} format;

static const format formats[] = {{"OBJ", "plain.obj", write_obj},
                                 {"OBJ v/vt/vn", "full.obj", write_full_obj},
                                 {"binary PLY", "mesh.ply", write_ply},
                                 {"binary STL", "mesh.stl", write_stl}};

static void save(const format *kind, const geometry *mesh)
{
    FILE *file = fopen(kind->file_name, "wb");
    if (file)
        kind->write(file, mesh);
    if (!file || ferror(file) || fclose(file) != 0)
        fail("cannot write in the scratch folder");
}

/* A wavy sheet of 2 * side * side triangles. */
static void save_grid(const format *kind, uint32_t side)
{
    uint32_t row = side + 1;
    geometry grid = {.vertex_count = row * row, .triangle_count = 2 * side * side};
    float *position = grid.positions = calloc(grid.vertex_count, 3 * sizeof(float));
    uint32_t *index = grid.indices = calloc(grid.triangle_count, 3 * sizeof(uint32_t));
    if (!position || !index)
        fail("not enough memory");
    for (uint32_t i = 0; i < grid.vertex_count; i++) {
        uint32_t x = i % row, y = i / row;
        *position++ = (float)x / (float)side;
        *position++ = (float)y / (float)side;
        *position++ = 0.1F * sinf(0.05F * (float)x) * cosf(0.03F * (float)y);
        for (size_t corner = 0; corner < 6 && x < side && y < side; corner++)
            *index++ = i + (uint32_t[]){0, 1, row + 1, 0, row + 1, row}[corner];
    }
    save(kind, &grid);
    free(grid.positions);
    free(grid.indices);
}

static void print_row(const char *title, measurement run)
{
    printf("  %-14s %10.0f triangles %9.1f ms %7.1f ns a triangle %5.0f bytes a triangle at the peak\n",
           title, run.triangles, 1e3 * run.seconds, 1e9 * run.seconds / run.triangles,
           run.peak_bytes / run.triangles);
}

static void compare_on_dragon(const char *ply_path)
{
    geometry *dragon = read_mesh(ply_path);
    save(&formats[0], dragon);
    geometry_release(dragon);
    measurement assimp = {0}, obj = {0}, ply = {0};
    for (int run = 0; run < DRAGON_RUNS; run++) {
        measure(&assimp, load_with_assimp, formats[0].file_name);
        measure(&obj, load_with_ptlua, formats[0].file_name);
        measure(&ply, load_with_ptlua, ply_path);
    }
    remove(formats[0].file_name);
    printf("The dragon, in processor time, best of %d:\n", DRAGON_RUNS);
    print_row("OBJ, by Assimp", assimp);
    print_row("OBJ", obj);
    print_row("binary PLY", ply);
    printf("  OBJ loads %.1f times as fast as by Assimp (the target is 5)\n", assimp.seconds / obj.seconds);
    printf("  PLY takes %.3f of Assimp's time for OBJ (the target is 0.1), and %.3f of ptlua's\n",
           ply.seconds / assimp.seconds, ply.seconds / obj.seconds);
}

static void show_growth(const format *kind)
{
    static const uint32_t sides[] = {708, 1225, 2237}; /* 1, 3 and 10 million triangles */
    measurement runs[3] = {0};
    for (size_t i = 0; i < 3; i++) {
        save_grid(kind, sides[i]);
        for (int run = 0; run < GRID_RUNS; run++)
            measure(&runs[i], load_with_ptlua, kind->file_name);
        remove(kind->file_name);
        print_row(kind->title, runs[i]);
    }
    double growth = runs[2].triangles / runs[0].triangles;
    printf("  %.0f times the triangles take %.1f times the time and %.1f times the memory\n", growth,
           runs[2].seconds / runs[0].seconds, runs[2].peak_bytes / runs[0].peak_bytes);
}

int main(int count, char **arguments)
{
    char named[PATH_MAX], dragon[PATH_MAX];
    const char *data = getenv("PTLUA_DATA");
    snprintf(named, sizeof named, "%s/meshes/dragon.ply", data ? data : "$PTLUA_DATA");
    bool has_dragon = data && realpath(named, dragon) != NULL;
    if (count != 2 || chdir(arguments[1]) != 0)
        fail("name a scratch folder");
    if (has_dragon)
        compare_on_dragon(dragon);
    else
        printf("The dragon is skipped: there is no %s\n", named);
    printf("Grids, best of %d:\n", GRID_RUNS);
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        show_growth(&formats[i]);
    return EXIT_SUCCESS;
}
