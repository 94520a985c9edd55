// What the stages of a mission share.
#pragma once

#include "coordinator/assign/assigner.h"
#include "coordinator/mission/ledger.h"
#include "coordinator/mission/mission.h"
#include "coordinator/process/crew.h"
#include "core/base/random.h"

/// One vehicle, as the coordinator follows it.
typedef struct Member {
    Plan plan;      // its first
    Random *random; // when the coordinator plans for it
    int serial;     // of the last proposal made for it here
    double finish;  // s, when it had nothing left to do; NAN until then
} Member;

typedef struct Mission {
    const Scenario *scenario;
    Listener listener;
    Outcome *outcome;
    Envelope *envelopes; // one for each vehicle
    Member *members;     // one for each vehicle
    Allotment allotment;
    Ledger ledger;
    Crew *crew; // NULL if the mission is only planned
} Mission;

/// Tells the listener.
void mission_progress(const Mission *mission, const char *stage, double done, double total);

/// Sends the ledger's mail, if there is a crew to send it to, and empties the array.
bool mission_post(Mission *mission, MailArray *mail, Error *error);

/// Records that a vehicle does not visit a target after all, and why.
void mission_skip(Mission *mission, int vehicle, int target, double time, const char *reason);

/// The id of a vehicle.
const char *mission_vehicle_id(const Mission *mission, int vehicle);
