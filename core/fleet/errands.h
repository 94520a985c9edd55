// Looking up and crossing off the errands of a task.
#pragma once

#include "core/fleet/task.h"

/// The errand for a target, or NULL.
const Errand *errands_find(const ErrandArray *errands, int target);

/// Removes the errand for a target and keeps the order of the rest. False if there was none.
bool errands_cross_off(ErrandArray *errands, int target);
