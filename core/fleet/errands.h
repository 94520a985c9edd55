// Looking up and crossing off the errands of a task and the visits of a plan.
#pragma once

#include "core/fleet/task.h"

/// The errand for a target, or NULL.
const Errand *errands_find(const ErrandArray *errands, int target);

/// Removes the errand for a target and keeps the order of the rest. False if there was none.
bool errands_cross_off(ErrandArray *errands, int target);

/// The first visit to a target, or NULL.
const Visit *visits_find(const VisitArray *visits, int target);

/// Removes every visit to a target and keeps the order of the rest.
void visits_cross_off(VisitArray *visits, int target);

/// The skip that makes a plan for the `offered` errands no gain on the `held` ones, or NULL. It
/// must add a new errand, if any is offered, and may leave out an old one only for a required new
/// one.
const Skip *errands_objection(const ErrandArray *held, const ErrandArray *offered, const Plan *plan,
                              const TargetArray *targets);
