#include "core/base/angle.h"
#include "sim/camera/gimbal.h"
#include "tests/support/suite.h"

static const Camera camera = {.tilt = 0.2, .pan = 0.3, .fov = 1, .gimbal = true};

// Turns for a tick on a vehicle that is rocking hard, and returns the camera's axis.
static Vec3 turn(Gimbal *gimbal, int tick, const Vec3 *direction)
{
    Attitude attitude = {0.2 * tick, 0.3 * sin(tick), sin(2 * tick)};
    Swivel swivel = gimbal_turn(gimbal, &camera, attitude, direction, TICK);
    return camera_view_swivelled(&camera, attitude, swivel).ahead;
}

START_TEST(it_slews_at_its_rate_and_then_holds_still)
{
    // Straight down, and straight behind, are where angles are least well behaved.
    Vec3 start = camera_view(&camera, (Attitude){0}).ahead;
    const Vec3 goals[] = {{0, 5, -3}, {0, 0, -1}, vec3_scale(start, -1)};
    for (int i = 0; i < COUNT_OF(goals); i++) {
        Gimbal gimbal = {0};
        double angle = vec3_angle_between(start, goals[i]);
        for (int tick = 0; tick < 30; tick++) {
            angle = greatest(angle - GIMBAL_SLEW * TICK, 0);
            Vec3 axis = turn(&gimbal, tick, &goals[i]);
            ck_assert_double_eq_tol(vec3_angle_between(axis, goals[i]), angle, 1e-9);
        }
    }
}
END_TEST

START_TEST(it_slews_home_and_locks)
{
    Gimbal gimbal = {.deployed = true, .axis = {-1, 0, 0}};
    ck_assert_double_gt(fabs(gimbal_turn(&gimbal, &camera, (Attitude){0}, NULL, TICK).pan), 2);
    gimbal_turn(&gimbal, &camera, (Attitude){0}, NULL, PI / GIMBAL_SLEW);
    Swivel swivel = gimbal_turn(&gimbal, &camera, (Attitude){3, 0, 1}, NULL, TICK);
    ck_assert(swivel.pan == 0 && swivel.tilt == 0);
}
END_TEST

SUITE("gimbal", it_slews_at_its_rate_and_then_holds_still, it_slews_home_and_locks)
