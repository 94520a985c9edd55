// Ranges for hovering vehicles, which have none of their own, from where their rays cross.
#pragma once

#include "perception/tracking/trail.h"

/// Sets `told` in each two trails of different vehicles that have no track, whose cameras stand
/// still, and whose rays cross where their widths agree, if neither has another such crossing.
void pairing_tell(TrailArray *trails);
