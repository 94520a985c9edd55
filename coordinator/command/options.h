// The command line of `skein`.
#pragma once

#include "coordinator/gateway/permits.h"
#include "coordinator/process/venue.h"
#include "coordinator/scenario/scenario.h"

#include <stdio.h>

/// The flags, as bits, so that a command can list the ones that it takes.
typedef enum Flag {
    FLAG_OUT = 1U << 0U,
    FLAG_SEED = 1U << 1U,
    FLAG_SET = 1U << 2U,
    FLAG_PLANNER = 1U << 3U,
    FLAG_ASSIGNER = 1U << 4U,
    FLAG_TIME_LIMIT = 1U << 5U,
    FLAG_STEP = 1U << 6U,
    FLAG_JSON = 1U << 7U,
    FLAG_QUIET = 1U << 8U,
    FLAG_HELP = 1U << 9U,
    FLAG_GROUND = 1U << 10U,
    FLAG_GROUND_SIGMA = 1U << 11U,
    FLAG_DRIFT = 1U << 12U,
    FLAG_LISTEN = 1U << 13U,
    FLAG_KEY = 1U << 14U,
    FLAG_ALLOW = 1U << 15U,
    FLAG_PACE = 1U << 16U,
    FLAG_VEHICLE = 1U << 17U,
    FLAG_OPERATOR = 1U << 18U,
    FLAG_OBSERVER = 1U << 19U,
    FLAG_SIGNING = 1U << 20U,
    FLAG_SHOW = 1U << 21U,
    FLAG_COORDINATOR = 1U << 22U,
    FLAG_COORDINATOR_KEY = 1U << 23U,
    FLAG_WATCH = 1U << 24U,
    FLAG_ALL = 1U << 25U,
} Flag;

/// Every text is borrowed from the arguments.
typedef struct Options {
    ARRAY(const char *) operands; // the arguments that are not flags
    Overrides overrides;
    Venue venue;
    const char *out;             // or NULL
    double step;                 // s
    double ground, ground_sigma; // m, or NAN
    double drift;                // s, or 0
    const char *holder;          // whom a key is for, or NULL
    Privilege privilege;         // of the holder
    const char *coordinator;     // its endpoint, or NULL
    const char *coordinator_key; // its public key, or NULL
    bool watch, all;
    bool signing, show;
    bool json, quiet, help;
} Options;

/// Reads the arguments after the command's name, allowing the flags in `allowed`. Release the
/// options whether or not it succeeds.
bool options_parse(int count, char **arguments, unsigned allowed, Options *options, Error *error);

/// Releases what options own.
void options_free(Options *options);

/// Prints a line about each flag in `allowed`.
void options_describe(unsigned allowed, FILE *file);
