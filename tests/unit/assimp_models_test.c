/* The mesh readers against Assimp, on the models of Debian's assimp-testmodels. */
#include "model_support.h"

#ifdef ASSIMP_LIBRARY

#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <glob.h>

#define MODELS "/usr/share/assimp/models/"

/* Adds a face, if it is a triangle with some area. */
static void add_face(geometry *summary, double *area, const struct aiMesh *part, const struct aiFace *face)
{
    if (face->mNumIndices != 3)
        return;
    float corners[3][3];
    for (size_t i = 0; i < 3; i++)
        memcpy(corners[i], &part->mVertices[face->mIndices[i]], sizeof corners[i]);
    double more =
        area_of(&(geometry){.triangle_count = 1, .positions = corners[0], .indices = (uint32_t[]){0, 1, 2}});
    *area += more;
    for (size_t i = 0; i < 9 && more > 0; i++) {
        summary->lower[i % 3] = fminf(summary->lower[i % 3], corners[i / 3][i % 3]);
        summary->upper[i % 3] = fmaxf(summary->upper[i % 3], corners[i / 3][i % 3]);
    }
}

/* Returns the area and sets the bounds; NaN if Assimp refuses the file. */
static double measure_with_assimp(geometry *summary, const char *path)
{
    *summary =
        (geometry){.lower = {INFINITY, INFINITY, INFINITY}, .upper = {-INFINITY, -INFINITY, -INFINITY}};
    const struct aiScene *scene = aiImportFile(path, aiProcess_Triangulate);
    double area = scene ? 0 : NAN;
    for (size_t i = 0; scene && i < scene->mNumMeshes; i++)
        for (size_t face = 0; face < scene->mMeshes[i]->mNumFaces; face++)
            add_face(summary, &area, scene->mMeshes[i], &scene->mMeshes[i]->mFaces[face]);
    aiReleaseImport(scene);
    return area;
}

static bool agrees_with_assimp(const char *path)
{
    geometry expected, *mesh;
    /* Assimp does not decode this file, and finds no faces in it. It holds the text of its twin. */
    bool is_utf16 = strcmp(path, MODELS "OBJ/box_UTF16BE.obj") == 0;
    double area = measure_with_assimp(&expected, is_utf16 ? MODELS "OBJ/box.obj" : path);
    error err;
    if (!mesh_file_read(&mesh, path, &err)) {
        assert_contains(err.message, "it has no faces");
        return area == 0;
    }
    bool agrees = fabs(area_of(mesh) - area) <= 1e-5 * area;
    for (size_t axis = 0; axis < 3; axis++)
        agrees &= fabsf(mesh->lower[axis] - expected.lower[axis]) <= 1e-6F * fabsf(mesh->lower[axis]) &&
                  fabsf(mesh->upper[axis] - expected.upper[axis]) <= 1e-6F * fabsf(mesh->upper[axis]);
    if (!agrees)
        print_error("%s: the area is %.9g, and Assimp's %.9g\n", path, area_of(mesh), area);
    geometry_release(mesh);
    return agrees;
}

static void finds_the_area_and_bounds_that_assimp_does(void **state)
{
    (void)state;
    glob_t paths;
    if (glob(MODELS "{OBJ,PLY,STL}/*", GLOB_BRACE, NULL, &paths) != 0)
        skip();
    size_t disagreements = 0;
    for (size_t i = 0; i < paths.gl_pathc; i++)
        if (!file_has_extension(paths.gl_pathv[i], "mtl") && !file_has_extension(paths.gl_pathv[i], "jpg"))
            disagreements += !agrees_with_assimp(paths.gl_pathv[i]);
    globfree(&paths);
    assert_int_equal(disagreements, 0);
}

#else

static void finds_the_area_and_bounds_that_assimp_does(void **state)
{
    (void)state;
    skip();
}

#endif

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(finds_the_area_and_bounds_that_assimp_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
