// The overview: how the mission stands, for `skein status`.
#pragma once

#include "coordinator/mission/flight.h"

/// A message with the overview. `tower` is NULL before the launch. Release it with `message_free`.
Message overview_make(const Mission *mission, const Tower *tower);
