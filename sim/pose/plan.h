// What a posing aircraft is: its autopilot, airframe and weather, and what its pilot will do.
#pragma once

#include "core/base/memory.h"
#include "core/fleet/vehicle.h"
#include "core/world/geodesy.h"

#include <stdint.h>

#define PARAMETER_NAME 16 // characters at most

typedef enum PoseKind {
    POSE_ARDUPLANE,
    POSE_ARDUCOPTER,
    POSE_PX4_ROTOR,
    POSE_PX4_WING,
    POSE_KINDS,
} PoseKind;

typedef enum CueKind {
    CUE_GIVE,    // the pilot hands over to guided or offboard, as soon as the autopilot allows
    CUE_TAKE,    // the pilot takes over, and circles or hovers
    CUE_FLY,     // the pilot takes over, and flies straight on at cruise
    CUE_RETURN,  // the pilot sends it home
    CUE_MUTE,    // it sends nothing, but still hears
    CUE_CUT,     // it neither sends nor hears
    CUE_RESTORE, // its link works again
    CUE_KINDS,
} CueKind;

/// Something that happens to an aircraft.
typedef struct Cue {
    double time; // s from the start
    CueKind kind;
} Cue;

/// A value for one of the autopilot's parameters.
typedef struct Setting {
    char name[PARAMETER_NAME + 1];
    double value; // in the parameter's own unit
} Setting;

typedef struct PosePlan {
    PoseKind kind;
    int system;              // its MAVLink id
    Geodetic origin;         // of the frame that its true flight is in; above mean sea level
    Vec3 position;           // m, at the start; z is the altitude less the origin's
    double yaw;              // rad, at the start
    Vec3 home;               // m, where it took off
    Performance performance; // of the airframe, which the autopilot's limits are set to
    double incidence;        // rad by which an aeroplane's nose is above its path, at cruise
    Vec3 wind;               // m/s, where the air moves to
    double gust;             // m/s, one sigma
    double position_sigma;   // m, of navigation
    double attitude_sigma;   // rad, of navigation
    double uptime;           // s that the autopilot has been on, at the start
    double handover;         // s, when the pilot first tries to hand over; may be infinite
    uint64_t seed;           // of the gusts and the errors
    bool factory;            // its failsafes are as they left the factory
    ARRAY(Setting) settings; // applied last
    ARRAY(Cue) cues;         // in any order
} PosePlan;

/// A typical aircraft of its kind, 100 m over the origin, in still air and with no noise.
PosePlan pose_plan(PoseKind kind, Geodetic origin);

/// Releases what a plan owns.
void pose_plan_free(PosePlan *plan);
