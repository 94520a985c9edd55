// The messages that the programs exchange, as plain structs. Their form on the wire is in schema/.
//
// A message that is being sent only borrows what it points to. One that was decoded owns it: take
// a part by copying it and zeroing the original, and release the rest with `message_free`.
#pragma once

#include "core/base/error.h"
#include "core/fleet/envelope.h"
#include "core/fleet/reservation.h"
#include "core/fleet/task.h"
#include "core/fleet/truth.h"
#include "core/fleet/watch.h"
#include "core/vision/hazard.h"
#include "core/vision/intruder.h"
#include "core/vision/sighting.h"
#include "core/world/world.h"
#include "proto/bytes.h"
#include "proto/rejoin.h"

#include <stdint.h>

/// The version of the schema. It rises when a change would mislead an older reader.
#define MESSAGE_VERSION 1

/// Coordinator to agent: all that it is told about the mission.
typedef struct Briefing {
    int index; // of its vehicle
    uint64_t seed;
    Vehicle vehicle;
    Conditions conditions;
    double time_tolerance; // s, in flight
    World world;           // indexed, once decoded
    TargetArray targets;
} Briefing;

/// Coordinator to perception: all that it is told about the mission.
typedef struct PerceptionBriefing {
    int index; // of its vehicle
    CameraArray cameras;
    Conditions conditions;
    World world;    // indexed, once decoded
    int fleet_size; // vehicles
} PerceptionBriefing;

/// Coordinator to simulator. No other message holds the truth.
typedef struct Setup {
    uint64_t seed;
    VehicleArray vehicles;
    World world; // indexed, once decoded
    Truth truth;
    double interval; // s between true samples
} Setup;

/// Coordinator to agent: plan this task.
typedef struct Assignment {
    Task task;
    bool probe;  // plan as if alone, to learn the earliest arrival
    int number;  // counts the vehicle's assignments in flight, from 1
    int reports; // the number of the last report that the task allows for
} Assignment;

/// Agent to coordinator: a claim on the airspace.
typedef struct Proposal {
    int serial;         // counts the vehicle's proposals, from 1
    int basis;          // the version of the ledger that it was planned against
    double switch_time; // s, when it parts from the reservation being flown
    double margin;      // m, the tube's radius
    bool emergency;     // it is being flown already
    Plan plan;
} Proposal;

/// Agent to coordinator: the task cannot be planned.
typedef struct Refusal {
    char *reason;
    double earliest; // s, the earliest time that works in place of one that is too early; or NAN
    int target;      // index of the target at fault, or -1
    bool crowded;    // it failed because of other vehicles
    int offer;       // the number of the assignment
} Refusal;

/// Coordinator to agent: the answer to a proposal.
typedef struct Verdict {
    int serial; // of the proposal
    bool accepted;
    int blocker; // index of the vehicle in the way, or -1
} Verdict;

/// Agent to coordinator: what became of an accepted proposal.
typedef struct Confirmation {
    int serial;    // of the proposal
    bool switched; // false withdraws it
} Confirmation;

/// Bulletin: the ledger has a new reservation.
typedef struct Reserved {
    int version; // of the ledger after the change
    Reservation reservation;
} Reserved;

/// Bulletin: the ledger no longer has a reservation.
typedef struct Released {
    int version; // of the ledger after the change
    int vehicle; // index
    int serial;
} Released;

/// Bulletin: an obstacle has been found, or its estimate has changed.
typedef struct HazardNotice {
    Hazard hazard;
} HazardNotice;

/// Bulletin: the mission has a new target, which takes the next index.
typedef struct TargetNotice {
    Target target;
    int index;
} TargetNotice;

/// Coordinator to agent: a target is no longer part of its task.
typedef struct Withdrawal {
    int target; // index
} Withdrawal;

/// Simulator to coordinator: the next part of a vehicle's true flight.
typedef struct Samples {
    int vehicle; // index
    Flight flight;
} Samples;

/// In the order of the schema. Each names the member of `Message` that is in use.
typedef enum MessageKind {
    MESSAGE_BRIEFING,
    MESSAGE_PERCEPTION_BRIEFING,
    MESSAGE_SETUP,
    MESSAGE_ASSIGNMENT,
    MESSAGE_PROPOSAL,
    MESSAGE_REFUSAL,
    MESSAGE_VERDICT,
    MESSAGE_CONFIRMATION,
    MESSAGE_RESERVED,
    MESSAGE_RELEASED,
    MESSAGE_HAZARD_NOTICE,
    MESSAGE_REPORT,
    MESSAGE_LAUNCH, // coordinator to all: pre-flight is over. It has no member
    MESSAGE_STOP,   // coordinator to all: exit. It has no member
    MESSAGE_FRAME,
    MESSAGE_SIGHTINGS,
    MESSAGE_TRACK_REPORTS,
    MESSAGE_SAMPLES,
    MESSAGE_INCIDENT,
    MESSAGE_TARGET_NOTICE,
    MESSAGE_WITHDRAWAL,
    MESSAGE_INTRUDERS,
    MESSAGE_WATCH_ORDER,
    MESSAGE_SUBJECT,
    MESSAGE_GREETING,
    MESSAGE_RECAP,
    MESSAGE_NOTE,
    MESSAGE_INQUIRY, // operator to coordinator: asks for an overview. It has no member
    MESSAGE_OVERVIEW,
    MESSAGE_ORDER,
    MESSAGE_RULING,
    MESSAGE_DIRECTIVE,
    MESSAGE_KIND_COUNT,
} MessageKind;

typedef struct Message {
    MessageKind kind;
    union {
        Briefing briefing;
        PerceptionBriefing perception_briefing;
        Setup setup;
        Assignment assignment;
        Proposal proposal;
        Refusal refusal;
        Verdict verdict;
        Confirmation confirmation;
        Reserved reserved;
        Released released;
        HazardNotice hazard_notice;
        Report report;
        Frame frame;                    // simulator to perception
        SightingArray sightings;        // perception to the other vehicles' perception
        TrackReportArray track_reports; // perception to coordinator
        Samples samples;
        Incident incident; // simulator to coordinator, and from there to a lost vehicle's agent
        TargetNotice target_notice;
        Withdrawal withdrawal;
        IntruderArray intruders; // perception to coordinator, and from there a bulletin
        WatchOrder watch_order;  // a bulletin
        Subject subject;         // perception to coordinator
        Greeting greeting;
        Recap recap;
        Note note;
        Overview overview;
        Order order;
        Ruling ruling;
        Directive directive;
    };
} Message;

/// What the indices in a message are checked against.
typedef struct Census {
    int vehicles, targets; // how many the mission has, or will have
} Census;

/// The kind's name in the schema, such as "hazard_notice".
const char *message_name(MessageKind kind);

/// Replaces `bytes` with the encoded message. Every double keeps its bits.
void message_encode(const Message *message, Bytes *bytes);

/// Decodes a message and checks every field of it: trajectories are safe to evaluate, extents are
/// set, worlds are indexed and no text is NULL. An error names the field, and leaves nothing to
/// release.
bool message_decode(const Bytes *bytes, Census census, Message *message, Error *error);

/// Releases what a decoded message owns.
void message_free(Message *message);

/// Fails with the error for a message that its receiver has no use for.
bool message_unexpected(const Message *message, Error *error);
