// How close vehicles come to obstacles and to the limits of the airspace, between samples too.
#include "coordinator/inspect/inspection.h"

#define PRECISION 0.002        // m, of a least distance
#define DEPTH_PRECISION 0.05   // of the depth, once a flight is inside something
#define FLOWN_PLANAR_SLACK 5.0 // m that an airframe may stray from an airspace with no height

/// A flight's approach to an obstacle, or to the outside of the boundary.
typedef struct Approach {
    const Polyline *line;
    const Obstacle *obstacle; // NULL for the boundary
    const Polygon *boundary;
    double needed;  // m to keep from it
    double closest; // m; a greater distance than this and `needed` is of no interest
    Breach breach;  // its `measured` is the distance
} Approach;

/// A point of a flight, and its distance.
typedef struct Probe {
    double time;     // s
    Vec3 position;   // m
    double distance; // m, negative inside
} Probe;

typedef ARRAY(const Obstacle *) ObstacleList;

static Probe probe_at(Approach *approach, double time, Vec3 position)
{
    double distance = approach->obstacle ? obstacle_distance(approach->obstacle, position)
                                         : -polygon_distance(approach->boundary, vec3_xy(position));
    approach->closest = least(approach->closest, distance);
    double shortfall = approach->needed - distance;
    if (shortfall > approach->breach.excess && shortfall > polyline_leeway(approach->line, time))
        approach->breach = (Breach){shortfall, time, distance};
    return (Probe){time, position, distance};
}

// No point between two probes is closer than this. A distance changes no faster than the position
// does; and outside any solid, the square of the distance curves no faster than that from a point.
static double least_between(Probe a, Probe b)
{
    double half = vec3_distance(a.position, b.position) / 2;
    double nearer = least(a.distance, b.distance);
    double bound = (a.distance + b.distance) / 2 - half;
    return nearer > half ? greatest(bound, sqrt(square(nearer) - square(half))) : bound;
}

// Halves a chord for as long as it may hide a closer approach, or a worse breach.
static void probe_between(Approach *approach, Probe a, Probe b)
{
    double forgiven = greatest(approach->breach.excess, approach->line->slack);
    double interest = greatest(approach->closest, approach->needed - forgiven);
    if (least_between(a, b) >= interest - PRECISION - DEPTH_PRECISION * greatest(0, -interest) ||
        vec3_distance(a.position, b.position) < PRECISION)
        return;
    Probe middle =
        probe_at(approach, (a.time + b.time) / 2, vec3_lerp(a.position, b.position, 0.5));
    probe_between(approach, a, middle);
    probe_between(approach, middle, b);
}

// Follows a flight over an interval within it.
static void approach_follow(Approach *approach, Interval times)
{
    const Polyline *line = approach->line;
    int index = polyline_find(line, times.low);
    Probe from = probe_at(approach, times.low, polyline_on_chord(line, index, times.low));
    Probe anchor = from;
    for (; from.time < times.high; index++) {
        double time = least(line->samples[index + 1].time, times.high);
        Probe to = {time, polyline_on_chord(line, index, time), NAN};

        // Nothing of interest lies in a ball round the last probe, so chords within it are skipped.
        double room = anchor.distance - greatest(approach->closest, approach->needed);
        if (vec3_distance(anchor.position, to.position) >= room) {
            if (isnan(from.distance))
                from = probe_at(approach, from.time, from.position);
            anchor = to = probe_at(approach, to.time, to.position);
            probe_between(approach, from, to);
        }
        from = to;
    }
}

static Box obstacle_box(const Obstacle *obstacle)
{
    Vec3 reach = {obstacle->radius, obstacle->radius, obstacle->radius};
    Box box = {vec3_sub(obstacle->center, reach), vec3_add(obstacle->center, reach)};
    if (obstacle->shape != SHAPE_SPHERE) {
        box.low.z = obstacle->base;
        box.high.z = obstacle->top;
    }
    return box;
}

// The times of the stretch of a flight that starts at a sample.
static Interval stretch_times(const Polyline *line, int first)
{
    int last =
        first + INSPECTION_STRETCH < line->count ? first + INSPECTION_STRETCH : line->count - 1;
    return (Interval){line->samples[first].time, line->samples[last].time};
}

static void judge_clearance(const Inspection *inspection, int vehicle, const Polyline *line,
                            const ObstacleList *obstacles, const BoxTree *tree)
{
    Outcome *outcome = inspection->outcome;
    Approach approach = {.line = line,
                         .needed = inspection->scenario->world.airspace.clearance,
                         .closest = outcome->min_clearance};
    const Obstacle *culprit = NULL;
    BoxNodeArray near = {0};
    for (int first = 0; first < approach.line->count; first += INSPECTION_STRETCH) {
        Interval stretch = stretch_times(approach.line, first);
        box_tree_near(tree, polyline_box(approach.line, stretch),
                      greatest(approach.needed, approach.closest), &near);
        ARRAY_EACH (const BoxNode, leaf, &near) {
            const Obstacle *obstacle = approach.obstacle = obstacles->items[leaf->item];
            Interval times = interval_shared(stretch, (Interval){obstacle->since, obstacle->until});
            double worst = approach.breach.excess;
            if (times.low <= times.high)
                approach_follow(&approach, times);
            if (approach.breach.excess > worst)
                culprit = obstacle;
        }
    }
    ARRAY_FREE(&near);

    outcome->min_clearance = approach.closest;
    Breach breach = approach.breach;
    if (culprit)
        outcome_add_violation(outcome, "clearance", true, vehicle, breach.time,
                              "%s is %.2f m %s %s at %.1f s; it must keep %g m clear",
                              inspection->scenario->vehicles.items[vehicle].id,
                              fabs(breach.measured), breach.measured < 0 ? "inside" : "from",
                              culprit->id ? culprit->id : "an obstacle", breach.time,
                              approach.needed);
}

void inspect_clearance(const Inspection *inspection)
{
    // A flight meets the hidden obstacles too; a plan knows only the map.
    ObstacleList obstacles = {0};
    ARRAY_EACH (const Obstacle, obstacle, &inspection->scenario->world.obstacles)
        ARRAY_PUSH(&obstacles, obstacle);
    if (inspection->outcome->flown)
        ARRAY_EACH (const Obstacle, obstacle, &inspection->scenario->truth.hidden)
            ARRAY_PUSH(&obstacles, obstacle);

    BoxTree tree = {0};
    for (int i = 0; i < obstacles.count; i++)
        box_tree_add(&tree, obstacle_box(obstacles.items[i]), i);
    box_tree_build(&tree);

    inspection->outcome->min_clearance = INFINITY;
    for (int i = 0; obstacles.count > 0 && i < inspection->outcome->sorties.count; i++)
        for (Polyline spell = {0}; polyline_next_spell(&inspection->lines[i], &spell);)
            judge_clearance(inspection, i, &spell, &obstacles, &tree);
    box_tree_free(&tree);
    ARRAY_FREE(&obstacles);
}

static void judge_altitude(const Inspection *inspection, int vehicle, const Polyline *line)
{
    const Airspace *airspace = &inspection->scenario->world.airspace;
    bool planar = airspace->floor == airspace->ceiling;
    double slack = planar && !inspection->exact ? FLOWN_PLANAR_SLACK : INSPECTION_SLACK;
    Breach low = {0}, high = {0};
    for (int i = 0; i < line->count; i++) {
        double time = line->samples[i].time, altitude = line->samples[i].position.z;
        breach_keep(&low, (Breach){airspace->floor - slack - altitude, time, altitude});
        breach_keep(&high, (Breach){altitude - airspace->ceiling - slack, time, altitude});
    }

    const char *id = inspection->scenario->vehicles.items[vehicle].id;
    if (low.excess > 0)
        outcome_add_violation(inspection->outcome, "floor", true, vehicle, low.time,
                              "%s is down at %.2f m at %.1f s; the floor is at %g m", id,
                              low.measured, low.time, airspace->floor);
    if (high.excess > 0)
        outcome_add_violation(inspection->outcome, "ceiling", true, vehicle, high.time,
                              "%s is up at %.2f m at %.1f s; the ceiling is at %g m", id,
                              high.measured, high.time, airspace->ceiling);
}

static void judge_boundary(const Inspection *inspection, int vehicle, const Polyline *line)
{
    Approach approach = {.line = line, .boundary = &inspection->scenario->world.airspace.boundary};
    if (approach.boundary->count == 0)
        return;
    approach_follow(&approach, polyline_times(approach.line));
    Breach breach = approach.breach;
    if (breach.excess > 0)
        outcome_add_violation(inspection->outcome, "boundary", true, vehicle, breach.time,
                              "%s is %.2f m outside the boundary at %.1f s",
                              inspection->scenario->vehicles.items[vehicle].id, breach.excess,
                              breach.time);
}

void inspect_airspace(const Inspection *inspection, int vehicle)
{
    for (Polyline spell = {0}; polyline_next_spell(&inspection->lines[vehicle], &spell);) {
        judge_altitude(inspection, vehicle, &spell);
        judge_boundary(inspection, vehicle, &spell);
    }
}
