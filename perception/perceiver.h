// One vehicle's perception: from its own frames and the fleet's sightings to tracks of obstacles.
//
// On each tick, pass it the new frames and the other vehicles' sightings, in any order, and then
// step it. GSL's error handler must be off.
#pragma once

#include "core/base/error.h"
#include "core/vision/camera.h"
#include "core/vision/hazard.h"
#include "core/world/world.h"
#include "perception/glimpse.h"

typedef struct Perceiver Perceiver;

/// Creates the perceiver of the vehicle with this index. The cameras are copied. The world, which
/// must be indexed, must outlive it.
Perceiver *perceiver_create(int vehicle, const CameraArray *cameras, const World *world);

/// Releases a perceiver, or nothing for NULL.
void perceiver_destroy(Perceiver *perceiver);

/// Has the trails that are yet to start numbered above `last`.
void perceiver_number_from(Perceiver *perceiver, int last);

/// Takes what one of the vehicle's own cameras saw, and sets the trail of each sighting that it
/// follows. A glimpse no newer than that camera's last is ignored.
void perceiver_see(Perceiver *perceiver, Glimpse *glimpse);

/// Takes another vehicle's sighting. The vehicle's own, and any no newer than the last of its
/// trail, are ignored. Fails, changing nothing, on a malformed one.
bool perceiver_hear(Perceiver *perceiver, const Sighting *sighting, Error *error);

/// Brings the tracks up to `time` and appends the reports that are due: one for each track that
/// is new or has changed, at most five times a second, and one every two seconds for the rest.
void perceiver_step(Perceiver *perceiver, double time, TrackReportArray *reports);
