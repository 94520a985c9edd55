// The model that every method of assignment shares: who may visit what and at what cost, how long
// the method may take, and what it has to say besides its schedule.
#pragma once

#include "coordinator/assign/model/chart.h"

// The ranks of the targets that a vehicle is not given.
#define RANK_BARRED (-1) // it may not visit them
#define RANK_WALLED (-2) // no way to them was found from its start

/// A vehicle's place in the model.
typedef struct Flier {
    const Vehicle *vehicle;
    Chart *chart;
    Site *start, *end;
    double slack;       // s that it keeps before the deadline of an optional target
    double pace;        // how many times longer a hop takes at cruise than at a brisk tempo
    int *ranks;         // for each target: its place in any `route`, or 0, or one of the above
    uint64_t *untimely; // for each target: what meeting.c knows of its passes; 0 until it asks
} Flier;

typedef struct FleetModel {
    const Scenario *scenario;
    ARRAY(Chart) charts;  // one for each kind of vehicle
    ARRAY(Flier) fliers;  // one for each vehicle
    bool *vital;          // for each target: it is required, or a required one comes after it
    IntArray *followers;  // for each target: those that come directly after it
    double *done;         // s, for each target: when a visit already made began; NAN if none was
    bool decays;          // some target loses value with time
    unsigned long stamps; // handed out to tours so far
    Budget budget;        // begun with the scenario's time limit
    double bound;         // set by a method that proves one, as in `Allotment`; otherwise NAN
    char *refusal;        // set by a method that declines the problem, for a person; or NULL
} FleetModel;

/// The model of a scenario, given one envelope for each vehicle. It borrows both.
FleetModel *model_create(const Scenario *scenario, const Envelope *envelopes);

/// Releases a model.
void model_destroy(FleetModel *model);

/// The site at which a vehicle would visit a target; NULL if it may not, or has no pass there.
Site *model_site(FleetModel *model, int vehicle, int target);
