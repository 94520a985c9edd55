// ArduCopter, in GUIDED. It stops when it has had no velocity for GUID_TIMEOUT.
#include "agent/autopilot/rotor.h"

#define GUIDED 4

static Checklist requirements(const Performance *limits, const Envelope *envelope)
{
    double vertical = rotor_vertical_speed(envelope);
    return (Checklist){
        .requirements = {
            {"GUID_TIMEOUT", 3 * TICK, LONGEST_TIMEOUT, .reason = "it stops if its agent dies"},
            {"FS_THR_ENABLE", 1, INFINITY, .reason = "it acts if it loses its pilot"},
            {"FS_GCS_ENABLE", 1, INFINITY, .reason = "it acts if it loses its ground station"},
            {"FS_EKF_ACTION", 1, INFINITY, .reason = "it acts if it loses its position"},
            {"WP_SPD", limits->fastest, INFINITY, "it flies as fast as the scenario says",
             .former = "WPNAV_SPEED"},
            {"WP_SPD_UP", vertical, INFINITY, "it climbs as the scenario says",
             .former = "WPNAV_SPEED_UP"},
            {"WP_SPD_DN", vertical, INFINITY, "it descends as the scenario says",
             .former = "WPNAV_SPEED_DN"},
            {"WP_ACC", limits->acceleration, INFINITY, "it accelerates as the scenario says",
             .former = "WPNAV_ACCEL"},
        }};
}

const Autopilot ARDUCOPTER = {.name = "ArduCopter",
                              .mode = "GUIDED",
                              .mode_mask = UINT32_MAX,
                              .mode_bits = GUIDED,
                              .hovers = true,
                              .estimator = MAV_EKF_STATUS_REPORT,
                              .checklist = requirements,
                              .fly = rotor_fly,
                              .hold = rotor_hold};
