#include "agent/planning/automatic/sidestep.h"

#include "agent/planning/automatic/space/tangents.h"
#include "agent/planning/automatic/time/swerves.h"
#include "agent/planning/evasion/bridge.h"
#include "agent/planning/shape/steer.h"
#include "agent/planning/timing/pace.h"
#include "agent/planning/timing/schedule.h"

#define EDGES 200    // that the search over tangents may test
#define STEEPEST 0.8 // rad, of a multirotor's curves

// Finds a path with the given agility. A multirotor's ends at rest, so it may end on any course,
// and also start on any if it is at rest.
static bool find_curves(const Leg *leg, Agility agility, Path *path)
{
    Leg shaped = *leg;
    shaped.envelope.agility = agility;
    shaped.envelope.hovers = false;
    if (leg->envelope.hovers) {
        Vec3 to = leg->to.position;
        Vec3 from = leg->from.pose.position;
        if (!(leg->from.speed > 0))
            shaped.from.pose = (Pose){from, vec2_angle(vec3_xy(vec3_sub(to, from))), 0};
        shaped.to = (Pose){to, airplane_arrival_yaw(shaped.from.pose, to, agility), 0};
        shaped.any_end_yaw = true;
    }
    return tangents_search(&shaped, EDGES, path);
}

// Finds a multirotor's path of straights, from where it can stop.
static bool find_straights(const Leg *leg, Path *path)
{
    path->count = 0;
    path_append(path, leg->from.speed > 0 ? pace_braking(&leg->envelope, leg->from)
                                          : (Segment){.start = leg->from.pose});
    Leg rest = *leg;
    rest.from.pose = path_end(path);
    Path onward = {0};
    bool found = leg_is_clear(leg, path) && tangents_search(&rest, EDGES, &onward);
    if (found)
        path_append_part(path, &onward, 0, INFINITY);
    ARRAY_FREE(&onward);
    return found;
}

// Flies a leg along the path `old`, if it is given and clear, or else along the shortest.
static bool fly_with(const Leg *leg, Agility agility, const Path *old, Trajectory *trajectory,
                     Setback *setback)
{
    Path path = {0};
    bool found = old && leg_is_clear(leg, old);
    if (found)
        ARRAY_ASSIGN(&path, old);
    else if (leg->envelope.hovers && agility.radius == 0)
        found = find_straights(leg, &path);
    else
        found = find_curves(leg, agility, &path);
    bool timely = found ? schedule_path(leg, &path, (Tactics){0}, trajectory, setback)
                        : setback_set(setback, CAUSE_BLOCKED, "no clear path to it was found");
    ARRAY_FREE(&path);
    if (!timely)
        return false;
    Conflict conflict = verifier_conflict(&leg->surroundings, trajectory, leg->from.time);
    return conflict.count == 0 || swerves_round(leg, agility, conflict, trajectory, setback);
}

// A multirotor that stopped at each corner would seldom keep its time, so it tries curves first.
static bool fly(const Leg *leg, const Path *old, Trajectory *trajectory, Setback *setback)
{
    const Envelope *envelope = &leg->envelope;
    if (!envelope->hovers || isinf(envelope->acceleration))
        return fly_with(leg, envelope->agility, old, trajectory, setback);
    Agility gliding = {pace_radius(envelope, fmax(leg->from.speed, envelope->cruise)),
                       least(envelope->agility.climb, STEEPEST)};
    if (fly_with(leg, gliding, old, trajectory, setback))
        return true;

    // Straights find narrower ways than curves do, but do no better against traffic.
    Setback first = *setback;
    if (first.cause == CAUSE_TRAFFIC)
        return false;
    if (fly_with(leg, envelope->agility, NULL, trajectory, setback))
        return true;
    if (first.cause == CAUSE_LATE)
        *setback = first;
    return false;
}

bool sidestep_plan(const Leg *leg, Trajectory *trajectory, Setback *setback)
{
    return fly(leg, NULL, trajectory, setback);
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
