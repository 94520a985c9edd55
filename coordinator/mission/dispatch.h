// What the coordinator does with each message in flight.
#pragma once

#include "coordinator/mission/flight.h"

/// Handles a letter.
bool tower_dispatch(Tower *tower, Letter *letter, Error *error);
