#include "agent/autopilot/autopilot.h"

static const struct {
    uint8_t maker;                 // MAV_AUTOPILOT_*
    const Autopilot *wing, *rotor; // its rows
} MAKERS[] = {{MAV_AUTOPILOT_ARDUPILOT, &ARDUPLANE, &ARDUCOPTER},
              {MAV_AUTOPILOT_PX4, &PX4_FIXED_WING, &PX4_MULTICOPTER}};

static bool is_multirotor(uint8_t type)
{
    return type == MAV_TYPE_TRICOPTER || type == MAV_TYPE_QUADROTOR || type == MAV_TYPE_HEXAROTOR ||
           type == MAV_TYPE_OCTOROTOR;
}

const Autopilot *autopilot_of(const MavHeartbeat *heartbeat)
{
    for (int i = 0; i < COUNT_OF(MAKERS); i++) {
        if (MAKERS[i].maker == heartbeat->autopilot && heartbeat->type == MAV_TYPE_FIXED_WING)
            return MAKERS[i].wing;
        if (MAKERS[i].maker == heartbeat->autopilot && is_multirotor(heartbeat->type))
            return MAKERS[i].rotor;
    }
    return NULL;
}
