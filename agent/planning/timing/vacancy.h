// Vacancy: when a point is free of traffic and of the obstacles that come and go.
#pragma once

#include "agent/planning/leg.h"

/// Finds the first time in a range at which a point is free. Fails, saying what is over it, if
/// there is none. It never passes over a time that is free by more than a few centimetres.
bool vacancy_first(const Space *space, Vec3 point, Interval times, double *time, Setback *setback);
