#include "agent/planning/automatic/time/haste.h"

#include "agent/planning/automatic/space/enclosure.h"
#include "agent/planning/automatic/time/guide.h"
#include "agent/planning/shape/reshape.h"
#include "agent/planning/shape/shortcut.h"
#include "agent/planning/timing/pace.h"

#define POLISHES 600
#define SHORTER_WAYS 3    // whole paths that are looked for
#define MENDS 5           // turns at looking, of which one is for a whole path
#define NEARLY_DIRECT 1.1 // times the straight line: a path that another is unlikely to beat
#define GATE_STEP 2       // m, in which the way out of a zone is found

#define FRESH_START 1.1 // times as long as the mended path: a new one that is worth mending instead

static void fly_fastest(const Leg *leg, const Path *path, Trajectory *flight)
{
    ARRAY_ASSIGN(&flight->path, path);
    pace_path(flight, &leg->envelope, pace_of_leg(leg, leg->envelope.fastest));
}

double haste_earliest(const Leg *leg, const Path *path)
{
    Trajectory flight = {0};
    fly_fastest(leg, path, &flight);
    double arrival = trajectory_last_time(&flight);
    trajectory_free(&flight);
    return arrival;
}

static bool is_late(const Leg *leg, const Path *path)
{
    return haste_earliest(leg, path) > leg->window.high;
}

// Replaces a path with another if that is quicker, as it is or with a multirotor's corners rounded.
static void keep_quicker(const Leg *leg, const Path *other, Path *path)
{
    if (haste_earliest(leg, other) < haste_earliest(leg, path))
        ARRAY_ASSIGN(path, other);
    if (!leg->envelope.hovers || !is_late(leg, path))
        return;
    Path rounded = {0};
    shortcut_round(leg, other, &rounded);
    if (haste_earliest(leg, &rounded) < haste_earliest(leg, path))
        ARRAY_ASSIGN(path, &rounded);
    ARRAY_FREE(&rounded);
}

double haste_longest(const Leg *leg)
{
    return (leg->window.high - leg->from.time) *
           (leg->envelope.fastest + vec3_length(leg->envelope.wind));
}

// Whether another path might be in time.
static bool has_hope(const Leg *leg, const Path *path)
{
    Vec3 from = leg->from.pose.position;
    Vec3 to = leg->to.position;
    return path_length(path) > NEARLY_DIRECT * vec3_distance(from, to) &&
           enclosure_allows_within(&leg->surroundings.space, vec3_xy(from), vec3_xy(to),
                                   haste_longest(leg));
}

void haste_quicken(const Leg *leg, Effort effort, Path *path)
{
    Path other = {0};
    ARRAY_ASSIGN(&other, path);
    bool roundabout = effort == EFFORT_FULL && has_hope(leg, path);
    shortcut_polish(leg, &other, POLISHES);
    keep_quicker(leg, &other, path);

    // Mend it part by part, and now and then start again.
    Path fresh = {0};
    for (int i = 0; i < SHORTER_WAYS * MENDS && roundabout && is_late(leg, path); i++) {
        Interval lengths = {0, least(haste_longest(leg), path_length(&other))};
        if (i % MENDS != MENDS / 2)
            ways_mend(leg, &other);
        else if (ways_random(leg, lengths, EFFORT_FAIR, &fresh) &&
                 path_length(&fresh) < FRESH_START * path_length(&other))
            ARRAY_ASSIGN(&other, &fresh);
        keep_quicker(leg, &other, path);
    }
    ARRAY_FREE(&fresh);
    ARRAY_FREE(&other);
}

// How far along a flight it is through the first zone that it finds shut for good, and when that
// shuts. The distance is infinite if there is none.
static Knot first_gate(const Leg *leg, const Trajectory *flight)
{
    const Space *space = &leg->surroundings.space;
    const Path *path = &flight->path;
    double reach = space->world->airspace.clearance + space->margin;
    double never = least(leg->window.high, trajectory_last_time(flight) + GUIDE_PATIENCE);
    Knot first = {.distance = INFINITY};
    ARRAY_EACH (const int, index, &space->world->timed) {
        const Obstacle *zone = &space->world->obstacles.items[*index];
        Interval late = {trajectory_knot_at(flight, zone->since).distance, INFINITY};
        Breach breach = clearance_from_obstacle(zone, reach, path, late);
        if (zone->until < never || zone->since > trajectory_last_time(flight) ||
            breach.barrier == BARRIER_NONE)
            continue;
        double out = breach.distance;
        while (out < path_length(path) &&
               obstacle_distance(zone, path_pose(path, out).position) < reach + GATE_STEP)
            out += GATE_STEP;
        if (out < first.distance)
            first = (Knot){.time = zone->since, .distance = out};
    }
    return first;
}

void haste_beat_gate(const Leg *leg, Path *path)
{
    Trajectory flight = {0};
    fly_fastest(leg, path, &flight);
    Knot gate = first_gate(leg, &flight);
    if (gate.distance < INFINITY) {
        Leg dash = *leg;
        dash.to = path_pose(path, gate.distance);
        dash.any_end_yaw = false;
        dash.window = (Interval){leg->from.time, gate.time};
        Path before = {0};
        path_append_part(&before, path, 0, gate.distance);
        haste_quicken(&dash, EFFORT_FULL, &before);
        reshape_splice(&flight.path, (Interval){0, gate.distance}, &before, path);
        ARRAY_FREE(&before);
    }
    trajectory_free(&flight);
}
