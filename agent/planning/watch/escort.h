// An escort: how a multirotor flies the next moments of a tracking task.
//
// It closes on a place beside the subject and keeps pace with it, in curves that need no stop. A
// few such places are tried, and the cheapest is taken.
#pragma once

#include "agent/planning/watch/appraisal.h"

#define ESCORT_INTERVAL 0.75 // s between moments

/// Replaces `trajectory` with the cheapest escort that is found from the appraisal's departure,
/// making for an altitude. It is clear of what stays put, and ends in an exit.
bool escort_plan(const Appraisal *appraisal, double altitude, Trajectory *trajectory);
