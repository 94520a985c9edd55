#include "agent/planning/timing/pace.h"

#define ROUNDING_USE 0.9999 // of the acceleration, so that rounding never passes the limit
#define SHARED_USE 0.7      // of it, for each of two components at right angles
#define SPARE 1.01          // of the room that a turn or a stop needs
#define CORNER 1e-6         // rad

// In wind the speed over the ground changes round a turn, and knots follow it piece by piece. That
// leaves a ripple in the airspeed, which gets a share of the acceleration.
#define RIPPLE_SHARE 0.15
#define WIDEST_PIECE 0.1    // rad
#define SHORTEST_PIECE 1e-3 // m

// Appends a knot that is reached from the last at a constant acceleration.
static void reach(KnotArray *knots, double distance, double speed)
{
    Knot last = ARRAY_LAST(knots);
    if (distance <= last.distance && fabs(speed - last.speed) < 1e-9)
        return;
    double time = last.time;
    if (distance > last.distance)
        time += 2 * (distance - last.distance) / (last.speed + speed);

    // One stretch at a steady speed needs only its two ends.
    bool steady = speed > 0 && speed == last.speed && knots->count > 1 &&
                  knots->items[knots->count - 2].speed == speed;
    knots->count -= steady;
    ARRAY_PUSH(knots, (Knot){time, greatest(distance, last.distance), speed});
}

static double airspeed_at(Pace pace, double distance)
{
    return distance < pace.early_distance ? pace.early_airspeed : pace.airspeed;
}

// An aeroplane on its way along a path.
typedef struct Wing {
    KnotArray *knots;
    Vec3 wind;           // m/s
    double acceleration; // m/s^2
    double airspeed;     // m/s, at the last knot
} Wing;

static double ground_speed(const Wing *wing, const Segment *segment, double distance,
                           double airspeed)
{
    if (vec3_dot(wing->wind, wing->wind) == 0)
        return airspeed;
    Vec3 tangent = segment_point(segment, distance - segment->offset).tangent;
    return wind_ground_speed(wing->wind, tangent, airspeed);
}

static void wing_reach(Wing *wing, const Segment *segment, double distance, double airspeed)
{
    reach(wing->knots, distance, ground_speed(wing, segment, distance, airspeed));
    wing->airspeed = airspeed;
}

// Flies on to `to`, changing the airspeed towards `wanted` and then keeping it.
static void wing_fly(Wing *wing, const Segment *segment, double to, double wanted)
{
    Knot last = ARRAY_LAST(wing->knots);
    if (isinf(wing->acceleration)) {
        wing_reach(wing, segment, last.distance, wanted);
    } else if (wing->airspeed != wanted) {
        double needed =
            square(ground_speed(wing, segment, last.distance, wanted)) - square(last.speed);
        double possible = 2 * wing->acceleration * (to - last.distance);
        if (fabs(needed) < possible) {
            wing_reach(wing, segment, last.distance + fabs(needed) / (2 * wing->acceleration),
                       wanted);
        } else {
            Vec3 tangent = segment_point(segment, last.distance - segment->offset).tangent;
            double speed = sqrt(square(last.speed) + copysign(greatest(possible, 0), needed));
            wanted = vec3_distance(vec3_scale(tangent, speed), wing->wind);
        }
    }
    wing_reach(wing, segment, to, wanted);
}

// How many pieces a segment needs for its ripple to stay within its share.
static int piece_count(const Segment *segment, const Envelope *envelope)
{
    double wind = vec3_length(envelope->wind);
    double curvature = wind > 0 ? segment_curvature(segment) : 0;
    if (curvature == 0)
        return 1;
    double ripple_per_radian = wind * curvature * (envelope->fastest + wind);
    double widest = least(WIDEST_PIECE, RIPPLE_SHARE * envelope->acceleration / ripple_per_radian);
    return 1 + (int)least(curvature * segment->length / widest, 1e6);
}

// Whether the bend of a polynomial changes so much between two distances along the path that the
// ripple would pass its share.
static bool bends_unevenly(const Segment *segment, const Envelope *envelope, double from, double to)
{
    double wind = vec3_length(envelope->wind);
    if (wind == 0 || !segment_is_polynomial(segment) || to - from < SHORTEST_PIECE)
        return false;
    Vec3 first = segment_point(segment, from - segment->offset).bend;
    Vec3 middle = segment_point(segment, (from + to) / 2 - segment->offset).bend;
    Vec3 last = segment_point(segment, to - segment->offset).bend;
    double change = 2 * greatest(vec3_distance(first, middle), vec3_distance(middle, last));
    return change * (to - from) > square(WIDEST_PIECE) ||
           change * wind * (envelope->fastest + wind) > RIPPLE_SHARE * envelope->acceleration / 2;
}

// Flies a piece that ends at `to`, in halves if it bends unevenly.
static void wing_fly_piece(Wing *wing, const Segment *segment, const Envelope *envelope, double to,
                           double wanted)
{
    double from = ARRAY_LAST(wing->knots).distance;
    if (bends_unevenly(segment, envelope, from, to)) {
        wing_fly_piece(wing, segment, envelope, (from + to) / 2, wanted);
        wing_fly_piece(wing, segment, envelope, to, wanted);
    } else {
        wing_fly(wing, segment, to, wanted);
    }
}

static double wing_acceleration(const Envelope *envelope)
{
    return (vec3_length(envelope->wind) > 0 ? 1 - RIPPLE_SHARE : ROUNDING_USE) *
           envelope->acceleration;
}

// A change of speed takes the most ground when the wind is from behind.
double pace_run(const Envelope *envelope, double from, double to)
{
    double wind = vec3_length(envelope->wind);
    return fabs(square(to + wind) - square(from + wind)) / (2 * wing_acceleration(envelope));
}

// The airspeed nearest to `wanted` that can be reached from `first`, which may be NAN for any, and
// left again for `final`, all within a length.
static double attainable(const Envelope *envelope, double first, double wanted, double final,
                         double length)
{
    if (final == 0 || isinf(envelope->acceleration))
        return wanted;
    double wind = vec3_length(envelope->wind);
    double middle = square(final + wind);
    double spread = 2 * wing_acceleration(envelope) * length;
    if (!isnan(first)) {
        if (pace_run(envelope, first, final) >= length)
            return final;
        middle = (middle + square(first + wind)) / 2;
        spread /= 2;
    }
    return clamp(wanted, sqrt(greatest(middle - spread, 0)) - wind, sqrt(middle + spread) - wind);
}

// Flies on along the path until a distance, changing the airspeed towards `wanted`.
static void wing_fly_until(Wing *wing, const Path *path, const Envelope *envelope, double until,
                           double wanted)
{
    double from = ARRAY_LAST(wing->knots).distance;
    for (int index = path_find(path, from); index < path->count && from < until; index++) {
        const Segment *segment = &path->items[index];
        int pieces = piece_count(segment, envelope);
        for (int i = 1; i <= pieces; i++) {
            double to = least(segment->offset + segment->length * i / pieces, until);
            if (to > from)
                wing_fly_piece(wing, segment, envelope, to, wanted);
            from = greatest(from, to);
        }
    }
}

// Flies at an airspeed until a distance, or as fast and as far as leaves room to end at `final`.
static void wing_cruise(Wing *wing, const Path *path, const Envelope *envelope, double until,
                        double wanted, double final)
{
    double length = path_length(path);
    wanted = attainable(envelope, wing->airspeed, wanted, final,
                        length - ARRAY_LAST(wing->knots).distance);
    double run = final > 0 ? pace_run(envelope, wanted, final) : 0;
    wing_fly_until(wing, path, envelope, least(until, length - run), wanted);
}

static void pace_wing(Trajectory *trajectory, const Envelope *envelope, Pace pace)
{
    const Path *path = &trajectory->path;
    double length = path_length(path);
    Wing wing = {&trajectory->knots, envelope->wind, wing_acceleration(envelope),
                 airspeed_at(pace, 0)};
    if (isnan(pace.speed) || isinf(envelope->acceleration)) {
        wing.airspeed = attainable(envelope, NAN, wing.airspeed, pace.final_airspeed, length);
        pace.speed = ground_speed(&wing, path->items, 0, wing.airspeed);
    }
    double given =
        vec3_distance(vec3_scale(segment_point(path->items, 0).tangent, pace.speed), wing.wind);
    if (fabs(given - wing.airspeed) > 1e-9)
        wing.airspeed = given;
    ARRAY_PUSH(wing.knots, (Knot){pace.time, 0, pace.speed});

    wing_cruise(&wing, path, envelope, pace.early_distance, pace.early_airspeed,
                pace.final_airspeed);
    wing_cruise(&wing, path, envelope, length, pace.airspeed, pace.final_airspeed);
    if (pace.final_airspeed == 0)
        return;
    wing_fly_until(&wing, path, envelope, length, pace.final_airspeed);
    if (isinf(envelope->acceleration))
        wing_reach(&wing, &ARRAY_LAST(path), length, pace.final_airspeed);
}

// What a multirotor may do on one segment.
typedef struct Stretch {
    double top;   // m/s over the ground
    double rate;  // m/s^2 along the path
    double entry; // m/s at its start
} Stretch;

static Stretch stretch_of(const Segment *segment, const Envelope *envelope, double airspeed)
{
    double curvature = segment_curvature(segment);
    if (curvature == 0) {
        double top = wind_ground_speed(envelope->wind, segment_point(segment, 0).tangent, airspeed);
        return (Stretch){top, ROUNDING_USE * envelope->acceleration, top};
    }
    double rate = SHARED_USE * envelope->acceleration;
    double top = least(airspeed - vec3_length(envelope->wind), sqrt(rate / curvature));
    return (Stretch){top, rate, top};
}

static double speed_after(double speed, double rate, double length)
{
    return isinf(rate) ? INFINITY : sqrt(square(speed) + 2 * rate * length);
}

// The fastest that each join may be passed: within both segments' tops, and able to stop in time.
static void limit_entries(Stretch *stretches, const Path *path)
{
    for (int i = path->count - 1; i > 0; i--) {
        const Segment *segment = &path->items[i];
        Stretch *stretch = &stretches[i];
        Vec3 before = segment_point(segment - 1, segment[-1].length).tangent;
        bool corner = vec3_distance(before, segment_point(segment, 0).tangent) > CORNER;
        double stoppable = speed_after(stretch[1].entry, stretch->rate, segment->length);
        stretch->entry = corner ? 0 : least(least(stretch->top, stretch[-1].top), stoppable);
    }
}

static void wait(KnotArray *knots, double duration)
{
    Knot last = ARRAY_LAST(knots);
    if (duration > 0)
        ARRAY_PUSH(knots, (Knot){last.time + duration, last.distance, 0});
}

// Speeds up, holds the speed and slows down, on each segment.
static void pace_rotor(Trajectory *trajectory, const Envelope *envelope, Pace pace)
{
    const Path *path = &trajectory->path;
    Stretch *stretches = memory_allocate((size_t)path->count + 1, sizeof *stretches);
    for (int i = 0; i < path->count; i++)
        stretches[i] =
            stretch_of(&path->items[i], envelope, airspeed_at(pace, path->items[i].offset));
    limit_entries(stretches, path);

    KnotArray *knots = &trajectory->knots;
    bool resting = isnan(pace.speed) || isinf(envelope->acceleration);
    ARRAY_PUSH(knots, (Knot){pace.time, 0, resting ? 0 : pace.speed});
    wait(knots, pace.wait_before);
    for (int i = 0; i < path->count; i++) {
        const Segment *segment = &path->items[i];
        double rate = stretches[i].rate;
        double entry = ARRAY_LAST(knots).speed;
        double leave = least(stretches[i + 1].entry, speed_after(entry, rate, segment->length));
        // One that sets off faster than it means to fly may need more than a segment to slow down.
        if (leave > 0 && leave < entry)
            leave = greatest(leave, sqrt(greatest(square(entry) - 2 * rate * segment->length, 0)));
        double peak =
            speed_after(sqrt((square(entry) + square(leave)) / 2), rate / 2, segment->length);
        peak = greatest(least(peak, stretches[i].top), entry);

        double end = segment->offset + segment->length;
        reach(knots, segment->offset + (square(peak) - square(entry)) / (2 * rate), peak);
        double braking = end - (square(peak) - square(leave)) / (2 * rate);
        if (braking > ARRAY_LAST(knots).distance + 1e-9)
            reach(knots, braking, peak);
        reach(knots, end, leave);
    }
    wait(knots, pace.wait_after);
    free(stretches);
}

Pace pace_of_leg(const Leg *leg, double airspeed)
{
    return (Pace){.time = leg->from.time,
                  .speed = leg->from.speed,
                  .airspeed = airspeed,
                  .final_airspeed = leg->final_airspeed};
}

double pace_radius(const Envelope *envelope, double speed)
{
    return SPARE * square(speed) / (SHARED_USE * envelope->acceleration);
}

Segment pace_braking(const Envelope *envelope, Departure from)
{
    return (Segment){.start = from.pose,
                     .length = SPARE * square(from.speed) / (2 * envelope->acceleration)};
}

void pace_path(Trajectory *trajectory, const Envelope *envelope, Pace pace)
{
    trajectory->knots.count = 0;
    trajectory->ending = ENDING_EXIT;
    trajectory->hold_time = 0;
    if (envelope->hovers)
        pace_rotor(trajectory, envelope, pace);
    else
        pace_wing(trajectory, envelope, pace);
}
