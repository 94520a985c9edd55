#include "agent/planning/shape/shortcut.h"

#include "agent/planning/shape/reshape.h"
#include "core/base/angle.h"

#define WORTHWHILE 2e-5 // of the path's length: a smaller gain only adds segments
#define WELL_CLEAR 3e-3 // m, more than the verifier may be in doubt by
#define ROUNDINGS 8     // ever tighter curves that are tried at a corner
#define TIGHTEST 0.03   // of the radius at top speed: a tighter curve is no quicker than a stop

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

// A path that is being shortened.
typedef struct Shortening {
    const Leg *leg;
    Path *path;
    double shortest; // m
    Path insert;     // in place of a span of it
    Path result;
} Shortening;

// Appends to the insert the way between two poses, either of which may be an end of the path with
// its yaw free.
static bool connect(Shortening *shortening, Pose from, bool first, Pose to, bool last)
{
    const Leg *leg = shortening->leg;
    Agility agility = leg->envelope.agility;
    if (agility.radius > 0 && leg->any_end_yaw && last)
        to.yaw = airplane_arrival_yaw(from, to.position, agility);
    if (agility.radius > 0 && leg->any_start_yaw && first)
        from.yaw = airplane_arrival_yaw(steer_reversed(to), from.position, agility) + PI;
    return steer_between(from, to, agility, PROFILE_EVEN, &shortening->insert);
}

// A path that only just passes as clear might not once it is cut into other parts.
static bool is_well_clear(const Leg *leg, const Path *path)
{
    Space space = leg->surroundings.space;
    space.margin += WELL_CLEAR;
    return clearance_of_path(&space, path, 0).barrier == BARRIER_NONE;
}

// Puts the insert in place of a span, if that is a gain and is clear.
static void try_insert(Shortening *shortening, Interval span)
{
    const Leg *leg = shortening->leg;
    Path *path = shortening->path;
    double gain = WORTHWHILE * path_length(path);
    double saved = span.high - span.low - path_length(&shortening->insert);
    if ((!leg->envelope.hovers && saved < gain) ||
        path_length(path) - saved < shortening->shortest ||
        !is_well_clear(leg, &shortening->insert))
        return;
    reshape_splice(path, span, &shortening->insert, &shortening->result);
    if (steer_cost(&shortening->result, &leg->envelope) < steer_cost(path, &leg->envelope) - gain)
        ARRAY_ASSIGN(path, &shortening->result);
}

static void try_direct(Shortening *shortening)
{
    const Path *path = shortening->path;
    Interval span = choose_span(shortening->leg, path);
    if (connect(shortening, path_pose(path, span.low), span.low == 0, path_pose(path, span.high),
                span.high == path_length(path)))
        try_insert(shortening, span);
}

// A number of either sign, of any order of size up to `most`.
static double nudge(Random *random, double most)
{
    double choice = random_uniform(random, -1, 1);
    return most * choice * square(choice);
}

// Goes from one join of segments to a later one by way of a point near the path between them.
static void try_via(Shortening *shortening)
{
    const Leg *leg = shortening->leg;
    const Path *path = shortening->path;
    Random *random = leg->random;
    bool corners = leg->envelope.agility.radius == 0;
    int index = random_below(random, path->count);
    int before = index - 1 - random_below(random, corners ? 2 : 3);
    int after = index + random_below(random, corners ? 2 : 4);
    const Segment *last = &path->items[after < path->count ? after : path->count - 1];
    Interval span = {path->items[before > 0 ? before : 0].offset, last->offset + last->length};

    const Segment *bend = &path->items[index];
    double scale = leg_scale(leg);
    Pose via = corners ? bend->start : segment_pose(bend, bend->length / 2);
    Vec3 course = vec3_from_angles(via.yaw, via.pitch);
    via.position =
        vec3_add_scaled(via.position, nudge(random, corners ? 3 * scale : scale / 4), course);
    via.position = vec3_add_scaled(via.position, nudge(random, corners ? scale : scale / 8),
                                   vec3_at(vec2_left(vec2_from_angle(via.yaw)), 0));
    via.yaw += nudge(random, 0.3);
    Interval altitudes = leg->surroundings.space.altitudes;
    if (corners || via.pitch != 0)
        via.position.z =
            clamp(via.position.z + nudge(random, scale / 8), altitudes.low, altitudes.high);

    if (connect(shortening, path_pose(path, span.low), span.low == 0, via, false) &&
        connect(shortening, via, false, path_pose(path, span.high), span.high == path_length(path)))
        try_insert(shortening, span);
}

static void shorten(Shortening shortening, void (*attempt)(Shortening *), int attempts)
{
    for (int i = 0; i < attempts && path_length(shortening.path) > 0; i++) {
        shortening.insert.count = 0;
        attempt(&shortening);
    }
    ARRAY_FREE(&shortening.insert);
    ARRAY_FREE(&shortening.result);
}

void shortcut_path(const Leg *leg, Path *path, int attempts)
{
    shortcut_down_to(leg, path, 0, attempts);
}

void shortcut_down_to(const Leg *leg, Path *path, double shortest, int attempts)
{
    shorten((Shortening){.leg = leg, .path = path, .shortest = shortest}, try_direct, attempts);
}

void shortcut_polish(const Leg *leg, Path *path, int attempts)
{
    shorten((Shortening){.leg = leg, .path = path}, try_via, attempts);
}

// Replaces `curve` with the widest clear one that rounds the corner between two straights, and
// returns how much of each it takes; zero if there is none.
static double round_corner(const Leg *leg, const Segment *in, const Segment *out, Path *curve)
{
    double angle = vec3_angle_between(segment_point(in, 0).tangent, segment_point(out, 0).tangent);
    double widest = square(leg->envelope.fastest) / leg->envelope.acceleration;
    double cut = least(least(in->length, out->length) / 2, 2 * widest * tan(angle / 2));
    bool level = in->start.pitch == 0 && out->start.pitch == 0;
    for (int i = 0; i < ROUNDINGS && cut > 0; i++) {
        Agility agility = {(level ? 0.999 : 0.3) * cut / tan(angle / 2),
                           leg->envelope.agility.climb};
        curve->count = 0;
        if (agility.radius > TIGHTEST * widest &&
            steer_between(segment_pose(in, in->length - cut), segment_pose(out, cut), agility,
                          PROFILE_EVEN, curve) &&
            path_length(curve) < 2.1 * cut && is_well_clear(leg, curve))
            return cut;
        cut *= 0.6;
    }
    curve->count = 0;
    return 0;
}

void shortcut_round(const Leg *leg, const Path *path, Path *rounded)
{
    rounded->count = 0;
    Path curve = {0};
    double taken = 0;
    for (int i = 0; i < path->count; i++) {
        const Segment *segment = &path->items[i];
        double cut = i + 1 < path->count ? round_corner(leg, segment, segment + 1, &curve) : 0;
        path_append(rounded, segment_part(segment, taken, segment->length - cut));
        if (cut > 0)
            path_append_part(rounded, &curve, 0, INFINITY);
        taken = cut;
    }
    ARRAY_FREE(&curve);
}
