#include "agent/planning/speed_rrt/speeds.h"

#define CRAWL (1.0 / 3) // of the way from the wind's speed to cruise, for a vehicle that can stop
#define DECIMALS 1e6    // the reciprocal of the last decimal that a summary prints
#define ROUNDING 1e-4   // of that decimal, so that a limit such as 0.1 stays what it is

double speeds_slowest(const Envelope *envelope)
{
    double wind = vec3_length(envelope->wind);
    return envelope->slowest > wind ? envelope->slowest : wind + CRAWL * (envelope->cruise - wind);
}

Interval speeds_along(const Envelope *envelope, Vec3 direction)
{
    return (Interval){wind_ground_speed(envelope->wind, direction, speeds_slowest(envelope)),
                      wind_ground_speed(envelope->wind, direction, envelope->fastest)};
}

Interval speeds_on_time(const Leg *leg, double length)
{
    Interval times = {leg->window.low - leg->from.time, leg->window.high - leg->from.time};
    return shadow_rectangle((Interval){length, length}, times).speeds;
}

void speeds_reset(IntervalArray *speeds, Interval range)
{
    speeds->count = 0;
    if (range.low <= range.high)
        ARRAY_PUSH(speeds, range);
}

void speeds_keep(IntervalArray *speeds, Interval range)
{
    int kept = 0;
    ARRAY_EACH (const Interval, interval, speeds) {
        Interval shared = {greatest(interval->low, range.low), least(interval->high, range.high)};
        if (shared.low <= shared.high)
            speeds->items[kept++] = shared;
    }
    speeds->count = kept;
}

void speeds_remove(IntervalArray *speeds, Interval range)
{
    // A range inside one interval splits it.
    for (int i = 0; i < speeds->count; i++) {
        Interval whole = speeds->items[i];
        if (whole.low < range.low && range.high < whole.high) {
            ARRAY_PUSH(speeds, whole);
            for (int j = speeds->count - 1; j > i; j--)
                speeds->items[j] = speeds->items[j - 1];
            speeds->items[i].high = range.low;
            speeds->items[i + 1].low = range.high;
            return;
        }
    }

    // Any other leaves at most one end of each.
    int kept = 0;
    ARRAY_EACH (const Interval, interval, speeds) {
        if (interval->low < range.low)
            speeds->items[kept++] = (Interval){interval->low, least(interval->high, range.low)};
        else if (interval->high > range.high)
            speeds->items[kept++] = (Interval){greatest(interval->low, range.high), interval->high};
    }
    speeds->count = kept;
}

void speeds_forbid(IntervalArray *speeds, const ShadowArray *shadows, double offset)
{
    ARRAY_EACH (const Shadow, shadow, shadows) {
        Interval distances = {offset + shadow->distances.low, offset + shadow->distances.high};
        speeds_remove(speeds, shadow_rectangle(distances, shadow->times).speeds);
    }
}

void speeds_clear(IntervalArray *speeds, const Sky *sky, Method method, const Path *path,
                  double offset)
{
    if (speeds->count == 0)
        return;
    ShadowArray shadows = {0};
    if (method == METHOD_FORBIDDEN_TIMES) {
        sky_shadows(sky, path, 0, ANY_SPEED, &shadows);
        speeds_forbid(speeds, &shadows, offset);
    } else {
        Interval range = {speeds->items[0].low, ARRAY_LAST(speeds).high};
        sky_shadows(sky, path, offset, range, &shadows);
        ARRAY_EACH (const Shadow, shadow, &shadows)
            speeds_remove(speeds, shadow->speeds);
    }
    ARRAY_FREE(&shadows);
}

// Keeps the speeds whose airspeed is within the envelope on every course of a path.
static void keep_flyable(IntervalArray *speeds, const Envelope *envelope, const Path *path)
{
    ARRAY_EACH (const Segment, segment, path) {
        int count = sky_chord_count(segment);
        for (int i = 0; i <= count; i++) {
            Vec3 course = segment_point(segment, segment->length * i / count).tangent;
            speeds_keep(speeds, speeds_along(envelope, course));
        }
    }
}

// Keeps the speeds that cover `entry` metres only after the last thing has left the lap of a hold.
static void keep_holding(IntervalArray *speeds, const Sky *sky, const Path *lap, double entry)
{
    ShadowArray shadows = {0};
    sky_shadows(sky, lap, 0, ANY_SPEED, &shadows);
    ARRAY_EACH (const Shadow, shadow, &shadows) {
        Interval until_then = {0, shadow->times.high};
        speeds_remove(speeds, shadow_rectangle((Interval){entry, entry}, until_then).speeds);
    }
    ARRAY_FREE(&shadows);
}

static void round_inwards(IntervalArray *speeds)
{
    ARRAY_EACH (Interval, interval, speeds)
        *interval = (Interval){ceil(interval->low * DECIMALS - ROUNDING) / DECIMALS,
                               floor(interval->high * DECIMALS + ROUNDING) / DECIMALS};
    speeds_keep(speeds, ANY_SPEED); // drops those that have closed up
}

void speeds_annotate(const Leg *leg, Plan *plan)
{
    const Trajectory *trajectory = &plan->trajectory;
    bool holds = trajectory->ending == ENDING_HOLD;
    double length = path_length(&trajectory->path);
    double entry =
        holds ? least(trajectory_knot_at(trajectory, trajectory->hold_time).distance, length)
              : length;
    IntervalArray *speeds = &plan->speed_intervals;
    Sky sky = sky_gather(leg);

    Path part = {0};
    path_append_part(&part, &trajectory->path, 0, entry);
    speeds_reset(speeds, ANY_SPEED);
    keep_flyable(speeds, &leg->envelope, &part);
    speeds_clear(speeds, &sky, METHOD_TRAPEZIUMS, &part, 0);
    if (holds) {
        part.count = 0;
        path_append_part(&part, &trajectory->path, entry, INFINITY);
        keep_holding(speeds, &sky, &part, entry);
    }
    round_inwards(speeds);
    ARRAY_FREE(&part);
    sky_free(&sky);
}
