// The sentinel: finds unknown aircraft among the fleet's sightings, and says where they may go.
#pragma once

#include "perception/glimpse.h"
#include "proto/message.h"

typedef struct Sentinel Sentinel;

/// Creates a sentinel. The briefing must outlive it.
Sentinel *sentinel_create(const PerceptionBriefing *briefing);

/// Releases a sentinel, or nothing for NULL.
void sentinel_destroy(Sentinel *sentinel);

/// Takes what one of the vehicle's own cameras saw.
void sentinel_see(Sentinel *sentinel, const Glimpse *glimpse);

/// Moves the sightings of intruders from one of the vehicle's own glimpses to `claimed`, so that
/// they are not taken for obstacles.
void sentinel_claim(const Sentinel *sentinel, Glimpse *glimpse, SightingArray *claimed);

/// Takes another vehicle's sighting, which may come late, out of order or twice.
void sentinel_hear(Sentinel *sentinel, const Sighting *sighting);

/// Brings the tracks up to `time`, and appends the news that is due.
void sentinel_step(Sentinel *sentinel, double time, IntruderArray *news);
