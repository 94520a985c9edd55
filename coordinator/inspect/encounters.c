#include "coordinator/inspect/encounters.h"

// Each round of a search keeps at most two thirds of a chord, so this leaves a millionth of it.
#define SEARCH_ROUNDS 35

/// Two things that move, and how close they have come.
typedef struct Encounter {
    const Polyline *a, *b;
    Separation rule;
    Episode pair;             // who they are
    ConflictArray *conflicts; // takes their episodes
    double closest;           // m
} Encounter;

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

// The fraction at which a rule starts to be broken, between one at which it is and an end.
static double breaking_fraction(Separation rule, Vec3 from, Vec3 to, double broken, double end)
{
    if (separation_slack(rule, vec3_lerp(from, to, end)) < 0)
        return end;
    for (int round = 0; round < SEARCH_ROUNDS; round++) {
        double middle = (broken + end) / 2;
        *(separation_slack(rule, vec3_lerp(from, to, middle)) < 0 ? &broken : &end) = middle;
    }
    return broken;
}

static double time_at(Interval times, double fraction)
{
    return times.low + fraction * (times.high - times.low);
}

static void judge_moment(const Encounter *encounter, double time, Vec3 offset, Breach *worst)
{
    double shortfall = -separation_slack(encounter->rule, offset);
    if (shortfall > polyline_leeway(encounter->a, time) + polyline_leeway(encounter->b, time))
        breach_keep(worst, (Breach){shortfall, time, vec3_length(offset)});
}

int encounters_compare_pairs(const Episode *a, const Episode *b)
{
    if (a->vehicle != b->vehicle)
        return a->vehicle - b->vehicle;
    return a->other != b->other ? a->other - b->other : a->traffic - b->traffic;
}

static int compare_conflicts(const void *left, const void *right)
{
    const Episode *a = &((const Conflict *)left)->episode, *b = &((const Conflict *)right)->episode;
    int order = encounters_compare_pairs(a, b);
    return order != 0 ? order : (a->times.low > b->times.low) - (a->times.low < b->times.low);
}

// Adds a conflict, as part of the last if it carries straight on from that.
static void add_conflict(ConflictArray *conflicts, Conflict next)
{
    Conflict *last = conflicts->count > 0 ? &ARRAY_LAST(conflicts) : NULL;
    if (!last || encounters_compare_pairs(&last->episode, &next.episode) != 0 ||
        next.episode.times.low > last->episode.times.high + INSPECTION_ROUNDING) {
        ARRAY_PUSH(conflicts, next);
        return;
    }
    last->episode.times.high = next.episode.times.high;
    if (next.episode.distance < last->episode.distance) {
        last->episode.distance = next.episode.distance;
        last->episode.time = next.episode.time;
    }
    breach_keep(&last->breach, next.breach);
}

// Judges an interval in which both move straight and steadily.
static void judge_interval(Encounter *encounter, Interval times, Vec3 from, Vec3 to)
{
    Separation rule = encounter->rule;
    double nearest = nearest_fraction(from, to);
    double distance = vec3_length(vec3_lerp(from, to, nearest));
    encounter->closest = least(encounter->closest, distance);
    if (distance >= rule_reach(rule))
        return;
    double tightest = rule.layered ? tightest_fraction(rule, from, to) : nearest;
    if (separation_slack(rule, vec3_lerp(from, to, tightest)) >= 0)
        return;

    // Find the part in which the rule is broken, and the closest point of that.
    Interval part = {breaking_fraction(rule, from, to, tightest, 0),
                     breaking_fraction(rule, from, to, tightest, 1)};
    nearest = clamp(nearest, part.low, part.high);
    Conflict conflict = {.episode = encounter->pair};
    conflict.episode.times = (Interval){time_at(times, part.low), time_at(times, part.high)};
    conflict.episode.distance = vec3_length(vec3_lerp(from, to, nearest));
    conflict.episode.time = time_at(times, nearest);

    // The ends count too, as there is less leeway at a sample than between two.
    judge_moment(encounter, time_at(times, tightest), vec3_lerp(from, to, tightest),
                 &conflict.breach);
    judge_moment(encounter, times.low, from, &conflict.breach);
    judge_moment(encounter, times.high, to, &conflict.breach);
    add_conflict(encounter->conflicts, conflict);
}

// Follows two polylines over those of the given times at which both are there.
static void encounter_follow(Encounter *encounter, Interval times)
{
    const Polyline *a = encounter->a, *b = encounter->b;
    if (a->count == 0 || b->count == 0)
        return;
    Interval both = interval_shared(polyline_times(a), polyline_times(b));
    if (both.high - both.low <= INSPECTION_ROUNDING)
        return;

    times = interval_shared(times, both);
    int i = polyline_find(a, times.low), j = polyline_find(b, times.low);
    Vec3 from = vec3_sub(polyline_on_chord(a, i, times.low), polyline_on_chord(b, j, times.low));
    while (times.low < times.high) {
        double next = least(least(a->samples[i + 1].time, b->samples[j + 1].time), times.high);
        Vec3 to = vec3_sub(polyline_on_chord(a, i, next), polyline_on_chord(b, j, next));
        judge_interval(encounter, (Interval){times.low, next}, from, to);
        i += a->samples[i + 1].time <= next;
        j += b->samples[j + 1].time <= next;
        times.low = next;
        from = to;
    }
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
            Encounter encounter = {.a = &inspection->lines[a->item],
                                   .b = &inspection->lines[b->item],
                                   .rule = rule,
                                   .pair = {.vehicle = a->item, .other = b->item, .traffic = -1},
                                   .conflicts = conflicts,
                                   .closest = *closest};
            encounter_follow(&encounter, slice);
            *closest = encounter.closest;
        }
    }
    ARRAY_FREE(&near);
    box_tree_free(&tree);
}

static void follow_vehicles(const Inspection *inspection, ConflictArray *conflicts)
{
    inspection->outcome->min_separation = INFINITY;
    for (Interval slice = {-INFINITY, -INFINITY}; slice.high < INFINITY;) {
        slice = (Interval){slice.high, slice_end(inspection, slice.high)};
        judge_slice(inspection, slice, conflicts);
    }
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

static void follow_traffic(const Inspection *inspection, ConflictArray *conflicts)
{
    // A flight meets the hidden traffic too; a plan knows only what is announced.
    const Scenario *scenario = inspection->scenario;
    int count = scenario->world.traffic.count;
    if (inspection->outcome->flown)
        count += scenario->truth.hidden_traffic.count;

    Flight flight = {0};
    for (int i = 0; i < count; i++) {
        const Traffic *traffic = truth_traffic(&scenario->truth, &scenario->world, i);
        sample_traffic(traffic, &flight);
        Polyline line = {.samples = flight.items, .count = flight.count};
        for (int vehicle = 0; vehicle < inspection->outcome->sorties.count; vehicle++) {
            Encounter encounter = {.a = &inspection->lines[vehicle],
                                   .b = &line,
                                   .rule = {.horizontal = traffic->radius},
                                   .pair = {.vehicle = vehicle, .other = -1, .traffic = i},
                                   .conflicts = conflicts};
            encounter_follow(&encounter, (Interval){-INFINITY, INFINITY});
        }
    }
    ARRAY_FREE(&flight);
}

ConflictArray encounters_find(const Inspection *inspection)
{
    ConflictArray parts = {0};
    follow_vehicles(inspection, &parts);
    follow_traffic(inspection, &parts);

    // Join the parts that the slices have cut apart.
    if (parts.count > 0)
        qsort(parts.items, (size_t)parts.count, sizeof(Conflict), compare_conflicts);
    ConflictArray conflicts = {0};
    ARRAY_EACH (const Conflict, part, &parts)
        add_conflict(&conflicts, *part);
    ARRAY_FREE(&parts);
    return conflicts;
}
