#include "agent/planning/automatic/sidestep.h"

#include "agent/planning/automatic/space/tangents.h"
#include "agent/planning/evasion/bridge.h"
#include "agent/planning/shape/reshape.h"
#include "agent/planning/timing/deconflict.h"
#include "agent/planning/timing/schedule.h"

#define EDGES 200     // that the search over tangents may test
#define TIGHT_SPAN 6  // scales on each side of a swerve, where the longest one is blocked
#define LEAST_STEP 1. // m; a swerve that the floor or the ceiling cuts to less is not tried

// The sizes of the swerves, in distances to keep from what is met.
static const double SIZES[] = {0.3, 0.6, 1, 1.4, 2, 3, 4.5};

// Their directions, as shares to the left and up. The right comes first, as in the rules of the
// air.
static const Vec2 DIRECTIONS[] = {{-1, 0},     {1, 0},     {0, 1},       {0, -1},
                                  {-0.7, 0.7}, {0.7, 0.7}, {-0.7, -0.7}, {0.7, -0.7}};

// Whether the path of a trajectory is clear, and speed alone flies it on time past all that moves.
static bool works(const Leg *leg, Trajectory *trajectory)
{
    double spare;
    Setback ignored;
    double reach = (leg->envelope.fastest + vec3_length(leg->envelope.wind)) *
                   (leg->window.high - leg->from.time);
    return path_length(&trajectory->path) <= reach && leg_is_clear(leg, &trajectory->path) &&
           schedule_speed(leg, (Tactics){0}, trajectory, &spare, &ignored) &&
           leg_ends_at_speed(leg, trajectory) &&
           verifier_conflict(&leg->surroundings, trajectory, leg->from.time).count == 0;
}

// Tries a swerve over the whole of a path and then, if that is blocked, over a short part of it.
static bool try_swerve(const Leg *leg, const Path *path, Swerve swerve, Trajectory *trajectory)
{
    double length = path_length(path);
    double half = TIGHT_SPAN * leg_scale(leg);
    swerve.span = (Interval){0, length};
    if (!reshape_swerve(path, swerve, leg->envelope.agility, &trajectory->path))
        return false;
    if (leg_is_clear(leg, &trajectory->path))
        return works(leg, trajectory);
    swerve.span = (Interval){greatest(swerve.at - half, 0), least(swerve.at + half, length)};
    return reshape_swerve(path, swerve, leg->envelope.agility, &trajectory->path) &&
           works(leg, trajectory);
}

// Replaces a trajectory that has a conflict with one that swerves round it.
static bool swerve_round(const Leg *leg, Conflict conflict, Trajectory *trajectory)
{
    // The two are closest a little after they first come too close.
    Path path = {0};
    ARRAY_ASSIGN(&path, &trajectory->path);
    double met = trajectory_knot_at(trajectory, conflict.time).distance;
    double at = least(met + conflict.reach / 2, (met + path_length(&path)) / 2);
    double height = path_pose(&path, at).position.z;
    Interval altitudes = leg->surroundings.space.altitudes;

    bool done = false;
    for (int i = 0; i < COUNT_OF(SIZES) * COUNT_OF(DIRECTIONS) && !done; i++) {
        Vec2 step = vec2_scale(DIRECTIONS[i % COUNT_OF(DIRECTIONS)],
                               SIZES[i / COUNT_OF(DIRECTIONS)] * conflict.reach);
        double up = clamp(step.y, altitudes.low - height, altitudes.high - height);
        if (step.y == 0 || fabs(up) >= LEAST_STEP)
            done = try_swerve(leg, &path, (Swerve){.at = at, .left = step.x, .up = up}, trajectory);
    }
    ARRAY_FREE(&path);
    return done;
}

// Flies a leg along the path `old` if that is clear, or else along the shortest.
static bool fly(const Leg *leg, const Path *old, Trajectory *trajectory, Setback *setback)
{
    Path path = {0};
    ARRAY_ASSIGN(&path, old);
    bool found = (path.count > 0 && leg_is_clear(leg, &path)) || tangents_search(leg, EDGES, &path);
    bool timely = found ? schedule_path(leg, &path, (Tactics){0}, trajectory, setback)
                        : setback_set(setback, CAUSE_BLOCKED, "no clear path to it was found");
    ARRAY_FREE(&path);
    if (!timely)
        return false;
    Conflict conflict = verifier_conflict(&leg->surroundings, trajectory, leg->from.time);
    return conflict.count == 0 || swerve_round(leg, conflict, trajectory) ||
           deconflict_setback(conflict, setback);
}

bool sidestep_plan(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    return fly(leg, &(Path){0}, trajectory, setback);
}

static bool build(const Leg *leg, const Path *old, Trajectory *bridge)
{
    Setback ignored;
    return fly(leg, old, bridge, &ignored) && leg_ends_at_speed(leg, bridge);
}

bool sidestep_repair(const Leg *leg, const Trajectory *flying, Trajectory *mended)
{
    return bridge_repair(leg, flying, build, mended);
}
