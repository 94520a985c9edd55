// Stations: places on one side of a target from which it might be visited.
#pragma once

#include "agent/planning/sensing/flyby.h"

typedef ARRAY(Vec3) StationArray;

/// The bearings from a target, in radians, on which some place is within its incidence.
Interval stations_bearings(const Target *target);

/// Appends places on a bearing from a target with `sensing`, spread over the elevations and ranges
/// that the altitudes, the range and the incidence allow. The elevation must also lie in `aimed`.
/// If that leaves none, it notes why.
void stations_in_view(Viewing *viewing, const Camera *camera, double bearing, Interval aimed,
                      StationArray *stations);

/// Appends places on a bearing from a plain target that are at least `extent` inside its radius,
/// at `altitude` or else above or below whatever is in the way.
void stations_in_radius(Viewing *viewing, double bearing, double extent, double altitude,
                        StationArray *stations);
