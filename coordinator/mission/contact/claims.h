// An agent's claims on the airspace: the ledger judges them, and the member's plan follows.
#pragma once

#include "coordinator/mission/flight.h"

/// Whether a plan names only targets that the mission has.
bool claims_are_known(const Mission *mission, const Plan *plan);

/// Takes a proposal, and may take over its plan.
bool claims_propose(Tower *tower, int vehicle, Proposal *proposal, Error *error);

/// Takes a confirmation.
bool claims_confirm(Tower *tower, int vehicle, Confirmation confirmation, Error *error);

/// Leaves a vehicle with only the reservation that it says it flies, whatever was lost on the way.
/// May take over the plan. `proposed` is the highest serial that its agent has used.
bool claims_reconcile(Tower *tower, int vehicle, Flown *flown, int proposed, Error *error);
