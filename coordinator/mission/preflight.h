// Pre-flight: getting every vehicle a first plan that is reserved in the ledger.
//
// Vehicles plan in turn, each round the reservations of those before it. One that is boxed in has
// the vehicles in its way give up their reservations, and they plan again after it. A target that
// its vehicle cannot plan is offered to the others.
#pragma once

#include "coordinator/mission/state.h"

/// Plans for the whole fleet. If that cannot be done, `ready` is false and the outcome has the
/// violation. Fails only if the system does.
bool preflight_plan(Mission *mission, bool *ready, Error *error);
