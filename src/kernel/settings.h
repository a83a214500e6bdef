/* The choices that decide what a sample is. docs/estimators.md defines them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum { INTEGRATOR_PATH, INTEGRATOR_WHITTED, INTEGRATOR_BDPT } integrator_kind;
typedef enum { ROULETTE_THROUGHPUT, ROULETTE_FIXED, ROULETTE_OFF, ROULETTE_ADAPTIVE } roulette_kind;
typedef enum { STRATEGY_MIS, STRATEGY_LIGHT, STRATEGY_BSDF, STRATEGY_LAST } strategy_kind;
typedef enum { HEMISPHERE_COSINE, HEMISPHERE_UNIFORM } hemisphere_kind;
typedef enum {
    LIGHT_CHOICE_AUTO,
    LIGHT_CHOICE_POWER,
    LIGHT_CHOICE_UNIFORM,
    LIGHT_CHOICE_ALL,
    LIGHT_CHOICE_TREE
} light_choice_kind;
typedef enum { SAMPLER_SOBOL, SAMPLER_INDEPENDENT } sampler_kind;
typedef enum { FILTER_BOX, FILTER_GAUSSIAN, FILTER_CENTER } filter_kind;

typedef struct {
    integrator_kind integrator;
    int min_depth, max_depth; /* INT_MAX is no limit */
    roulette_kind roulette;
    float lambda;
    int roulette_start;
    strategy_kind strategy;
    hemisphere_kind hemisphere;
    light_choice_kind light_choice;
    sampler_kind sampler;
    filter_kind filter;
    uint64_t seed;
    float clamp;      /* the cap on a sample's largest channel; 0 is none */
    bool transparent; /* camera rays that miss bring no light, and no alpha */
} path_settings;

enum { DEFAULT_ROULETTE_START = 3 };

/* The statistics tell apart paths of up to this many points. */
enum { PATH_LENGTH_BINS = 256 };
