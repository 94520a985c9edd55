// The last step of decoding a struct: checks that involve several fields, and the members that are
// derived rather than sent. Each function takes the struct that it is named after.
#pragma once

#include "core/base/error.h"

/// Measures a polynomial, and checks that the start and the length are its own.
bool finish_segment(void *value, Error *error);

/// Checks that it can be evaluated at any time. Whether it can be flown is for the verifier to say.
bool finish_trajectory(void *value, Error *error);

/// Checks that a plan is one that an aircraft might fly.
bool finish_plan(void *value, Error *error);

/// Sets the extent.
bool finish_reservation(void *value, Error *error);

/// Checks that a prism has a footprint.
bool finish_obstacle(void *value, Error *error);

/// Checks the boundary, the floor and the ceiling.
bool finish_airspace(void *value, Error *error);

/// Builds the index.
bool finish_world(void *value, Error *error);

/// Finds how far from its axis its model holds.
bool finish_lens(void *value, Error *error);

/// Checks that the speeds are in order.
bool finish_performance(void *value, Error *error);

/// An incident names the vehicle or the target that its kind needs.
bool finish_incident(void *value, Error *error);
