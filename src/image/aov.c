#include "image/aov.h"

#include <stddef.h>

const char *const aov_names[] = {"albedo", "normal", "depth", "variance", "samples", "path_length", NULL};
