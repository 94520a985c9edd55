// An agent's reports and refusals. Each takes effect once, however often and late it comes.
#pragma once

#include "coordinator/mission/state.h"

/// Takes a report. One that follows a gap is left for the agent's greeting to bring again.
void reports_hear(Mission *mission, int vehicle, const Report *report);

/// Takes the refusal of an offer.
void reports_hear_refusal(Mission *mission, int vehicle, const Refusal *refusal);
