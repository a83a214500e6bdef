/* pt.camera. */
#pragma once

#include "bind/object.h"
#include "scene/scene.h"

typedef struct {
    object header;
    camera data;
    float eye[3], target[3], up[3];
} camera_object;

extern const object_type camera_type;
