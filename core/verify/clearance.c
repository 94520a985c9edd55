#include "core/verify/clearance.h"

// A curve lies within its bulge of its chord. So it is clear of a barrier if the chord, fattened by
// the bulge, is. If that fails and the curve's middle is clear, each half is tried in the same way.
// The index is asked once for each segment, and each barrier that it offers is then tested alone.

#define FINEST_BULGE 1e-3 // m
#define FINEST_PART 0.1   // m, to which a breach of one obstacle is located
#define WIDEST_BULGE 30   // m; the index is asked about each half of a curve that bulges more
#define MOST_SPLITS 6     // times that a curve is halved for the index
#define TOUCHING 1e-9     // m, so that a line through a vertex of the boundary does not slip by
#define ROUNDING 1e-5     // m by which a path may overstep, so that it can run along a limit

// What a curve is tested against: one obstacle, or else the boundary.
typedef struct Subject {
    const Obstacle *obstacle;
    const Polygon *boundary;
    double reach; // m to keep from it
} Subject;

// A part of a segment.
typedef struct Part {
    const Segment *segment;
    double low, high; // m from the segment's start
    Vec3 a, b;        // its ends
} Part;

// A search along a path for a breach.
typedef struct Probe {
    const Space *space; // or NULL, to test only `subject`
    Subject subject;
    double grain;  // m within which the first breach is wanted; infinite if any will do
    Breach breach; // the best so far
} Probe;

static bool leaves_boundary(const Polygon *boundary, Vec2 a, Vec2 b, double margin)
{
    if (margin > ROUNDING)
        return polygon_outline_within(boundary, a, b, margin - ROUNDING) ||
               !polygon_contains(boundary, a);

    Vec2 middle = vec2_lerp(a, b, 0.5);
    if (!polygon_contains(boundary, middle) && polygon_distance(boundary, middle) > ROUNDING)
        return true;

    // With no margin a line may start or end on the boundary, so try it without its very ends.
    Vec2 inset = vec2_scale(vec2_unit(vec2_sub(b, a)), ROUNDING);
    return vec2_distance(a, b) > 2 * ROUNDING &&
           polygon_outline_within(boundary, vec2_add(a, inset), vec2_sub(b, inset), TOUCHING);
}

// Whether the straight line from a to b, fattened by `bulge`, comes too close.
static bool touches(const Subject *subject, Vec3 a, Vec3 b, double bulge)
{
    if (subject->obstacle)
        return obstacle_within(subject->obstacle, a, b, subject->reach + bulge - ROUNDING);
    return leaves_boundary(subject->boundary, vec3_xy(a), vec3_xy(b), subject->reach + bulge);
}

static void halve(const Part *part, Part halves[2])
{
    double middle = (part->low + part->high) / 2;
    Vec3 point = segment_pose(part->segment, middle).position;
    halves[0] = (Part){part->segment, part->low, middle, part->a, point};
    halves[1] = (Part){part->segment, middle, part->high, point, part->b};
}

// Whether nothing more is to be learnt from a part.
static bool is_settled(const Probe *probe, const Part *part)
{
    return probe->breach.barrier != BARRIER_NONE &&
           part->segment->offset + part->low + probe->grain >= probe->breach.distance;
}

// Tests a part against the probe's subject.
static void test_subject(Probe *probe, const Part *part)
{
    const Subject *subject = &probe->subject;
    double length = part->high - part->low;
    double bulge = segment_bulge(part->segment, length);
    if (is_settled(probe, part) || !touches(subject, part->a, part->b, bulge))
        return;

    // A curve may start or end on a boundary that has no margin, and is followed more finely there.
    bool coarse = length > probe->grain;
    if (coarse || bulge > (subject->boundary && subject->reach == 0 ? ROUNDING : FINEST_BULGE)) {
        Part halves[2];
        halve(part, halves);
        if (coarse || !touches(subject, halves[1].a, halves[1].a, 0)) {
            test_subject(probe, &halves[0]);
            test_subject(probe, &halves[1]);
            return;
        }
    }
    probe->breach = (Breach){subject->obstacle ? BARRIER_OBSTACLE : BARRIER_BOUNDARY,
                             subject->obstacle, part->segment->offset + part->low + length / 2};
}

// Tests a part against every barrier of the probe's space.
static void test_space(Probe *probe, const Part *part, int splits)
{
    double bulge = segment_bulge(part->segment, part->high - part->low);
    if (bulge > WIDEST_BULGE && splits < MOST_SPLITS) {
        Part halves[2];
        halve(part, halves);
        for (int i = 0; i < 2 && !is_settled(probe, &halves[i]); i++)
            test_space(probe, &halves[i], splits + 1);
        return;
    }

    const Space *space = probe->space;
    const World *world = space->world;
    probe->subject.reach = world->airspace.clearance + space->margin;
    ARRAY_EACH (const Obstacle, obstacle, &space->extra) {
        probe->subject.obstacle = obstacle;
        test_subject(probe, part);
    }
    GridSweep sweep;
    grid_sweep(&world->grid, part->a, part->b, probe->subject.reach + bulge, &sweep);
    for (int i = grid_next(&sweep); i >= 0 && !is_settled(probe, part); i = grid_next(&sweep)) {
        probe->subject.obstacle = &world->obstacles.items[i];
        test_subject(probe, part);
    }
    probe->subject = (Subject){.boundary = &world->airspace.boundary, .reach = space->margin};
    if (world->airspace.boundary.count > 0)
        test_subject(probe, part);
}

static bool outside(Interval range, Interval limits)
{
    return !(range.low >= limits.low - ROUNDING && range.high <= limits.high + ROUNDING);
}

static Breach test_path(Probe probe, const Path *path, Interval range)
{
    for (int i = path_find(path, range.low); i < path->count; i++) {
        const Segment *whole = &path->items[i];
        if (whole->offset > range.high || probe.breach.barrier != BARRIER_NONE)
            break;
        double from = clamp(range.low - whole->offset, 0, whole->length);
        Segment segment =
            segment_part(whole, from, clamp(range.high - whole->offset, from, whole->length));
        segment.offset += from;

        if (probe.space && outside(segment_altitudes(&segment), probe.space->altitudes))
            return (Breach){BARRIER_ALTITUDE, NULL, segment.offset};
        Part part = {&segment, 0, segment.length, segment.start.position,
                     segment_pose(&segment, segment.length).position};
        if (probe.space)
            test_space(&probe, &part, 0);
        else
            test_subject(&probe, &part);
    }
    return probe.breach;
}

static Breach test_line(const Space *space, Vec3 a, Vec3 b)
{
    if (outside((Interval){least(a.z, b.z), greatest(a.z, b.z)}, space->altitudes))
        return (Breach){.barrier = BARRIER_ALTITUDE};

    // A line has no bulge, so it is never halved, and its segment need only say so.
    Probe probe = {.space = space, .grain = INFINITY};
    test_space(&probe, &(Part){.segment = &(Segment){.length = 0}, .a = a, .b = b}, 0);
    return probe.breach;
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
    return test_path((Probe){.space = space, .grain = INFINITY}, path, (Interval){from, INFINITY});
}

Breach clearance_first_breach(const Space *space, const Path *path, double grain)
{
    return test_path((Probe){.space = space, .grain = grain}, path, (Interval){0, INFINITY});
}

Breach clearance_from_obstacle(const Obstacle *obstacle, double reach, const Path *path,
                               Interval part)
{
    Probe probe = {.subject = {.obstacle = obstacle, .reach = reach}, .grain = FINEST_PART};
    return test_path(probe, path, part);
}

const char *breach_name(Breach breach)
{
    if (breach.barrier == BARRIER_OBSTACLE)
        return breach.obstacle->id ? breach.obstacle->id : "an obstacle";
    return breach.barrier == BARRIER_BOUNDARY ? "the boundary" : "the floor or the ceiling";
}
