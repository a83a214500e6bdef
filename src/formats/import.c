#include "formats/import.h"

#include "base/library.h"

#ifdef ASSIMP_LIBRARY
#include "base/file.h"
#include "base/process.h"
#include "formats/records.h"
#include "image/tone.h"

#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <assimp/version.h>
#include <locale.h>
#include <math.h>
#include <string.h>

#define ASSIMP_FUNCTIONS(F)                                                                                  \
    F(aiImportFile) F(aiGetErrorString) F(aiGetVersionMajor) F(aiGetVersionMinor) F(aiAttachLogStream)
LIBRARY_DEFINE(assimp, ASSIMP_FUNCTIONS, .name = "Assimp", .files = {ASSIMP_LIBRARY},
               .remedy = "install it, and run make again if its version has changed");

/* The child's exit status when what it wrote is Assimp's message. */
enum { REFUSED = 3 };

#define XYZ(vector) (vector).x, (vector).y, (vector).z

static void put_name(FILE *output, const char *key, const struct aiString *name)
{
    records_bytes(output, key, name->data, name->length);
}

/* Packs the first `width` parts of each vector. One that is not finite becomes 0. */
static void put_vectors(FILE *output, const char *key, const struct aiVector3D *vectors, size_t count,
                        size_t width)
{
    records_announce(output, 's', key, count * width * sizeof(float));
    for (size_t i = 0; i < count; i++) {
        bool finite =
            isfinite(vectors[i].x) && isfinite(vectors[i].y) && (width < 3 || isfinite(vectors[i].z));
        fwrite(finite ? (float[]){XYZ(vectors[i])} : (float[3]){0}, sizeof(float), width, output);
    }
}

static void put_colors(FILE *output, const struct aiMesh *mesh, bool is_linear)
{
    records_announce(output, 's', "colors", mesh->mNumVertices * sizeof(float[3]));
    for (size_t i = 0; i < mesh->mNumVertices; i++) {
        float color[] = {mesh->mColors[0][i].r, mesh->mColors[0][i].g, mesh->mColors[0][i].b};
        for (int channel = 0; channel < 3; channel++)
            color[channel] =
                is_linear ? tone_clip(color[channel]) : srgb_to_linear(tone_clip(color[channel]));
        fwrite(color, sizeof color, 1, output);
    }
}

/* Points and lines are left out. */
static void put_faces(FILE *output, const struct aiMesh *mesh)
{
    size_t count = 0;
    for (size_t i = 0; i < mesh->mNumFaces; i++)
        count += mesh->mFaces[i].mNumIndices == 3;
    records_announce(output, 's', "faces", count * sizeof(uint32_t[3]));
    for (size_t i = 0; i < mesh->mNumFaces; i++) {
        const unsigned *corners = mesh->mFaces[i].mIndices;
        if (mesh->mFaces[i].mNumIndices == 3)
            fwrite((uint32_t[]){corners[0] + 1, corners[1] + 1, corners[2] + 1}, sizeof(uint32_t), 3, output);
    }
}

static void put_mesh(FILE *output, const struct aiMesh *mesh, bool has_linear_colors)
{
    records_open(output, "");
    put_name(output, "name", &mesh->mName);
    RECORDS_NUMBERS(output, "material", mesh->mMaterialIndex + 1);
    records_bytes(output, "vertices", mesh->mVertices, mesh->mNumVertices * sizeof(float[3]));
    put_faces(output, mesh);
    if (mesh->mNormals)
        put_vectors(output, "normals", mesh->mNormals, mesh->mNumVertices, 3);
    if (mesh->mColors[0])
        put_colors(output, mesh, has_linear_colors);
    records_open(output, "uvs");
    for (int set = 0; set < AI_MAX_NUMBER_OF_TEXTURECOORDS && mesh->mTextureCoords[set]; set++)
        put_vectors(output, "", mesh->mTextureCoords[set], mesh->mNumVertices, 2);
    records_close(output);
    records_close(output);
}

/* Assimp stores flags as single bytes, and enumerations as untyped buffers of four. */
static void put_numbers(FILE *output, const char *key, const struct aiMaterialProperty *property)
{
    size_t size = property->mType == aiPTI_Double ? sizeof(double) : property->mDataLength == 1 ? 1 : 4;
    records_announce(output, 'n', key, property->mDataLength / size);
    for (size_t at = 0; at + size <= property->mDataLength; at += size) {
        union {
            double wide;
            float narrow;
            int32_t whole;
            uint8_t flag;
        } stored;
        memcpy(&stored, property->mData + at, size);
        double number = stored.whole;
        if (property->mType == aiPTI_Double)
            number = stored.wide;
        else if (property->mType == aiPTI_Float ||
                 strcmp(property->mKey.data, _AI_MATKEY_UVTRANSFORM_BASE) == 0)
            number = stored.narrow;
        else if (size == 1)
            number = stored.flag;
        fwrite(&number, sizeof number, 1, output);
    }
}

static void put_material(FILE *output, const struct aiMaterial *source)
{
    records_open(output, "");
    for (unsigned i = 0; i < source->mNumProperties; i++) {
        const struct aiMaterialProperty *property = source->mProperties[i];
        char key[sizeof property->mKey.data + 16];
        snprintf(key, sizeof key, property->mSemantic ? "%s %u" : "%s", property->mKey.data,
                 property->mSemantic);
        if (property->mIndex > 0)
            continue;
        if (property->mType == aiPTI_String) /* a length in 4 bytes, the text and a zero */
            records_bytes(output, key, property->mData + 4, property->mDataLength - 5);
        else
            put_numbers(output, key, property);
    }
    records_close(output);
}

/* With no height, the texels are the bytes of an image file. */
static void put_texture(FILE *output, const struct aiTexture *source)
{
    records_open(output, "");
    put_name(output, "name", &source->mFilename);
    records_bytes(output, "contents", source->pcData, source->mHeight == 0 ? source->mWidth : 0);
    records_close(output);
}

static void put_node(FILE *output, const struct aiNode *source)
{
    const struct aiMatrix4x4 *m = &source->mTransformation;
    records_open(output, "");
    put_name(output, "name", &source->mName);
    RECORDS_NUMBERS(output, "matrix", m->a1, m->a2, m->a3, m->a4, m->b1, m->b2, m->b3, m->b4, m->c1, m->c2,
                    m->c3, m->c4, 0, 0, 0, 1);
    records_open(output, "meshes");
    for (unsigned i = 0; i < source->mNumMeshes; i++)
        RECORDS_NUMBERS(output, "", source->mMeshes[i] + 1);
    records_close(output);
    for (unsigned i = 0; i < source->mNumChildren; i++)
        put_node(output, source->mChildren[i]);
    records_close(output);
}

static void put_camera(FILE *output, const struct aiCamera *source)
{
    records_open(output, "");
    put_name(output, "name", &source->mName);
    RECORDS_NUMBERS(output, "fov", source->mHorizontalFOV);
    RECORDS_NUMBERS(output, "aspect", source->mAspect);
    RECORDS_NUMBERS(output, "half_width", source->mOrthographicWidth);
    records_close(output);
}

static void put_light(FILE *output, const struct aiLight *source)
{
    const char *kind = source->mType == aiLightSource_DIRECTIONAL ? "directional"
                       : source->mType == aiLightSource_AMBIENT   ? "ambient"
                                                                  : "point";
    struct aiColor3D color =
        source->mType == aiLightSource_AMBIENT ? source->mColorAmbient : source->mColorDiffuse;
    records_open(output, "");
    put_name(output, "name", &source->mName);
    records_bytes(output, "kind", kind, strlen(kind));
    RECORDS_NUMBERS(output, "color", color.r, color.g, color.b);
    RECORDS_NUMBERS(output, "direction", XYZ(source->mDirection));
    RECORDS_NUMBERS(output, "attenuation", source->mAttenuationConstant, source->mAttenuationLinear,
                    source->mAttenuationQuadratic);
    records_close(output);
}

static void put_up_axis(FILE *output, const struct aiMetadata *data)
{
    for (unsigned i = 0; data && i < data->mNumProperties; i++)
        if (strcmp(data->mKeys[i].data, "UpAxis") == 0 && data->mValues[i].mType == AI_INT32)
            RECORDS_NUMBERS(output, "up_axis", *(const int32_t *)data->mValues[i].mData + 1);
}

static void put_scene(FILE *output, const struct aiScene *source, bool is_gltf)
{
    RECORDS_NUMBERS(output, "version", 100 * assimp.aiGetVersionMajor() + assimp.aiGetVersionMinor());
    put_up_axis(output, source->mMetaData);
    records_open(output, "meshes");
    for (unsigned i = 0; i < source->mNumMeshes; i++)
        put_mesh(output, source->mMeshes[i], is_gltf);
    records_close(output);
    records_open(output, "materials");
    for (unsigned i = 0; i < source->mNumMaterials; i++)
        put_material(output, source->mMaterials[i]);
    records_close(output);
    records_open(output, "textures");
    for (unsigned i = 0; i < source->mNumTextures; i++)
        put_texture(output, source->mTextures[i]);
    records_close(output);
    records_open(output, "cameras");
    for (unsigned i = 0; i < source->mNumCameras; i++)
        put_camera(output, source->mCameras[i]);
    records_close(output);
    records_open(output, "lights");
    for (unsigned i = 0; i < source->mNumLights; i++)
        put_light(output, source->mLights[i]);
    records_close(output);
    if (source->mRootNode)
        put_node(output, source->mRootNode);
    records_close(output);
}

/* Assimp only logs that it has dropped such faces. */
static void watch_log(const char *message, char *lost_faces)
{
    if (strstr(message, "out-of-range indices"))
        *lost_faces = 1;
}

/* The child's work. Its end frees the scene. */
static int import_apart(FILE *output, const void *path)
{
    setlocale(LC_NUMERIC, "C");
    char lost_faces = 0;
    assimp.aiAttachLogStream(&(struct aiLogStream){watch_log, &lost_faces});
    const struct aiScene *source = assimp.aiImportFile(path, aiProcess_Triangulate | aiProcess_GenUVCoords);
    if (!source) {
        fputs(assimp.aiGetErrorString(), output);
        return REFUSED;
    }
    if (lost_faces || source->mFlags & AI_SCENE_FLAGS_INCOMPLETE) {
        fputs(lost_faces ? "some faces name vertices that are not there" : "it has no faces", output);
        return REFUSED;
    }
    put_scene(output, source, file_has_extension(path, "gltf") || file_has_extension(path, "glb"));
    return 0;
}

bool import_load(error *err)
{
    return library_load(&assimp_library, err);
}

bool import_file(byte_buffer *result, const char *path, bool (*should_stop)(void), error *err)
{
    process_result child = {0};
    bool ok = import_load(err) && process_call(&child, import_apart, path, should_stop, err);
    if (ok && child.status == REFUSED)
        ok = error_set(err, "%s", child.output.size ? (const char *)child.output.data : "Assimp refuses it");
    else if (ok && child.status != 0)
        ok = error_set(err, "it is damaged, or too large: Assimp ended with status %d", child.status);
    if (!ok)
        bytes_free(&child.output);
    *result = child.output;
    return ok || error_prefix(err, "cannot read '%s': ", path);
}
#else
bool import_load(error *err)
{
    return library_left_out("Assimp", "libassimp-dev", err);
}

bool import_file(byte_buffer *result, const char *path, bool (*should_stop)(void), error *err)
{
    (void)should_stop;
    *result = (byte_buffer){0};
    import_load(err);
    return error_prefix(err, "cannot read '%s': ", path);
}
#endif
