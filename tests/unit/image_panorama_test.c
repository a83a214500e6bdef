/* The conversions run on the thread_pool. */
#include "image/panorama.h"
#include "panorama_support.h"

#include <sys/stat.h>

enum { THREADS = 2, NORMAL_COUNT = 14 };

static image **face_slots(void)
{
    image **first = slot();
    for (int i = 1; i < CUBE_FACE_COUNT; i++)
        slot();
    return first;
}

static image **folded(const image *panorama, int size)
{
    image **faces = face_slots();
    SUCCEEDS(panorama_to_cube(faces, panorama, CUBE_OPENGL, size, THREADS, &err));
    return faces;
}

static image *unfolded(image **faces, cube_layout layout, int width)
{
    SUCCEEDS(panorama_from_cube(slot(), faces, layout, width, THREADS, &err));
    return latest();
}

/* OpenGL's table of faces, turned round. Returns the pixel's solid angle. */
static double face_direction(double direction[3], int face, int x, int y, int size)
{
    double s = (2.0 * x + 1) / size - 1, t = (2.0 * y + 1) / size - 1, length = sqrt(1 + s * s + t * t);
    double table[6][3] = {{1, -t, -s}, {-1, -t, s}, {s, 1, t}, {s, -1, -t}, {s, -t, 1}, {-s, -t, -1}};
    for (int i = 0; i < 3; i++)
        direction[i] = table[face][i] / length;
    return 4.0 / size / size / (length * length * length);
}

static void add_cube_irradiance(double *irradiance, image **faces, double (*normals)[3], int count)
{
    int size = faces[0]->width;
    for (int face = 0; face < CUBE_FACE_COUNT; face++)
        for (int i = 0; i < size * size; i++) {
            double direction[3], light = faces[face]->pixels[3 * i + 1];
            if (light == 0)
                continue;
            light *= face_direction(direction, face, i % size, i / size, size);
            for (int j = 0; j < count; j++)
                irradiance[j] += light * fmax(dot(direction, normals[j]), 0);
        }
}

/* Within 1% for the axes and the diagonals. Where the light is a lone sun, that is asked of the surfaces that
 * get at least half as much as the best: at a grazing angle, a shift of one pixel changes everything. */
static void assert_lit_alike(const image *panorama, image **faces, bool lone_sun)
{
    double normals[NORMAL_COUNT][3] = {0}, from_panorama[NORMAL_COUNT] = {0}, from_cube[NORMAL_COUNT] = {0};
    for (int i = 0; i < 6; i++)
        normals[i][i / 2] = i % 2 ? -1 : 1;
    for (int i = 0; i < 24; i++)
        normals[6 + i / 3][i % 3] = (i / 3 >> i % 3 & 1 ? -1 : 1) / sqrt(3);
    add_panorama_irradiance(from_panorama, panorama, normals, NORMAL_COUNT);
    add_cube_irradiance(from_cube, faces, normals, NORMAL_COUNT);
    double best = 0;
    for (int i = 0; i < NORMAL_COUNT; i++)
        best = fmax(best, from_panorama[i]);
    for (int i = 0; i < NORMAL_COUNT; i++)
        if (!lone_sun || from_panorama[i] >= best / 2)
            assert_near(from_cube[i] / from_panorama[i], 1, 0.01);
}

static void an_even_colour_stays_even_at_any_size(void **state)
{
    (void)state;
    const int sizes[][3] = {{1, 1, 1}, {2, 1, 2}, {7, 5, 3}, {64, 32, 33}, {1917, 938, 16}};
    for (int i = 0; i < 5; i++) {
        image **faces = folded(filled(sizes[i][0], sizes[i][1], 3), sizes[i][2]);
        for (int face = 0; face < CUBE_FACE_COUNT; face++)
            assert_alike(faces[face], filled(sizes[i][2], sizes[i][2], 3), 1e-6);
        int width = 1 + 25 * i;
        assert_alike(unfolded(faces, CUBE_OPENGL, width), filled(width, (width + 1) / 2, 3), 1e-6);
    }
}

/* Each direction (x, y, z) has the colour (1 + x, 1 + y, 1 + z_sign z). */
static image *compass(int width, double z_sign)
{
    image *map = blank(width, width / 2);
    for (int y = 0; y < map->height; y++)
        for (int x = 0; x < width; x++) {
            double polar = M_PI * (y + 0.5) / map->height, turn = 2 * M_PI * ((x + 0.5) / width - 0.5);
            image_set(map, x, y,
                      (float[]){(float)(1 + sin(polar) * sin(turn)), (float)(1 + cos(polar)),
                                (float)(1 - z_sign * sin(polar) * cos(turn))},
                      1);
        }
    return map;
}

static void faces_follow_opengl_in_both_directions(void **state)
{
    (void)state;
    for (int size = 64; size <= 65; size++) {
        const image *map = compass(4 * size, 1);
        image **faces = folded(map, 0);
        for (int face = 0; face < CUBE_FACE_COUNT; face++)
            for (int i = 0; i < 3 * size * size; i++) {
                double direction[3];
                face_direction(direction, face, i / 3 % size, i / 3 / size, size);
                assert_near(faces[face]->pixels[i], 1 + direction[i % 3], 0.005);
            }
        assert_alike(unfolded(faces, CUBE_OPENGL, 0), map, 0.02);
        assert_alike(unfolded(faces, CUBE_UNMIRRORED, 0), compass(4 * size, -1), 0.02);
        image **turned = face_slots();
        SUCCEEDS(panorama_to_cube(turned, compass(4 * size, -1), CUBE_UNMIRRORED, 0, 1, &err));
        for (int face = 0; face < CUBE_FACE_COUNT; face++)
            assert_alike(turned[face], faces[face], 1e-4);
    }
}

static void a_one_pixel_sun_in_a_panorama_keeps_its_light(void **state)
{
    (void)state;
    const int places[][2] = {{0, 0}, {300, 1}, {0, 128}, {511, 90}, {320, 78}, {141, 30}, {77, 255}};
    for (int i = 0; i < 7; i++) {
        image *map = blank(512, 256);
        image_pixel(map, places[i][0], places[i][1])[1] = 1e6F;
        assert_lit_alike(map, folded(map, 192 + i % 2), true);
    }
}

static void a_one_pixel_sun_in_a_cube_keeps_its_light(void **state)
{
    (void)state;
    const int places[][3] = {{2, 64, 64}, {3, 63, 65}, {2, 0, 0}, {4, 64, 10}, {0, 127, 50}, {3, 64, 20}};
    for (int i = 0; i < 6; i++) {
        image **faces = face_slots();
        for (int face = 0; face < CUBE_FACE_COUNT; face++)
            SUCCEEDS(image_create(&faces[face], 128, 128, &err));
        image_pixel(faces[places[i][0]], places[i][1], places[i][2])[1] = 1e6F;
        assert_lit_alike(unfolded(faces, CUBE_OPENGL, i % 2 ? 512 : 701), faces, true);
    }
}

static void photographed_panoramas_light_alike(void **state)
{
    (void)state;
    const char *names[] = {"hdri/sunrise.hdr", "hdri/courtyard.hdr", "hdri/rooitou_park_1k.hdr"};
    for (int i = 0; i < 3; i++) {
        const image *map = read_image(data_path(names[i]));
        image **faces = folded(map, 0);
        assert_lit_alike(map, faces, false);
        assert_lit_alike(unfolded(faces, CUBE_OPENGL, 0), faces, false);
    }
}

static void bad_values_count_as_zero_and_threads_change_nothing(void **state)
{
    (void)state;
    image *clean = compass(64, 1), *dirty = compass(64, 1);
    image_set(clean, 9, 9, (float[]){0, 0, 0}, 1);
    image_set(dirty, 9, 9, (float[]){NAN, INFINITY, -5}, 1);
    image **expected = folded(clean, 9), **faces = face_slots();
    SUCCEEDS(panorama_to_cube(faces, dirty, CUBE_OPENGL, 9, 7, &err));
    for (int face = 0; face < CUBE_FACE_COUNT; face++)
        assert_alike(faces[face], expected[face], 0);
    const image *on_two = unfolded(faces, CUBE_OPENGL, 0);
    SUCCEEDS(panorama_from_cube(slot(), faces, CUBE_OPENGL, 0, 7, &err));
    assert_alike(latest(), on_two, 0);
}

static void odd_faces_and_sizes_are_refused(void **state)
{
    (void)state;
    image *square = blank(4, 4), *faces[] = {square, square, square, blank(4, 3), square, square};
    FAILS(panorama_from_cube(slot(), faces, CUBE_OPENGL, 0, 1, &err), "ny is 4 x 3");
    faces[3] = blank(2, 2);
    FAILS(panorama_from_cube(slot(), faces, CUBE_OPENGL, 0, 1, &err), "px and ny");
    FAILS(panorama_to_cube(faces, square, CUBE_OPENGL, -1, 1, &err), "from 1 to 65536");
    assert_null(faces[5]);
}

static void write_face(const char *folder, const char *name, float value)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    byte_buffer file;
    SUCCEEDS(image_encode(&file, filled(1, 1, value), "pfm", &(tone_options){0}, &err));
    mkdir(folder, 0700);
    write_bytes(path, file);
    bytes_free(&file);
}

static void faces_are_found_by_their_usual_names(void **state)
{
    (void)state;
    const char *names[][CUBE_FACE_COUNT] = {
        {"px.png", "nx.png", "py.hdr", "ny.png", "pz.png", "nz.png"},
        {"POSX.JPG", "NegX.jpeg", "pos_y.tga", "neg-y.bmp", "positive_z.pfm", "sky.negz.png"},
        {"Right.png", "left.png", "sky_top.png", "skyDown.png", "sky front.png", "back.png"},
    };
    for (int i = 0; i < 3; i++) {
        const char *folder = names[i][0];
        for (int face = 0; face < CUBE_FACE_COUNT; face++)
            write_face(folder, names[i][face], (float)face);
        write_face(folder, "px.txt", 9);
        write_face(folder, "._py.hdr", 9);
        write_face(folder, "backup.png", 9);
        write_face(folder, "preview_512px.png", 9);
        image **faces = face_slots();
        SUCCEEDS(cube_read_folder(faces, folder, &err));
        for (int face = 0; face < CUBE_FACE_COUNT; face++)
            assert_near(faces[face]->pixels[0], face, 0);
    }
    write_face("px.png", "top.png", 9);
    FAILS(cube_read_folder(face_slots(), "px.png", &err), "two images for face py");
    write_face("few", "px.png", 9);
    FAILS(cube_read_folder(face_slots(), "few", &err), "'few' has no image named nx, negx or left");
    FAILS(cube_read_folder(face_slots(), "absent", &err), "cannot open the folder 'absent'");
}

/* The mean step in green between a column and the next. */
static double column_step(const image *map, int x)
{
    double sum = 0;
    for (int y = 0; y < map->height; y++)
        sum += fabsf(image_pixel(map, x, y)[1] - image_pixel(map, (x + 1) % map->width, y)[1]);
    return sum / map->height;
}

static void a_photographed_cube_is_upright_and_seamless(void **state)
{
    (void)state;
    image **faces = face_slots();
    SUCCEEDS(cube_read_folder(faces, data_path("cubemap/SaintLazarusChurch"), &err));
    const image *map = unfolded(faces, CUBE_UNMIRRORED, 512);
    assert_true(image_pixel(map, 0, 0)[2] > 0.8 && image_pixel(map, 0, 255)[2] < 0.3);
    for (int seam = 63; seam < 512; seam += 128)
        assert_true(column_step(map, seam) < column_step(map, seam - 1) + column_step(map, seam + 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IMAGE_TEST(an_even_colour_stays_even_at_any_size),
        IMAGE_TEST(faces_follow_opengl_in_both_directions),
        IMAGE_TEST(a_one_pixel_sun_in_a_panorama_keeps_its_light),
        IMAGE_TEST(a_one_pixel_sun_in_a_cube_keeps_its_light),
        IMAGE_TEST(photographed_panoramas_light_alike),
        IMAGE_TEST(bad_values_count_as_zero_and_threads_change_nothing),
        IMAGE_TEST(odd_faces_and_sizes_are_refused),
        IMAGE_TEST(faces_are_found_by_their_usual_names),
        IMAGE_TEST(a_photographed_cube_is_upright_and_seamless),
    };
    /* Under a sanitizer the large conversions take minutes, and run no code that the small ones do not. */
    const char *sanitizer = getenv("PTLUA_SANITIZER");
    if (sanitizer)
        cmocka_set_skip_filter("*light*");
    if (sanitizer && strcmp(sanitizer, "thread") == 0)
        cmocka_set_test_filter("*threads*");
    return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);
}
