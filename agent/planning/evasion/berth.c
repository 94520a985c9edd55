#include "agent/planning/evasion/berth.h"

#define LINGERING 0.005 // of berth that is taken off for each second with none of the doubt kept
#define FINEST_STEP 0.1 // s between samples
#define WIDEST_STEP 2.0 // s
#define STEP_SHARE 0.3  // of the distance to the nearest thing that may be flown between samples
#define LEAST_UNIT 1.0  // m

// What is nearest at one moment.
typedef struct Nearness {
    double slack; // m beyond what is to be kept from it
    double time;  // s in which the vehicle could meet anything
} Nearness;

// The distance from a point to the box round a trajectory.
static double distance_to_extent(const Extent *extent, Vec3 point)
{
    Vec3 nearest = {clamp(point.x, extent->low.x, extent->high.x),
                    clamp(point.y, extent->low.y, extent->high.y),
                    clamp(point.z, extent->low.z, extent->high.z)};
    return vec3_distance(point, nearest);
}

// A slack of more than `enough` metres may be underestimated, but not to less than that.
static Nearness nearness_in(const Scene *scene, Vec3 point, double time, double speed,
                            double enough)
{
    const Space *space = &scene->surroundings.space;
    Nearness nearness = {INFINITY, INFINITY};
    ARRAY_EACH (const Obstacle, hazard, &space->extra) {
        double kept = scene->world.airspace.clearance + space->margin;
        if (vec2_distance(vec3_xy(point), vec3_xy(hazard->center)) - hazard->radius >
            nearness.slack + kept)
            continue;
        double distance = obstacle_distance(hazard, point);
        nearness.slack = least(nearness.slack, distance - kept);
        nearness.time = least(nearness.time, fabs(distance) / speed);
    }
    for (int i = scene->mapped; i < scene->world.traffic.count; i++) {
        const Traffic *intruder = &scene->world.traffic.items[i];
        if (time < trajectory_start_time(&intruder->trajectory) ||
            time > trajectory_exit_time(&intruder->trajectory))
            continue;
        double kept = intruder->radius + space->margin;
        double distance = distance_to_extent(&intruder->extent, point);
        if (distance - kept < least(nearness.slack, enough)) {
            double along = trajectory_knot_at(&intruder->trajectory, time).distance;
            distance = vec3_distance(point, path_pose(&intruder->trajectory.path, along).position);
        }
        nearness.slack = least(nearness.slack, distance - kept);
        nearness.time = least(nearness.time, distance / (speed + intruder->extent.speed));
    }
    return nearness;
}

double berth_of(Threats threats, const Trajectory *trajectory, Interval times, double floor)
{
    const Space *space = &threats.bare->surroundings.space;
    double unit = greatest(space->world->airspace.clearance + space->margin, LEAST_UNIT);
    double speed = LEAST_UNIT;
    ARRAY_EACH (const Knot, knot, &trajectory->knots)
        speed = greatest(speed, knot->speed);

    double worst = 1;
    double lingered = 0;
    double time = times.low;
    double end = least(times.high, trajectory_exit_time(trajectory));
    while (time <= end && worst - lingered >= floor) {
        Vec3 point = trajectory_motion(trajectory, time).pose.position;
        Nearness doubted = nearness_in(threats.doubted, point, time, speed, 0);
        double step = doubted.time;
        double berth = 1;
        if (doubted.slack < 0) {
            Nearness bare = nearness_in(threats.bare, point, time, speed, INFINITY);
            berth = bare.slack < 0 ? bare.slack / unit : 1 / (1 - doubted.slack / bare.slack);
            step = bare.time;
        }
        step = clamp(STEP_SHARE * step, FINEST_STEP, WIDEST_STEP);
        worst = least(worst, berth);
        if (berth < 1)
            lingered += LINGERING * step * (1 - greatest(berth, 0) / 2);
        time += step;
    }
    return worst - lingered;
}
