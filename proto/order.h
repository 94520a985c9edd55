// What an operator and the coordinator tell each other, and how an order reaches an agent.
#pragma once

#include "core/vision/hazard.h"
#include "core/vision/intruder.h"

#include <stdint.h>

typedef enum OrderKind {
    ORDER_RESUME, // also how a vehicle stands that has had no order
    ORDER_HOLD,
    ORDER_RECALL,
    ORDER_ADD_TARGET,
    ORDER_KIND_COUNT,
} OrderKind;

/// Operator to coordinator.
typedef struct Order {
    uint64_t nonce; // drawn by its sender, and the same in every repeat; never 0
    OrderKind kind;
    char *subject; // a vehicle's id, or empty for all of them; or a target in YAML
} Order;

typedef enum Decision {
    DECISION_REFUSED, // it cannot be done, as things are
    DECISION_INVALID, // it makes no sense in this mission
    DECISION_ACCEPTED,
} Decision;

/// Coordinator to operator: the answer to an order.
typedef struct Ruling {
    Decision decision;
    char *text; // for a person
} Ruling;

/// Coordinator to agent: the order that now stands for its vehicle. Zeroed, there has been none.
typedef struct Directive {
    int number;     // a later one has a higher number
    OrderKind kind; // any but ORDER_ADD_TARGET
} Directive;

typedef enum Activity {
    ACTIVITY_WAITING,
    ACTIVITY_FLYING,
    ACTIVITY_HOLDING,
    ACTIVITY_RECALLED,
    ACTIVITY_TRACKING,
    ACTIVITY_ASTRAY,
    ACTIVITY_PILOT,
    ACTIVITY_SILENT,
    ACTIVITY_LOST,
    ACTIVITY_FINISHED,
} Activity;

/// One vehicle in an overview. A number that is not known is NAN.
typedef struct Synopsis {
    char *id;
    Activity activity;
    char *remark;       // more about the activity, for a person; may be empty
    bool located;       // it has a position
    Vec3 position;      // m
    double speed;       // m/s over the ground
    double deviation;   // m from its plan
    char *target;       // the id of the next that it is to visit; may be empty
    double due;         // s, when it is to
    double clock_error; // s
    double silence;     // s since it was heard
} Synopsis;

typedef enum MissionPhase {
    MISSION_WAITING, // for real vehicles, before the launch
    MISSION_FLYING,
    MISSION_OVER,
} MissionPhase;

/// Coordinator to operator or observer: how the mission stands.
typedef struct Overview {
    char *name; // of the scenario
    MissionPhase phase;
    double time; // s
    ARRAY(Synopsis) vehicles;
    int done, open, skipped; // targets, and strips of searches
    HazardArray hazards;
    IntruderArray intruders;
} Overview;

/// The word for an order, as an operator types it.
const char *order_name(OrderKind kind);

/// Finds the order that a word stands for. False if there is none, or the word is NULL.
bool order_find(const char *word, OrderKind *kind);
