#include "tests/support/field.h"

#include "core/base/angle.h"

#include <check.h>

#define SPACING 0.05 // s
#define LOOSE 1.012  // of a limit, for what differences get wrong

Vehicle field_aeroplane(Pose start, Pose end)
{
    return (Vehicle){
        .id = "a",
        .start = {start, NAN, 0},
        .end = {true, end, NAN, INFINITY, ENDING_EXIT},
        .performance = {.slowest = 15,
                        .cruise = 20,
                        .fastest = 25,
                        .turn_radius = 40,
                        .climb_angle = radians(15),
                        .acceleration = 2},
        .endurance = INFINITY,
        .planner = "auto",
    };
}

Vehicle field_multirotor(Vec3 start, Vec3 end)
{
    Vehicle vehicle = field_aeroplane((Pose){start, NAN, 0}, (Pose){end, NAN, 0});
    vehicle.performance =
        (Performance){.cruise = 10, .fastest = 15, .climb_angle = PI / 2, .acceleration = 3};
    return vehicle;
}

void field_add_box(World *world, Vec2 low, Vec2 high, double base, double top)
{
    Vec2 corners[] = {low, {high.x, low.y}, high, {low.x, high.y}};
    ARRAY_PUSH(&world->obstacles, obstacle_prism("box", corners, 4, base, top));
}

void field_scatter(World *world, Random *random, int count, double half, Vec3 a, Vec3 b,
                   double room)
{
    while (count > 0) {
        Vec2 center, size;
        center.x = random_uniform(random, -half, half);
        center.y = random_uniform(random, -half, half);
        size.x = random_uniform(random, 10, 40);
        size.y = random_uniform(random, 10, 40);
        if (least(vec2_distance(center, vec3_xy(a)), vec2_distance(center, vec3_xy(b))) <
            room + vec2_length(size))
            continue;
        field_add_box(world, vec2_sub(center, size), vec2_add(center, size), -INFINITY,
                      random_uniform(random, 30, 200));
        count--;
    }
}

void field_add_traffic(World *world, double radius, Vec3 from, Vec3 to, Interval times)
{
    Traffic traffic = {.id = text_copy("traffic"), .radius = radius};
    trajectory_add_waypoint(&traffic.trajectory, times.low, from);
    trajectory_add_waypoint(&traffic.trajectory, times.high, to);
    ARRAY_PUSH(&world->traffic, traffic);
}

static Vec3 position_at(const Trajectory *trajectory, double time)
{
    return trajectory_motion(trajectory, time).pose.position;
}

// The first of a world's rules that a point breaks at a time, or NULL.
static const char *broken_rule(const World *world, Vec3 point, double time)
{
    const Airspace *airspace = &world->airspace;
    if (point.z < airspace->floor - 1e-3 || point.z > airspace->ceiling + 1e-3)
        return "altitude";
    if (airspace->boundary.count > 0 &&
        polygon_distance(&airspace->boundary, vec3_xy(point)) > 1e-3)
        return "boundary";
    ARRAY_EACH (const Obstacle, obstacle, &world->obstacles) {
        double beside = vec2_distance(vec3_xy(point), vec3_xy(obstacle->center)) - obstacle->radius;
        if (beside < airspace->clearance && time >= obstacle->since && time <= obstacle->until &&
            obstacle_distance(obstacle, point) < airspace->clearance - 1e-3)
            return "clearance";
    }
    ARRAY_EACH (const Traffic, traffic, &world->traffic)
        if (time >= trajectory_start_time(&traffic->trajectory) &&
            time <= trajectory_last_time(&traffic->trajectory) &&
            vec3_distance(point, position_at(&traffic->trajectory, time)) < traffic->radius - 2e-3)
            return "traffic";
    return NULL;
}

// The first limit that two successive velocities through the air break, or NULL.
static const char *broken_limit(const Performance *can, Vec3 before, Vec3 after)
{
    double speed = vec3_length(after);
    if (speed > LOOSE * can->fastest)
        return "fastest speed";
    if (can->turn_radius == 0)
        return vec3_distance(before, after) / SPACING > LOOSE * can->acceleration ? "acceleration"
                                                                                  : NULL;
    if (speed < can->slowest / LOOSE)
        return "slowest speed";
    if (fabs(speed - vec3_length(before)) / SPACING > LOOSE * can->acceleration + 0.02)
        return "acceleration";
    if (vec3_angle_between(before, after) * can->turn_radius > LOOSE * SPACING * speed)
        return "turn radius";
    return fabs(vec3_pitch(after)) > LOOSE * can->climb_angle ? "climb angle" : NULL;
}

void field_assert_flown(const Trajectory *trajectory, const Performance *performance, Vec3 wind,
                        const World *world, double until)
{
    double start = trajectory_start_time(trajectory);
    int steps = (int)((least(until, trajectory_exit_time(trajectory)) - start) / SPACING);
    ck_assert_int_gt(steps, 1);
    Vec3 before = {0};
    for (int i = 0; i < steps; i++) {
        double time = start + i * SPACING;
        Vec3 point = position_at(trajectory, time);
        Vec3 air = vec3_sub(
            vec3_scale(vec3_sub(position_at(trajectory, time + SPACING), point), 1 / SPACING),
            wind);
        const char *broken = broken_rule(world, point, time);
        if (!broken && i > 0)
            broken = broken_limit(performance, before, air);
        if (broken)
            ck_abort_msg("%s is broken at %.2f s", broken, time);
        before = air;
    }
}

double field_closest(const Trajectory *a, const Trajectory *b, double until)
{
    double start = greatest(trajectory_start_time(a), trajectory_start_time(b));
    double end = least(until, least(trajectory_exit_time(a), trajectory_exit_time(b)));
    double closest = INFINITY;
    for (int i = 0; start + i * SPACING <= end; i++)
        closest = least(closest, vec3_distance(position_at(a, start + i * SPACING),
                                               position_at(b, start + i * SPACING)));
    return closest;
}
