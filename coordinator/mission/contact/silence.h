// Silence: what becomes of a vehicle's work while its agent is not heard.
//
// It keeps its airspace, and is most likely flying its plan. So it is left the visits that it may
// have made or is about to, and only the rest lapse and are offered to others. It is not told of
// that unless another vehicle has taken them, and a visit counts for whoever reports it first.
#pragma once

#include "coordinator/mission/state.h"

/// Notes who has fallen silent or is back, and closes the offers that get no answer.
void silence_review(Mission *mission);

/// Gives a vehicle back the lapsed targets that nobody has taken, and withdraws the rest.
void silence_restore(Mission *mission, int vehicle);

/// Forgets what was presumed of a vehicle, now that its agent speaks for itself.
void silence_break(Mission *mission, int vehicle);

/// Whether any vehicle is silent.
bool silence_has_any(const Mission *mission);
