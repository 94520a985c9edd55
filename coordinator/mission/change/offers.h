// Offers: new tasks that give the loose targets a vehicle. A member keeps its old task until its
// offer is settled, and the next offers wait for that.
#pragma once

#include "coordinator/mission/state.h"

/// Has the assigner place the loose targets, and shelves those that it cannot. Opens an offer for
/// each member whose task changes, and for each that is `stale`.
void offers_make(Mission *mission);

/// Makes a member's offer its task.
void offers_accept(Mission *mission, int vehicle);

/// Closes a member's offer, and makes the targets that were new in it loose again. The member is
/// barred from one of them: `culprit`, if that is among them.
void offers_decline(Mission *mission, int vehicle, int culprit, const char *reason);

/// Closes a member's offer with no blame. The offer's new targets are loose again.
void offers_cancel(Mission *mission, int vehicle);
