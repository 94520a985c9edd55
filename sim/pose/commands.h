// How a poser answers COMMAND_INT and COMMAND_LONG.
#pragma once

#include "sim/pose/poser.h"

/// The commands that only a poser knows. Skein's agent sends none of them.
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

/// Carries out the command in a packet, or refuses it, and acknowledges it.
void commands_answer(Poser *poser, const MavPacket *packet);
