// Keeping `after` and `views` true while plans change.
#pragma once

#include "coordinator/mission/state.h"

/// Takes back every target whose visits, as they are now planned, would not count: its views are
/// too few or at different times, or it would come before a target that it must follow.
void ties_enforce(Mission *mission);
