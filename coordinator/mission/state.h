// What the stages of a mission share.
#pragma once

#include "coordinator/assign/assigner.h"
#include "coordinator/mission/change/roster.h"
#include "coordinator/mission/ledger.h"
#include "coordinator/mission/mission.h"
#include "coordinator/mission/operator/counter.h"
#include "coordinator/process/crew.h"
#include "coordinator/search/campaign.h"
#include "core/base/random.h"

/// The coordinator's dealings with one agent in flight. Zeroed, there have been none.
typedef struct Contact {
    int reports;        // the number of the last report that it has acted on
    int offers;         // the number of the last assignment that it has sent
    int refusals;       // how many of the vehicle's messages it has refused
    double offered;     // s, when it sent that assignment
    double settles;     // s, when a silence is over if the agent goes on being heard
    bool silent;        // it is given no work
    bool presumed;      // its finish and arrival are only those of its plan
    ErrandArray lapsed; // taken from it for its silence, which it has not been told
} Contact;

/// One vehicle, as the coordinator follows it.
typedef struct Member {
    Task task;  // the errands that it holds and has yet to report on
    Plan plan;  // the latest that it has switched to
    Task offer; // the task that it is asked to take instead, while it is `offered`
    bool offered;
    bool stale; // its plan goes to a target that it no longer holds, or arrives too soon
    bool lost;
    bool watching;      // it is in the team of a tracking task, and takes no targets
    double next_asking; // s, from when it may again be asked to arrive later
    Random *random;     // when the coordinator plans for it
    int serial;         // of the last proposal made for it here
    double finish;      // s, when it had nothing left to do; NAN until then
    Contact contact;
} Member;

typedef struct Mission {
    Scenario *scenario; // as far as it is known: its list of targets grows in flight
    Scenario *original; // as the user has it, with no strips; operators add to it
    Campaign *campaign; // has every target, known or not
    const Venue *venue; // NULL unless it is flown
    Listener listener;
    Outcome *outcome;
    Envelope *envelopes; // one for each vehicle
    Member *members;     // one for each vehicle
    Allotment allotment;
    Roster roster;
    Ledger ledger;
    bool launched;
    double time;       // s, of the turn in hand; 0 before the launch
    double tolerance;  // s, of set times
    double arrive_at;  // s, when the fleet is to arrive together; or NAN
    int postponements; // of that time, in flight
    Crew *crew;        // NULL if the mission is only planned
    Counter counter;   // if there is a crew
} Mission;

/// Tells the listener.
void mission_progress(const Mission *mission, const char *stage, double done, double total);

/// Sends the ledger's mail, if there is a crew to send it to, and empties the array.
bool mission_post(Mission *mission, MailArray *mail, Error *error);

/// Logs that a message from a vehicle is refused, unless many have been.
void mission_refuse(Mission *mission, int vehicle, const char *reason);

/// The time on a vehicle, in seconds. After a slow turn the next ones lag behind the clock, and a
/// real vehicle does not wait for them.
double mission_time_aboard(const Mission *mission, int vehicle);

/// Whether the time in a message from a vehicle has come. If not, the message is refused.
bool mission_has_reached(Mission *mission, int vehicle, double time);

/// When a vehicle is to arrive with the others, or its deadline if that is sooner; NAN if it is
/// free, as it is once an operator has given it an order.
double mission_arrive_at(const Mission *mission, int vehicle);

/// The id of a vehicle.
const char *mission_vehicle_id(const Mission *mission, int vehicle);
