#include "core/verify/clearance.h"

// A curve lies within its bulge of its chord. So it is clear if the chord, fattened by the bulge,
// is clear. If that fails and the curve's middle is clear, each half is tried in the same way.

#define FINEST_BULGE 1e-3 // m
#define FINEST_PART 0.1   // m, to which a breach of one obstacle is located
#define TOUCHING 1e-9     // m, so that a line through a vertex of the boundary does not slip by
#define ROUNDING 1e-5     // m by which a path may overstep, so that it can run along a limit

// What a curve is tested against: a whole space, or else one obstacle.
typedef struct Subject {
    const Space *space;
    const Obstacle *obstacle;
    double reach; // m, from the one obstacle
} Subject;

static bool leaves_boundary(const Polygon *boundary, Vec2 a, Vec2 b, double margin)
{
    if (boundary->count == 0)
        return false;
    if (margin > ROUNDING)
        return polygon_outline_within(boundary, a, b, margin - ROUNDING) ||
               !polygon_contains(boundary, a);

    // With no margin a line may start or end on the boundary, so try it without its very ends.
    Vec2 inset = vec2_scale(vec2_unit(vec2_sub(b, a)), ROUNDING);
    return polygon_distance(boundary, vec2_lerp(a, b, 0.5)) > ROUNDING ||
           polygon_outline_within(boundary, vec2_add(a, inset), vec2_sub(b, inset), TOUCHING);
}

static Breach breach_by(const Obstacle *obstacle)
{
    return (Breach){obstacle ? BARRIER_OBSTACLE : BARRIER_NONE, obstacle, 0};
}

// Tests the straight line from a to b, fattened by `bulge`.
static Breach test_chord(const Subject *subject, Vec3 a, Vec3 b, double bulge)
{
    const Space *space = subject->space;
    if (!space) {
        bool within = obstacle_within(subject->obstacle, a, b, subject->reach + bulge - ROUNDING);
        return breach_by(within ? subject->obstacle : NULL);
    }

    const Airspace *airspace = &space->world->airspace;
    double reach = airspace->clearance + space->margin + bulge - ROUNDING;
    ARRAY_EACH (const Obstacle, obstacle, &space->extra)
        if (obstacle_within(obstacle, a, b, reach))
            return breach_by(obstacle);
    const Obstacle *obstacle = world_obstacle_within(space->world, a, b, greatest(reach, 0));
    if (!obstacle &&
        leaves_boundary(&airspace->boundary, vec3_xy(a), vec3_xy(b), space->margin + bulge))
        return (Breach){.barrier = BARRIER_BOUNDARY};
    return breach_by(obstacle);
}

// Tests the part of a segment between two distances, whose ends are at a and b.
static Breach test_part(const Subject *subject, const Segment *segment, Interval part, Vec3 a,
                        Vec3 b)
{
    double middle = (part.low + part.high) / 2;
    double bulge = segment_bulge(segment, part.high - part.low);
    Breach breach = test_chord(subject, a, b, bulge);
    bool coarse = bulge > FINEST_BULGE || (!subject->space && part.high - part.low > FINEST_PART);
    if (breach.barrier != BARRIER_NONE && coarse) {
        Vec3 point = segment_pose(segment, middle).position;
        breach = test_chord(subject, point, point, 0);
        if (breach.barrier == BARRIER_NONE) {
            breach = test_part(subject, segment, (Interval){part.low, middle}, a, point);
            if (breach.barrier != BARRIER_NONE)
                return breach;
            return test_part(subject, segment, (Interval){middle, part.high}, point, b);
        }
    }
    breach.distance = segment->offset + middle;
    return breach;
}

static bool outside(Interval range, Interval limits)
{
    return !(range.low >= limits.low - ROUNDING && range.high <= limits.high + ROUNDING);
}

static Breach test_path(const Subject *subject, const Path *path, Interval range)
{
    for (int i = path_find(path, range.low); i < path->count; i++) {
        const Segment *whole = &path->items[i];
        if (whole->offset > range.high)
            break;
        double from = clamp(range.low - whole->offset, 0, whole->length);
        Segment segment =
            segment_part(whole, from, clamp(range.high - whole->offset, from, whole->length));
        segment.offset += from;

        if (subject->space && outside(segment_altitudes(&segment), subject->space->altitudes))
            return (Breach){BARRIER_ALTITUDE, NULL, segment.offset};
        Breach breach =
            test_part(subject, &segment, (Interval){0, segment.length}, segment.start.position,
                      segment_pose(&segment, segment.length).position);
        if (breach.barrier != BARRIER_NONE)
            return breach;
    }
    return (Breach){0};
}

static Breach test_line(const Space *space, Vec3 a, Vec3 b)
{
    if (outside((Interval){least(a.z, b.z), greatest(a.z, b.z)}, space->altitudes))
        return (Breach){.barrier = BARRIER_ALTITUDE};
    return test_chord(&(Subject){.space = space}, a, b, 0);
}

Breach clearance_of_point(const Space *space, Vec3 point)
{
    return test_line(space, point, point);
}

bool clearance_of_line(const Space *space, Vec3 a, Vec3 b)
{
    return test_line(space, a, b).barrier == BARRIER_NONE;
}

Breach clearance_of_path(const Space *space, const Path *path, double from)
{
    return test_path(&(Subject){.space = space}, path, (Interval){from, INFINITY});
}

Breach clearance_from_obstacle(const Obstacle *obstacle, double reach, const Path *path,
                               Interval part)
{
    return test_path(&(Subject){.obstacle = obstacle, .reach = reach}, path, part);
}

const char *breach_name(Breach breach)
{
    if (breach.barrier == BARRIER_OBSTACLE)
        return breach.obstacle->id ? breach.obstacle->id : "an obstacle";
    return breach.barrier == BARRIER_BOUNDARY ? "the boundary" : "the floor or the ceiling";
}
