// What the coordinator does with each message in flight.
#pragma once

#include "coordinator/mission/flight.h"

/// Handles a letter, and may take parts of its message.
bool tower_dispatch(Tower *tower, Letter *letter, Error *error);
