// The flights that posing autopilots really made, from the record of `skein-sim --record`.
#pragma once

#include "core/curve/segment.h"
#include "tests/support/recording.h"

/// The Unix time of the launch, from a mission's journal.
double truth_launch(const char *journal);

/// Reads the record of one aircraft, with its times counted from `launch`.
Recording truth_read(const char *path, double launch);

/// The least and the greatest distance between two flights, at the rows of the first within some
/// times.
Interval truth_distances(const Recording *first, const Recording *second, Interval times);
