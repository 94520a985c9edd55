#include "sim/pose/plan.h"

#include "core/base/angle.h"

// Home and the boot clock are off the round numbers, so that nothing can take one frame or clock
// for another and still work.
#define HOME ((Vec3){-35, 20, -12.5}) // m
#define UPTIME 317.25                 // s

#define INCIDENCE radians(3) // typical of a small aeroplane at cruise

PosePlan pose_plan(PoseKind kind, Geodetic origin)
{
    const Performance wing = {.slowest = 14,
                              .cruise = 20,
                              .fastest = 26,
                              .turn_radius = 50,
                              .climb_angle = radians(15),
                              .acceleration = 3};
    const Performance rotor = {
        .cruise = 8, .fastest = 15, .climb_angle = PI / 2, .acceleration = 5};
    return (PosePlan){.kind = kind,
                      .system = 1,
                      .origin = origin,
                      .position = {0, 0, 100},
                      .yaw = PI / 2,
                      .home = HOME,
                      .incidence = INCIDENCE,
                      .performance = kind == POSE_ARDUPLANE || kind == POSE_PX4_WING ? wing : rotor,
                      .uptime = UPTIME,
                      .seed = 1};
}

void pose_plan_free(PosePlan *plan)
{
    ARRAY_FREE(&plan->settings);
    ARRAY_FREE(&plan->cues);
}
