// The values of MAVLink's enumerations that a poser needs, and the agent does not.
#pragma once

#include "proto/mavlink/constants.h"

/// The commands that are the pilot's alone to give.
enum {
    MAV_CMD_NAV_LOITER_UNLIM = 17,
    MAV_CMD_NAV_RETURN_TO_LAUNCH = 20,
    MAV_CMD_NAV_LAND = 21,
    MAV_CMD_NAV_TAKEOFF = 22,
    MAV_CMD_NAV_VTOL_TAKEOFF = 84,
    MAV_CMD_NAV_GUIDED_ENABLE = 92,
    MAV_CMD_DO_SET_MODE = 176,
    MAV_CMD_DO_FLIGHTTERMINATION = 185,
    MAV_CMD_DO_LAND_START = 189,
    MAV_CMD_MISSION_START = 300,
    MAV_CMD_COMPONENT_ARM_DISARM = 400,
};

/// The first parameter of GUIDED_CHANGE_HEADING.
enum {
    MAV_HEADING_COURSE_OVER_GROUND = 0,
    MAV_HEADING_HEADING = 1,
    MAV_HEADING_DEFAULT = 2, // cancels the last
};

/// The bits of an attitude target's mask. ArduPlane reads a rate's bit as its angle's.
enum {
    MAV_ATTITUDE_BODY_ROLL_RATE_IGNORE = 1,
    MAV_ATTITUDE_BODY_PITCH_RATE_IGNORE = 2,
    MAV_ATTITUDE_THROTTLE_IGNORE = 64,
    MAV_ATTITUDE_ATTITUDE_IGNORE = 128,
};

enum {
    MAV_POSITION_FORCE_SET = 0x200, // a position target's acceleration is a force
    MAV_MODE_FLAG_STABILIZE_ENABLED = 16,
    MAV_SEVERITY_WARNING = 4,
};
