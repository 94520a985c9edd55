// How close vehicles come to each other and to the traffic, between samples too.
#include "coordinator/inspect/inspection.h"

// Each round of the search keeps two thirds of a chord, so this leaves a millionth of it.
#define SEARCH_ROUNDS 35

/// Two things that move, and how close they have come.
typedef struct Encounter {
    const Polyline *a, *b;
    Separation rule;
    double closest; // m
    Breach breach;  // its `measured` is the distance
} Encounter;

/// A breach between two vehicles, by index.
typedef struct Conflict {
    int a, b;
    Breach breach;
} Conflict;

typedef ARRAY(Conflict) ConflictArray;

// The fraction of the way from one offset to another at which it is shortest.
static double nearest_fraction(Vec3 from, Vec3 to)
{
    Vec3 change = vec3_sub(to, from);
    double size = vec3_dot(change, change);
    return size > 0 ? clamp(-vec3_dot(from, change) / size, 0, 1) : 0;
}

// The fraction at which a layered rule is closest to broken. Its slack is convex along the way.
static double tightest_fraction(Separation rule, Vec3 from, Vec3 to)
{
    double low = 0, high = 1;
    for (int round = 0; round < SEARCH_ROUNDS; round++) {
        double early = (2 * low + high) / 3, late = (low + 2 * high) / 3;
        if (separation_slack(rule, vec3_lerp(from, to, early)) <
            separation_slack(rule, vec3_lerp(from, to, late)))
            high = late;
        else
            low = early;
    }
    return low;
}

// The distance beyond which a rule cannot be broken.
static double rule_reach(Separation rule)
{
    return rule.layered ? hypot(rule.horizontal, rule.vertical) : rule.horizontal;
}

static void judge_moment(Encounter *encounter, double time, Vec3 offset)
{
    double shortfall = -separation_slack(encounter->rule, offset);
    if (shortfall <= encounter->breach.excess)
        return;
    double leeway = polyline_leeway(encounter->a, time) + polyline_leeway(encounter->b, time);
    if (shortfall > leeway)
        encounter->breach = (Breach){shortfall, time, vec3_length(offset)};
}

// Judges an interval in which both move straight and steadily.
static void judge_interval(Encounter *encounter, Interval times, Vec3 from, Vec3 to)
{
    double fraction = nearest_fraction(from, to);
    double distance = vec3_length(vec3_lerp(from, to, fraction));
    encounter->closest = least(encounter->closest, distance);
    if (distance >= rule_reach(encounter->rule))
        return;

    // The ends count too, as there is less leeway at a sample than between two.
    if (encounter->rule.layered)
        fraction = tightest_fraction(encounter->rule, from, to);
    judge_moment(encounter, times.low + fraction * (times.high - times.low),
                 vec3_lerp(from, to, fraction));
    judge_moment(encounter, times.low, from);
    judge_moment(encounter, times.high, to);
}

// Follows two polylines over those of the given times at which both are there.
static Encounter encounter_follow(const Polyline *a, const Polyline *b, Separation rule,
                                  Interval times)
{
    Encounter encounter = {.a = a, .b = b, .rule = rule, .closest = INFINITY};
    if (a->count == 0 || b->count == 0)
        return encounter;
    Interval both = interval_shared(polyline_times(a), polyline_times(b));
    if (both.high - both.low <= INSPECTION_ROUNDING)
        return encounter;

    times = interval_shared(times, both);
    int i = polyline_find(a, times.low), j = polyline_find(b, times.low);
    Vec3 from = vec3_sub(polyline_on_chord(a, i, times.low), polyline_on_chord(b, j, times.low));
    while (times.low < times.high) {
        double next = least(least(a->samples[i + 1].time, b->samples[j + 1].time), times.high);
        Vec3 to = vec3_sub(polyline_on_chord(a, i, next), polyline_on_chord(b, j, next));
        judge_interval(&encounter, (Interval){times.low, next}, from, to);
        i += a->samples[i + 1].time <= next;
        j += b->samples[j + 1].time <= next;
        times.low = next;
        from = to;
    }
    return encounter;
}

// When the slice of time that starts at `time` ends: as soon as any vehicle has flown a stretch.
static double slice_end(const Inspection *inspection, double time)
{
    double end = INFINITY;
    for (int i = 0; i < inspection->outcome->sorties.count; i++) {
        const Polyline *line = &inspection->lines[i];
        int index = polyline_find(line, time) + INSPECTION_STRETCH;
        if (index < line->count)
            end = least(end, line->samples[index].time);
    }
    return end;
}

// A tree of the boxes that hold the vehicles during a slice of time.
static BoxTree slice_tree(const Inspection *inspection, Interval slice)
{
    BoxTree tree = {0};
    for (int i = 0; i < inspection->outcome->sorties.count; i++) {
        const Polyline *line = &inspection->lines[i];
        if (line->count == 0)
            continue;
        Interval aloft = interval_shared(slice, polyline_times(line));
        if (aloft.low < aloft.high)
            box_tree_add(&tree, polyline_box(line, aloft), i);
    }
    box_tree_build(&tree);
    return tree;
}

// Follows the pairs that could break the rule in a slice of time, or be the closest yet.
static void judge_slice(const Inspection *inspection, Interval slice, ConflictArray *conflicts)
{
    Separation rule = inspection->scenario->world.airspace.separation;
    double *closest = &inspection->outcome->min_separation;
    BoxTree tree = slice_tree(inspection, slice);
    BoxNodeArray near = {0};
    ARRAY_EACH (const BoxNode, a, &tree.leaves) {
        box_tree_near(&tree, a->box, greatest(rule_reach(rule), *closest), &near);
        ARRAY_EACH (const BoxNode, b, &near) {
            if (b->item <= a->item)
                continue;
            Encounter encounter = encounter_follow(&inspection->lines[a->item],
                                                   &inspection->lines[b->item], rule, slice);
            *closest = least(*closest, encounter.closest);
            if (encounter.breach.excess > 0)
                ARRAY_PUSH(conflicts, (Conflict){a->item, b->item, encounter.breach});
        }
    }
    ARRAY_FREE(&near);
    box_tree_free(&tree);
}

// Orders conflicts by pair, and each pair's from the worst.
static int compare_conflicts(const void *left, const void *right)
{
    const Conflict *a = left, *b = right;
    if (a->a != b->a || a->b != b->b)
        return a->a != b->a ? a->a - b->a : a->b - b->b;
    if (a->breach.excess != b->breach.excess)
        return a->breach.excess > b->breach.excess ? -1 : 1;
    return (a->breach.time > b->breach.time) - (a->breach.time < b->breach.time);
}

static void report_conflict(const Inspection *inspection, const Conflict *conflict)
{
    const Vehicle *vehicles = inspection->scenario->vehicles.items;
    Breach breach = conflict->breach;
    Violation *violation = outcome_add_violation(
        inspection->outcome, "separation", true, conflict->a, breach.time,
        "%s and %s are %.2f m apart at %.1f s, which is %.2f m too close", vehicles[conflict->a].id,
        vehicles[conflict->b].id, breach.measured, breach.time, breach.excess);
    violation->other = conflict->b;
}

void inspect_separation(const Inspection *inspection)
{
    ConflictArray conflicts = {0};
    inspection->outcome->min_separation = INFINITY;
    for (Interval slice = {-INFINITY, -INFINITY}; slice.high < INFINITY;) {
        slice = (Interval){slice.high, slice_end(inspection, slice.high)};
        judge_slice(inspection, slice, &conflicts);
    }

    // Report each pair's worst.
    if (conflicts.count > 0)
        qsort(conflicts.items, (size_t)conflicts.count, sizeof(Conflict), compare_conflicts);
    ARRAY_EACH (const Conflict, conflict, &conflicts)
        if (conflict == conflicts.items || conflict->a != conflict[-1].a ||
            conflict->b != conflict[-1].b)
            report_conflict(inspection, conflict);
    ARRAY_FREE(&conflicts);
}

// Traffic flies straight between its knots, so they are an exact polyline.
static void sample_traffic(const Traffic *traffic, Flight *flight)
{
    flight->count = 0;
    ARRAY_EACH (const Knot, knot, &traffic->trajectory.knots) {
        Vec3 position = trajectory_motion(&traffic->trajectory, knot->time).pose.position;
        if (flight->count == 0 || knot->time > ARRAY_LAST(flight).time)
            ARRAY_PUSH(flight, (Sample){.time = knot->time, .position = position});
    }
}

static void judge_traffic(const Inspection *inspection, int vehicle, Flight *scratch)
{
    const Polyline *line = &inspection->lines[vehicle];
    const Traffic *culprit = NULL;
    Breach worst = {0};
    ARRAY_EACH (const Traffic, traffic, &inspection->scenario->world.traffic) {
        sample_traffic(traffic, scratch);
        Polyline other = {.samples = scratch->items, .count = scratch->count};
        Separation rule = {.horizontal = traffic->radius};
        if (breach_keep(&worst, encounter_follow(line, &other, rule, polyline_times(line)).breach))
            culprit = traffic;
    }
    if (culprit)
        outcome_add_violation(inspection->outcome, "traffic", true, vehicle, worst.time,
                              "%s is %.2f m from %s at %.1f s; it must keep %g m",
                              inspection->scenario->vehicles.items[vehicle].id, worst.measured,
                              culprit->id, worst.time, culprit->radius);
}

void inspect_traffic(const Inspection *inspection)
{
    Flight scratch = {0};
    for (int vehicle = 0; vehicle < inspection->outcome->sorties.count; vehicle++)
        judge_traffic(inspection, vehicle, &scratch);
    ARRAY_FREE(&scratch);
}
