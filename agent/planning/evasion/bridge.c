#include "agent/planning/evasion/bridge.h"

// These are in beats: the time in which the vehicle covers its scale at cruise.
#define LEAD 20    // before what is in the way, at most, that a bridge starts
#define BREATHER 6 // for which the old trajectory must be clear after a bridge

// How far beyond what is in the way a bridge ends. A longer one has more room to make up time.
static const double SPANS[] = {12, 36, INFINITY};

#define GRAIN 2.0     // m to which a breach is located
#define RAMP_USE 0.98 // of the acceleration, which leaves room to trim the speeds
#define TRIMS 3       // each gains some three digits

// The old trajectory, and how to get past what blocks it.
typedef struct Crossing {
    const Leg *leg;
    const Trajectory *flying;
    BridgeBuilder *build;
    double end;  // s, of the old trajectory
    double beat; // s
} Crossing;

// About when the old trajectory is first blocked within some times; infinite if it is not.
static double first_blocked(const Crossing *crossing, double from, double to)
{
    const Surroundings *surroundings = &crossing->leg->surroundings;
    Trajectory part = {0};
    trajectory_part(crossing->flying, from, to, &part);
    double time = verifier_conflict(surroundings, &part, from).time;
    Breach breach = clearance_first_breach(&surroundings->space, &part.path, GRAIN);
    if (breach.barrier != BARRIER_NONE)
        time = least(time, trajectory_time_at(&part, breach.distance));
    trajectory_free(&part);
    return time;
}

// The first time from `time` on at which a bridge can end: a multirotor's ends at rest.
static double next_footing(const Crossing *crossing, double time)
{
    if (!crossing->leg->envelope.hovers)
        return time;
    ARRAY_EACH (const Knot, knot, &crossing->flying->knots)
        if (knot->time >= time && knot->speed == 0)
            return knot->time;
    return crossing->end;
}

// When to rejoin: a span after a blockage, and after any that follow it closely.
static double rejoin_time(const Crossing *crossing, double blocked, double span)
{
    double breather = BREATHER * crossing->beat;
    while (true) {
        double time = next_footing(crossing, blocked + span * crossing->beat);
        if (time + breather >= crossing->end)
            return crossing->end;
        blocked = first_blocked(crossing, time, time + breather);
        if (isinf(blocked))
            return time;
    }
}

// Planners keep a time only to within ON_TIME, which would leave a gap. Changes the speeds between
// the two ends by a few millionths, to arrive exactly.
static void trim(KnotArray *knots, double goal)
{
    for (int round = 0; round < TRIMS; round++) {
        double moving = 0;
        for (int i = 1; i < knots->count; i++)
            if (knots->items[i].distance > knots->items[i - 1].distance)
                moving += knots->items[i].time - knots->items[i - 1].time;
        double factor = moving > 0 ? 1 + (ARRAY_LAST(knots).time - goal) / moving : 1;
        double before = knots->items[0].time;
        for (int i = 1; i < knots->count; i++) {
            Knot *knot = &knots->items[i];
            double length = knot->distance - knot[-1].distance;
            double pause = knot->time - before;
            before = knot->time;
            knot->speed *= i + 1 < knots->count ? factor : 1;
            knot->time =
                knot[-1].time + (length > 0 ? 2 * length / (knot[-1].speed + knot->speed) : pause);
        }
    }
    ARRAY_LAST(knots).time = goal;
}

// Replaces `bridge` with a flight between two times of the old trajectory.
static bool span_gap(const Crossing *crossing, Interval times, Trajectory *bridge)
{
    Leg leg = *crossing->leg;
    Departure to = leg_departure_at(crossing->flying, times.high);
    leg.from = leg_departure_at(crossing->flying, times.low);
    leg.to = to.pose;
    leg.window = (Interval){times.high, times.high};
    leg.final_airspeed = leg.envelope.hovers ? 0 : leg_airspeed(to, &leg.envelope);
    leg.envelope.acceleration *= RAMP_USE;

    Trajectory old = {0};
    trajectory_part(crossing->flying, times.low, times.high, &old);
    bool done = crossing->build(&leg, &old.path, bridge);
    if (done)
        trim(&bridge->knots, times.high);
    trajectory_free(&old);
    return done;
}

// Replaces `bridge` with the shortest that gets past a blockage, and starts no sooner than `since`.
static bool cross(const Crossing *crossing, double since, double blocked, Trajectory *bridge)
{
    Interval times = {greatest(since, blocked - LEAD * crossing->beat), -INFINITY};
    for (int i = 0; i < COUNT_OF(SPANS); i++) {
        double time = rejoin_time(crossing, blocked, SPANS[i]);
        if (time <= times.high)
            continue;
        times.high = time;
        if (span_gap(crossing, times, bridge))
            return true;
    }
    return false;
}

static void append_old(const Crossing *crossing, double from, double to, Trajectory *mended)
{
    if (to <= from)
        return;
    Trajectory part = {0};
    trajectory_part(crossing->flying, from, to, &part);
    trajectory_append(mended, &part);
    trajectory_free(&part);
}

bool bridge_repair(const Leg *leg, const Trajectory *flying, BridgeBuilder *build,
                   Trajectory *mended)
{
    Crossing crossing = {leg, flying, build, trajectory_last_time(flying),
                         leg_scale(leg) / leg->envelope.cruise};
    double time = leg->from.time;
    if (first_blocked(&crossing, time, time) < INFINITY ||
        first_blocked(&crossing, crossing.end, crossing.end) < INFINITY)
        return false;

    mended->path.count = mended->knots.count = 0;
    Trajectory bridge = {0};
    bool done = true;
    while (done && time < crossing.end) {
        double blocked = first_blocked(&crossing, time, crossing.end);
        if (isinf(blocked))
            break;
        done = cross(&crossing, time, blocked, &bridge);
        if (done) {
            append_old(&crossing, time, trajectory_start_time(&bridge), mended);
            trajectory_append(mended, &bridge);
            time = trajectory_last_time(&bridge);
        }
    }
    append_old(&crossing, time, crossing.end, mended);
    trajectory_free(&bridge);
    return done;
}
