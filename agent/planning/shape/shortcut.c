#include "agent/planning/shape/shortcut.h"

#include "agent/planning/shape/reshape.h"
#include "core/base/angle.h"

#define WORTHWHILE 2e-5 // of the path's length: a smaller gain only adds segments

// A span of any size from a part of a turn to the whole path. Paths with corners are mostly cut
// from corner to corner, as a new corner costs a stop.
static Interval choose_span(const Leg *leg, const Path *path)
{
    double length = path_length(path);
    double shortest = least(leg_scale(leg) / 2, length);
    double size = shortest * pow(length / shortest, sqrt(random_uniform(leg->random, 0, 1)));
    double middle = random_uniform(leg->random, 0, length);
    Interval span = {greatest(middle - size / 2, 0), least(middle + size / 2, length)};
    if (leg->envelope.agility.radius > 0)
        return span;

    const Segment *last = &path->items[path_find(path, span.high)];
    if (random_chance(leg->random, 0.6))
        span.low = path->items[path_find(path, span.low)].offset;
    if (random_chance(leg->random, 0.6))
        span.high = last->offset + last->length;
    return span;
}

// The direct path over a span, using the freedom that the leg leaves at its ends.
static bool connect(const Leg *leg, const Path *path, Interval span, Path *direct)
{
    Agility agility = leg->envelope.agility;
    Pose from = path_pose(path, span.low);
    Pose to = path_pose(path, span.high);
    if (agility.radius > 0 && leg->any_end_yaw && span.high == path_length(path))
        to.yaw = airplane_arrival_yaw(from, to.position, agility);
    if (agility.radius > 0 && leg->any_start_yaw && span.low == 0)
        from.yaw = airplane_arrival_yaw(steer_reversed(to), from.position, agility) + PI;
    direct->count = 0;
    return steer_between(from, to, agility, PROFILE_EVEN, direct);
}

void shortcut_path(const Leg *leg, Path *path, int attempts)
{
    Path direct = {0};
    Path shorter = {0};
    for (int i = 0; i < attempts && path_length(path) > 0; i++) {
        Interval span = choose_span(leg, path);
        double gain = WORTHWHILE * path_length(path);
        if (!connect(leg, path, span, &direct) ||
            (!leg->envelope.hovers && path_length(&direct) > span.high - span.low - gain) ||
            clearance_of_path(&leg->surroundings.space, &direct, 0).barrier != BARRIER_NONE)
            continue;
        reshape_splice(path, span, &direct, &shorter);
        if (steer_cost(&shorter, &leg->envelope) < steer_cost(path, &leg->envelope) - gain)
            ARRAY_ASSIGN(path, &shorter);
    }
    ARRAY_FREE(&direct);
    ARRAY_FREE(&shorter);
}
