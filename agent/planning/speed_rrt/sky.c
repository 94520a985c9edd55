#include "agent/planning/speed_rrt/sky.h"

#define WIDEST_BULGE 0.25 // m that a piece is fattened by, at most
#define WIDEST_TURN 0.2   // rad along one chord
#define MOST_PIECES 4096  // of one segment; more than that are fattened further instead
#define LAP_BALLS 32      // that cover a loiter
#define FLOCK_SIZE 16     // bodies
#define SPARE 0.02        // m more room than the rules ask, for those who judge by samples
#define FINEST_ENTRY 0.05 // m to which the way into an obstacle is located
#define FOR_EVER 1e9      // s

// A straight piece of the vehicle's own path.
typedef struct Chord {
    Sweep sweep;
    double bulge;  // m
    Bounds bounds; // of the path, at the times that matter
} Chord;

static Separation widened(Separation rule, double room)
{
    return (Separation){rule.horizontal + room, rule.vertical + room, rule.layered};
}

static Sweep sweep_between(Vec3 from, Vec3 to, Interval span)
{
    double size = span.high - span.low;
    return (Sweep){span, from, vec3_scale(vec3_sub(to, from), size > 0 ? 1 / size : 0)};
}

static bool bounds_meet(const Bounds *a, const Bounds *b)
{
    Vec3 offset = vec3_sub(a->center, b->center);
    return a->times.low <= b->times.high && b->times.low <= a->times.high &&
           vec3_dot(offset, offset) <= square(a->radius + b->radius);
}

// Adds a body that goes from one point to another between two times of the mission.
static void add_body(Sky *sky, Vec3 from, Vec3 to, Interval times, Separation rule)
{
    Interval span = {times.low - sky->leg->from.time, times.high - sky->leg->from.time};
    double reach = rule.layered ? rule.horizontal + rule.vertical : rule.horizontal;
    Bounds bounds = {vec3_lerp(from, to, 0.5), vec3_distance(from, to) / 2 + reach, span};
    ARRAY_PUSH(&sky->bodies, (Body){sweep_between(from, to, span), rule, bounds});
}

// Covers the part of a segment that is flown between a knot and the next.
static void add_stretch(Sky *sky, const Trajectory *trajectory, const Knot *knot,
                        const Segment *segment, Separation rule)
{
    Interval times = {knot[0].time, knot[1].time};
    if (segment->offset > knot[0].distance)
        times.low = trajectory_time_at(trajectory, segment->offset);
    if (segment->offset + segment->length < knot[1].distance)
        times.high = trajectory_time_at(trajectory, segment->offset + segment->length);
    times.low = greatest(times.low, sky->leg->from.time);
    if (times.low >= times.high)
        return;

    // Under an acceleration a, a flight strays by a t^2 / 8 at most from a steady one of t seconds.
    double acceleration =
        hypot((knot[1].speed - knot[0].speed) / (knot[1].time - knot[0].time),
              segment_curvature(segment) * square(greatest(knot[0].speed, knot[1].speed)));
    double stray = acceleration * square(times.high - times.low) / 8;
    int count = 1 + (int)least(sqrt(stray / WIDEST_BULGE), MOST_PIECES);
    double step = (times.high - times.low) / count;
    Vec3 from = trajectory_motion(trajectory, times.low).pose.position;
    for (int i = 0; i < count; i++) {
        Interval piece = {times.low + i * step, times.low + (i + 1) * step};
        Vec3 to = trajectory_motion(trajectory, piece.high).pose.position;
        add_body(sky, from, to, piece, widened(rule, stray / square(count)));
        from = to;
    }
}

// Covers a hold by bodies at rest all round its lap, which stay for ever.
static void add_hold(Sky *sky, const Trajectory *trajectory, Separation rule)
{
    double entry = trajectory_knot_at(trajectory, trajectory->hold_time).distance;
    double lap = path_length(&trajectory->path) - entry;
    int count = lap > WIDEST_BULGE ? LAP_BALLS : 1;
    Interval times = {greatest(trajectory_last_time(trajectory), sky->leg->from.time), INFINITY};
    for (int i = 0; i < count; i++) {
        Vec3 point = path_pose(&trajectory->path, entry + (i + 0.5) * lap / count).position;
        add_body(sky, point, point, times, widened(rule, lap / count / 2));
    }
}

static void add_flock(Sky *sky, int first, int count)
{
    const Body *bodies = &sky->bodies.items[first];
    Bounds bounds = bodies[count / 2].bounds;
    for (int i = 0; i < count; i++) {
        Bounds own = bodies[i].bounds;
        bounds.radius =
            greatest(bounds.radius, vec3_distance(bounds.center, own.center) + own.radius);
        bounds.times = (Interval){least(bounds.times.low, own.times.low),
                                  greatest(bounds.times.high, own.times.high)};
    }
    ARRAY_PUSH(&sky->flocks, (Flock){bounds, first, count});
}

static void add_mover(Sky *sky, const Trajectory *trajectory, Separation rule, double margin)
{
    if (!separation_applies(rule))
        return;
    rule = widened(rule, margin + sky->leg->surroundings.space.margin + SPARE);
    int first = sky->bodies.count;
    const Path *path = &trajectory->path;
    for (int k = 0; k + 1 < trajectory->knots.count; k++) {
        const Knot *knot = &trajectory->knots.items[k];
        for (int i = path_find(path, knot[0].distance); i <= path_find(path, knot[1].distance); i++)
            add_stretch(sky, trajectory, knot, &path->items[i], rule);
    }
    if (trajectory->ending == ENDING_HOLD)
        add_hold(sky, trajectory, rule);

    for (; first < sky->bodies.count; first += FLOCK_SIZE)
        add_flock(sky, first, (int)least(sky->bodies.count - first, FLOCK_SIZE));
}

Sky sky_gather(const Leg *leg)
{
    Sky sky = {.leg = leg};
    const Surroundings *surroundings = &leg->surroundings;
    const World *world = surroundings->space.world;
    ARRAY_EACH (const Traffic, traffic, &world->traffic)
        add_mover(&sky, &traffic->trajectory, (Separation){.horizontal = traffic->radius}, 0);
    if (surroundings->reservations)
        ARRAY_EACH (const Reservation, other, surroundings->reservations)
            if (other->vehicle != surroundings->vehicle)
                add_mover(&sky, &other->trajectory, world->airspace.separation, other->margin);
    return sky;
}

void sky_free(Sky *sky)
{
    ARRAY_FREE(&sky->bodies);
    ARRAY_FREE(&sky->flocks);
}

static void cast_bodies(const Sky *sky, const Chord *chord, ShadowArray *shadows)
{
    ARRAY_EACH (const Flock, flock, &sky->flocks) {
        if (!bounds_meet(&flock->bounds, &chord->bounds))
            continue;
        for (int i = 0; i < flock->count; i++) {
            const Body *body = &sky->bodies.items[flock->first + i];
            Shadow shadow;
            if (bounds_meet(&body->bounds, &chord->bounds) &&
                shadow_cast(&chord->sweep, &body->sweep, widened(body->rule, chord->bulge),
                            chord->bounds.times, &shadow))
                ARRAY_PUSH(shadows, shadow);
        }
    }
}

static Vec3 chord_point(const Chord *chord, double distance)
{
    return vec3_add_scaled(chord->sweep.start, distance - chord->sweep.span.low, chord->sweep.rate);
}

// How far a chord that meets an obstacle is clear of it, from one of its ends towards the other.
static double clear_until(const Chord *chord, const Obstacle *obstacle, double reach, double from,
                          double to)
{
    while (fabs(to - from) > FINEST_ENTRY) {
        double middle = (from + to) / 2;
        if (obstacle_within(obstacle, chord_point(chord, from), chord_point(chord, middle), reach))
            to = middle;
        else
            from = middle;
    }
    return from;
}

// An obstacle that comes and goes closes one part of a chord for all of its time.
static void cast_obstacles(const Sky *sky, const Chord *chord, ShadowArray *shadows)
{
    const Space *space = &sky->leg->surroundings.space;
    double reach = space->world->airspace.clearance + space->margin + chord->bulge + SPARE;
    Interval span = chord->sweep.span;
    ARRAY_EACH (const int, index, &space->world->timed) {
        const Obstacle *obstacle = &space->world->obstacles.items[*index];
        Interval times = {greatest(obstacle->since - sky->leg->from.time, chord->bounds.times.low),
                          least(obstacle->until - sky->leg->from.time, chord->bounds.times.high)};
        if (times.low > times.high ||
            !obstacle_within(obstacle, chord->sweep.start, chord_point(chord, span.high), reach))
            continue;
        Interval closed = {clear_until(chord, obstacle, reach, span.low, span.high),
                           clear_until(chord, obstacle, reach, span.high, span.low)};
        ARRAY_PUSH(shadows, shadow_rectangle(closed, times));
    }
}

int sky_chord_count(const Segment *segment)
{
    double curvature = segment_curvature(segment);
    double per_metre = greatest(curvature / WIDEST_TURN, sqrt(curvature / (8 * WIDEST_BULGE)));
    return 1 + (int)least(segment->length * per_metre, MOST_PIECES);
}

void sky_shadows(const Sky *sky, const Path *path, double offset, Interval speeds,
                 ShadowArray *shadows)
{
    ARRAY_EACH (const Segment, segment, path) {
        int count = sky_chord_count(segment);
        double length = segment->length / count;
        Vec3 from = segment->start.position;
        for (int i = 0; i < count; i++) {
            Vec3 to = segment_pose(segment, (i + 1) * length).position;
            double start = offset + segment->offset + i * length;
            Interval times = {start / speeds.high,
                              speeds.low > 0 ? (start + length) / speeds.low : FOR_EVER};
            double bulge = segment_curvature(segment) * square(length) / 8;
            Chord chord = {sweep_between(from, to, (Interval){start, start + length}),
                           bulge,
                           {vec3_lerp(from, to, 0.5), length / 2 + 2 * bulge, times}};
            cast_bodies(sky, &chord, shadows);
            cast_obstacles(sky, &chord, shadows);
            from = to;
        }
    }
}
