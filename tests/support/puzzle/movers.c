// The parts of a puzzle that depend on time.
#include "tests/support/puzzle/site.h"

#include "core/base/angle.h"
#include "core/verify/separation.h"

#define TIME_STEP 0.1 // s
#define FOR_GOOD 1e5  // s

// From the first to the last time at which the witness is near an obstacle.
static Interval times_near(const Site *site, const Obstacle *obstacle)
{
    const Trajectory *witness = &site->puzzle->witness;
    double reach = site->puzzle->world.airspace.clearance + site->slack;
    Interval times = {INFINITY, -INFINITY};
    for (int i = 0; i * TIME_STEP < trajectory_last_time(witness) + TIME_STEP; i++)
        if (obstacle_distance(obstacle, trajectory_motion(witness, i * TIME_STEP).pose.position) <
            reach)
            times = (Interval){least(times.low, i * TIME_STEP), i * TIME_STEP};
    return times;
}

// Puts an obstacle there until shortly before the witness comes, from shortly after, or both.
static void add_gate(Site *site, Obstacle gate)
{
    Interval times = times_near(site, &gate);
    double choice = site_draw(site, 0, 1);
    Obstacle early = obstacle_copy(&gate);
    early.since = 0;
    early.until = times.low - site_draw(site, 1, 12);
    if (choice < 0.75 && early.until > 0 && isfinite(early.until))
        site_add(site, early);
    else
        obstacle_free(&early);

    gate.since = greatest(times.high, 0) + site_draw(site, 1, 12);
    gate.until =
        random_chance(site->random, 0.6) ? FOR_GOOD : gate.since + site_draw(site, 20, 200);
    if (choice > 0.25)
        site_add(site, gate);
    else
        obstacle_free(&gate);
}

void site_add_zones(Site *site)
{
    for (int i = random_below(site->random, 4); i > 0 && site->doorways.count > 0; i--) {
        Doorway doorway = site->doorways.items[random_below(site->random, site->doorways.count)];
        add_gate(site, obstacle_prism(NULL, doorway.corners, 4, -INFINITY, INFINITY));
    }
    for (int i = 1 + random_below(site->random, 3); i > 0; i--) {
        Vec2 middle = vec3_xy(site_pose(site).position);
        add_gate(site,
                 obstacle_cylinder(NULL, middle, site_draw(site, 20, 150), -INFINITY, INFINITY));
    }
}

// Flies straight through a point at a time, at any speed.
static void fly_through(Site *site, Vec3 point, double yaw, double time, Trajectory *flight)
{
    Vec3 velocity = vec3_scale(vec3_from_angles(yaw, 0), site_draw(site, 5, 40));
    double span = site_draw(site, 20, 90);
    trajectory_add_waypoint(flight, time - span, vec3_add_scaled(point, -span, velocity));
    trajectory_add_waypoint(flight, time + span, vec3_add_scaled(point, span, velocity));
}

// Flies a part of the witness's path the other way, through its gaps, before or after it.
static void fly_against(Site *site, Trajectory *flight)
{
    const Trajectory *witness = &site->puzzle->witness;
    double from = site_draw(site, 0, trajectory_last_time(witness));
    double span = site_draw(site, 10, 50);
    double lag = site_draw(site, 3, 15);
    double start = random_chance(site->random, 0.7) ? from - 2 * span - lag : from + lag;
    for (int i = 0; i < span; i++)
        trajectory_add_waypoint(flight, start + i,
                                trajectory_motion(witness, from - i).pose.position);
}

static Trajectory random_flight(Site *site)
{
    const Trajectory *witness = &site->puzzle->witness;
    Vec3 start = path_pose(&witness->path, 0).position;
    Vec3 end = path_end(&witness->path).position;
    double arrival = trajectory_last_time(witness);
    Trajectory flight = {0};
    double choice = site_draw(site, 0, 1);
    if (choice < 0.5) {
        // Across the witness's path, or head-on, a little before or after it.
        double time = site_draw(site, 0, arrival);
        Pose pose = trajectory_motion(witness, time).pose;
        pose.yaw += choice < 0.15 ? PI : site_draw(site, 0, TAU);
        pose.position.x += site_draw(site, -60, 60);
        fly_through(site, pose.position, pose.yaw, time + site_draw(site, -20, 10), &flight);
    } else if (choice < 0.7) {
        // Head-on along the straight way.
        Vec3 point = vec3_lerp(start, end, site_draw(site, 0.1, 0.9));
        fly_through(site, point, vec2_angle(vec3_xy(vec3_sub(start, end))),
                    vec3_distance(start, point) / site->puzzle->envelope.cruise, &flight);
    } else if (choice < 0.96) {
        fly_against(site, &flight);
    } else {
        // Parked on the goal until shortly before the witness comes.
        trajectory_add_waypoint(&flight, -60, end);
        trajectory_add_waypoint(&flight, arrival - site_draw(site, 5, 25), end);
    }
    return flight;
}

void site_add_traffic(Site *site)
{
    Puzzle *puzzle = site->puzzle;
    Extent extent = trajectory_extent(&puzzle->witness);
    for (int i = 3 + random_below(site->random, 18); i > 0; i--) {
        Traffic traffic = {.trajectory = random_flight(site)};
        traffic.radius = site_draw(site, 15, 80);
        traffic.extent = trajectory_extent(&traffic.trajectory);
        if (separation_first_loss(
                (Mover){&puzzle->witness, &extent}, (Mover){&traffic.trajectory, &traffic.extent},
                (Separation){.horizontal = traffic.radius}, 2 * site->slack, 0) < INFINITY) {
            trajectory_free(&traffic.trajectory);
            continue;
        }
        traffic.id = text_format("t%d", puzzle->world.traffic.count);
        ARRAY_PUSH(&puzzle->world.traffic, traffic);
    }
}
