// The outlook: the fleet as the assigner must see it, from the moment that each vehicle can change
// its plan.
#pragma once

#include "coordinator/mission/state.h"

/// Each array has an item for each vehicle.
typedef struct Outlook {
    Scenario scenario;      // with the vehicles starting at those moments; it borrows all else
    bool *absent;           // it cannot be given other targets
    ErrandArray *committed; // the errands that it will have begun by then
    Task *tasks;            // the rest
    VisitArray done;        // the visits that are made, committed, or those of absent vehicles
} Outlook;

/// The outlook at the mission's present time. Before the launch, the vehicles keep their starts.
Outlook outlook_create(const Mission *mission);

/// Has the assigner place some targets on the outlook's tasks, minding the roster's bars.
Amendment outlook_amend(const Mission *mission, const Outlook *outlook, IntArray loose);

/// Releases what an outlook owns.
void outlook_free(Outlook *outlook);

/// Whether a vehicle will still be there to change its plan, and is free to.
bool outlook_is_available(const Mission *mission, int vehicle);
