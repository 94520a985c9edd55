// The lines of events.jsonl.
#pragma once

#include "tests/support/trial.h"

/// What to look for. A member that is NULL matches anything.
typedef struct Query {
    const char *kind, *vehicle, *target;
} Query;

/// The events of out/events.jsonl that match, as a list that the trial releases.
json_t *chronicle_find(Trial *trial, Query query);

/// How many events match.
int chronicle_count(Trial *trial, Query query);

/// The time of the first event that matches. There must be one.
double chronicle_time(Trial *trial, Query query);
