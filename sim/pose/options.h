// The command line of `skein-sim --pose`.
#pragma once

#include "core/base/error.h"
#include "sim/pose/plan.h"

/// An aircraft and its link. The texts are the command line's.
typedef struct PoseEntry {
    PosePlan plan;
    const char *link;        // its address
    const char *signing_key; // the file of its key, or NULL
} PoseEntry;

typedef struct PoseOptions {
    ARRAY(PoseEntry) entries;
    double duration;    // s; may be infinite
    const char *record; // the file for the true flights, or NULL
    bool help;
} PoseOptions;

/// Reads the arguments that follow the program's name. Release the options even if this fails.
bool pose_options_parse(PoseOptions *options, int count, char *const *arguments, Error *error);

/// Releases what the options own.
void pose_options_free(PoseOptions *options);

/// The name that --pose has for a kind.
const char *pose_kind_name(PoseKind kind);
