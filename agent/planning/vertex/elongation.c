#include "agent/planning/vertex/elongation.h"

#include "agent/planning/shape/reshape.h"
#include "agent/planning/timing/deconflict.h"
#include "agent/planning/timing/schedule.h"
#include "core/base/angle.h"

#define CHANGES 600 // tried to get clear of what moves
#define DETOURS 4   // by way of a vertex, that are tried of each kind

// The length that a path lacks for its leg's window, at the slowest speed.
static double lacking(const Leg *leg, const Path *path, Trajectory *scratch)
{
    double spare;
    Setback ignored;
    ARRAY_ASSIGN(&scratch->path, path);
    schedule_speed(leg, (Tactics){0}, scratch, &spare, &ignored);
    return spare;
}

static bool circle_fits(const Leg *leg, Pose pose, double radius, int side)
{
    Segment circle = steer_turn(pose, radius, side * TAU);
    return leg_is_clear(leg, &(Path){&circle, 1, 1});
}

// Flies as many whole circles as there is time for at one point, widened to take all of that time.
// If only the tightest fit, the rest of it is spent along the way.
static bool circle_at(const Leg *leg, const Path *path, double at, int side, Trajectory *trajectory)
{
    double radius = leg_scale(leg);
    Pose pose = path_pose(path, at);
    if (reshape_level_point(path, at, leg->envelope.agility) != at ||
        !circle_fits(leg, pose, radius, side))
        return false;

    // In wind a lap is worth more than its length, so measure one.
    Path longer = {0};
    double spare = lacking(leg, path, trajectory);
    reshape_loiter(path, (Loiter){at, radius, side}, &longer);
    double left = lacking(leg, &longer, trajectory);
    double laps = clamp(spare / (spare - left), 1, MOST_LAPS);

    double radii[] = {radius * laps / floor(laps), radius};
    bool done = false;
    for (int i = 0; i < COUNT_OF(radii) && !done; i++) {
        Setback ignored;
        reshape_loiter(path, (Loiter){at, radii[i], side * (int)laps}, &longer);
        done = circle_fits(leg, pose, radii[i], side) &&
               deconflict_path(leg, &longer, 0, trajectory, &ignored);
    }
    ARRAY_FREE(&longer);
    return done;
}

// Flies a route as far as a stop. It circles at the first of its vertices where a circle fits, or
// else at one of its ends, or else wherever the time and the traffic allow.
static bool fly(const Branches *branches, int node, int stops, Trajectory *trajectory,
                Setback *setback)
{
    Path path = {0};
    DoubleArray joints = {0};
    branches_trace(branches, node, stops, &path, &joints);

    // A course that was chosen for the sake of later stops is kept.
    Leg kept = *branches->leg;
    kept.any_end_yaw = kept.any_end_yaw && branches->stages.count == stops;
    const Leg *leg = &kept;

    bool early = lacking(leg, &path, trajectory) >= TAU * leg_scale(leg);
    bool done = false;
    for (int i = 0; i < 2 * joints.count && early && !done; i++)
        done = circle_at(leg, &path, joints.items[(i / 2 + 1) % joints.count], i % 2 ? -1 : 1,
                         trajectory);

    // The exact search counts on the timing that it has tried.
    done = done || (schedule_repeatably(leg, &path, trajectory) &&
                    verifier_conflict(&leg->surroundings, trajectory, leg->from.time).count == 0);
    done = done || deconflict_path(leg, &path, CHANGES, trajectory, setback);
    ARRAY_FREE(&path);
    ARRAY_FREE(&joints);
    return done;
}

// The pose in which to join the circle that touches a vertex from outside, turning the way that is
// nearer to the course from the start. Returns false if the circle does not fit.
static bool circle_outside(const Leg *leg, const Vertex *vertex, Pose *pose)
{
    Vec2 along = vec2_left(vec2_add(vertex->corner.before, vertex->corner.after));
    Vec2 course = vec2_sub(vertex->corner.position, vec3_xy(leg->from.pose.position));
    int side = vec2_dot(along, course) > 0 ? 1 : -1;
    *pose = (Pose){vec3_at(vertex->corner.position, vertex->altitude),
                   vec2_angle(vec2_scale(along, side)), 0};
    return circle_fits(leg, *pose, leg_scale(leg), side);
}

// Tries routes by way of the vertices where a circle fits, the least out of the way first: either
// those in sight of the start, or the others.
static bool detour(const Branches *direct, bool in_sight, Trajectory *trajectory)
{
    const Leg *leg = direct->leg;
    const Stage *stage = direct->stages.items;
    int tried = 0;
    bool done = false;
    for (int i = CHART_CORNERS; i < stage->chart.vertices.count && tried < DETOURS && !done; i++) {
        Pose stops[] = {{.yaw = 0}, stage->stop};
        if (!circle_outside(leg, &stage->chart.vertices.items[i], &stops[0]) ||
            clearance_of_line(stage->chart.space, leg->from.pose.position, stops[0].position) !=
                in_sight)
            continue;

        // There is time to spare, so the greedy route will do. One that is hard to find ends the
        // tries.
        Branches branches = branches_make(leg, stops, COUNT_OF(stops));
        Finding found = search_greedy(&branches);
        tried = found.stopped ? DETOURS : tried + 1;
        Setback ignored;
        done = branches.nodes.items[found.node].stage == COUNT_OF(stops) &&
               fly(&branches, found.node, COUNT_OF(stops), trajectory, &ignored);
        branches_free(&branches);
    }
    return done;
}

bool elongation_fly(const Branches *branches, int node, Trajectory *trajectory, Setback *setback)
{
    if (fly(branches, node, 1, trajectory, setback))
        return true;
    bool cramped = setback->cause == CAUSE_BLOCKED && isnan(setback->earliest);
    return cramped && (detour(branches, true, trajectory) || detour(branches, false, trajectory));
}
