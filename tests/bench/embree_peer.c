#include "embree_peer.h"

#include "base/cpu.h"

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif
#include <stdlib.h>
#include <string.h>

enum { CHUNK = 256 };
typedef enum { SINGLE, PACKET_8, PACKET_16, STREAM, CALLS } embree_call;

static RTCDevice device;
static RTCScene built;

const char *embree_version(void)
{
    return RTC_VERSION_STRING;
}

double embree_build(const geometry *mesh, bool watertight)
{
    device = device ? device : rtcNewDevice("hugepages=1");
    if (built)
        rtcReleaseScene(built);
    double started = cpu_clock();
    built = rtcNewScene(device);
    rtcSetSceneFlags(built, watertight ? RTC_SCENE_FLAG_ROBUST : RTC_SCENE_FLAG_NONE);
    RTCGeometry triangles = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetSharedGeometryBuffer(triangles, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, mesh->positions, 0,
                               12, mesh->vertex_count);
    rtcSetSharedGeometryBuffer(triangles, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, mesh->indices, 0, 12,
                               mesh->triangle_count);
    rtcCommitGeometry(triangles);
    rtcAttachGeometry(built, triangles);
    rtcReleaseGeometry(triangles);
    rtcCommitScene(built);
    return cpu_clock() - started;
}

const char *embree_call_name(int call)
{
    static const char *const names[CALLS + 1] = {"single rays", "packets of 8", "packets of 16",
                                                 RTC_VERSION_MAJOR < 4 ? "streams" : NULL};
    return names[call];
}

#if RTC_VERSION_MAJOR < 4
#define ONE(name, ray) name(built, &context, ray)
#define MANY(name, rays) name(valid, built, &context, rays)
#else
#define ONE(name, ray) name(built, ray, NULL)
#define MANY(name, rays) name(valid, built, rays, NULL)
#endif

/* A ray and its hit are 20 words, whether alone or as rows of a packet. */
typedef union {
    _Alignas(64) float words[20 * CHUNK];
    struct RTCRayHit singles[CHUNK];
    struct RTCRayHit8 eights[CHUNK / 8];
    struct RTCRayHit16 sixteens[CHUNK / 16];
} ray_chunk;

static float *word_of(ray_chunk *chunk, size_t width, size_t ray, size_t row)
{
    return &chunk->words[ray / width * 20 * width + row * width + ray % width];
}

static void trace_chunk(ray_chunk *chunk, const ray_set *set, embree_call call)
{
    _Alignas(64) int valid[16];
    memset(valid, -1, sizeof valid);
#if RTC_VERSION_MAJOR < 4
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    context.flags =
        set->coherent ? RTC_INTERSECT_CONTEXT_FLAG_COHERENT : RTC_INTERSECT_CONTEXT_FLAG_INCOHERENT;
    if (call == STREAM)
        set->any_hit ? rtcOccluded1M(built, &context, &chunk->singles[0].ray, CHUNK, sizeof(struct RTCRayHit))
                     : rtcIntersect1M(built, &context, chunk->singles, CHUNK, sizeof(struct RTCRayHit));
#endif
    for (size_t i = 0; call == SINGLE && i < CHUNK; i++)
        set->any_hit ? ONE(rtcOccluded1, &chunk->singles[i].ray) : ONE(rtcIntersect1, &chunk->singles[i]);
    for (size_t i = 0; call == PACKET_8 && i < CHUNK / 8; i++)
        set->any_hit ? MANY(rtcOccluded8, &chunk->eights[i].ray) : MANY(rtcIntersect8, &chunk->eights[i]);
    for (size_t i = 0; call == PACKET_16 && i < CHUNK / 16; i++)
        set->any_hit ? MANY(rtcOccluded16, &chunk->sixteens[i].ray)
                     : MANY(rtcIntersect16, &chunk->sixteens[i]);
}

double embree_trace(const ray_set *set, int call, size_t *hits)
{
    enum { ORIGIN = 0, DIRECTION = 4, FAR = 8, MASK = 9, GEOMETRY = 18 };
    static ray_chunk chunk;
    size_t width = call == PACKET_8 ? 8 : call == PACKET_16 ? 16 : 1;
    double seconds = 0;
    *hits = 0;
    for (const bench_ray *rays = set->rays; rays < set->rays + set->count; rays += CHUNK) {
        memset(&chunk, 0, sizeof chunk);
        for (size_t i = 0; i < CHUNK; i++) {
            for (size_t axis = 0; axis < 3; axis++) {
                *word_of(&chunk, width, i, ORIGIN + axis) = rays[i].origin[axis];
                *word_of(&chunk, width, i, DIRECTION + axis) = rays[i].direction[axis];
            }
            *word_of(&chunk, width, i, FAR) = rays[i].far;
            memset(word_of(&chunk, width, i, MASK), -1, sizeof(float));
            memset(word_of(&chunk, width, i, GEOMETRY), -1, sizeof(float));
        }
        double started = cpu_clock();
        trace_chunk(&chunk, set, (embree_call)call);
        seconds += cpu_clock() - started;
        for (size_t i = 0; i < CHUNK; i++)
            *hits += *word_of(&chunk, width, i, FAR) != rays[i].far;
    }
    return seconds;
}
