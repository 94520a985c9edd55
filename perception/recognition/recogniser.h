// The recogniser: knows the fleet's own vehicles, the known traffic and the mapped obstacles when a
// camera sees them, so that nothing else takes them for discoveries.
#pragma once

#include "perception/glimpse.h"
#include "proto/message.h"

typedef struct Recogniser Recogniser;

/// Creates a recogniser. The briefing must outlive it.
Recogniser *recogniser_create(const PerceptionBriefing *briefing);

/// Releases a recogniser, or nothing for NULL.
void recogniser_destroy(Recogniser *recogniser);

/// Takes over a reservation that the ledger has entered.
void recogniser_reserve(Recogniser *recogniser, Reservation *reservation);

/// Forgets a reservation that the ledger has released.
void recogniser_release(Recogniser *recogniser, int vehicle, int serial);

/// Removes from a glimpse the sightings of what is known.
void recogniser_sift(Recogniser *recogniser, Glimpse *glimpse);
