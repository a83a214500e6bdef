#pragma once

typedef enum { BVH_SAH, BVH_MEDIAN, BVH_NONE, BVH_METHOD_COUNT } bvh_method;
