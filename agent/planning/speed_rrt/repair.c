#include "agent/planning/speed_rrt/repair.h"

#include "agent/planning/shape/shortcut.h"
#include "agent/planning/speed_rrt/speeds.h"
#include "agent/planning/speed_rrt/tree.h"
#include "agent/planning/timing/pace.h"
#include "core/base/angle.h"
#include "core/base/root.h"

#define OFFSETS 6       // sizes of gap, each twice the last, from the time to fly the leg's scale
#define TRIES 3         // pairs of trees for each
#define SEEDS 4         // roots on each side, spread over another offset
#define SAMPLES 150     // for one pair of trees
#define SHORTCUTS 100   // on the path across a gap
#define FINEST_TIME 0.1 // s to which the ends of the conflict are located
#define EXACTLY 1e-9    // s within which the old plan is rejoined
#define RAMP_SPARE 1.3  // of the distance that a change of speed takes at the full acceleration
#define SHARED_USE 0.65 // of a multirotor's acceleration, for turning and again for changing speed

typedef struct Repair {
    Leg leg; // across the gap in hand
    const Trajectory *flying;
    Interval limits;   // s: from the departure to the exit or the hold
    Interval changed;  // s: the gap in hand
    Trajectory bridge; // across it
} Repair;

// A multirotor that stopped at each corner would never catch up, so it is flown as an aeroplane.
static Envelope without_stops(Envelope envelope)
{
    envelope.slowest = speeds_slowest(&envelope);
    if (envelope.hovers) {
        envelope.acceleration *= SHARED_USE;
        envelope.agility.radius =
            square(envelope.fastest + vec3_length(envelope.wind)) / envelope.acceleration;
        envelope.agility.climb = least(envelope.agility.climb, PI / 3);
    }
    envelope.hovers = false;
    return envelope;
}

// The last time until which the old plan is clear.
static double conflict_start(const Repair *repair)
{
    Interval bracket = repair->limits;
    Trajectory part = {0};
    while (bracket.high - bracket.low > FINEST_TIME) {
        double middle = (bracket.low + bracket.high) / 2;
        trajectory_part(repair->flying, bracket.low, middle, &part);
        bool clear = verifier_clear(&repair->leg.surroundings, &part, bracket.low, NULL);
        *(clear ? &bracket.low : &bracket.high) = middle;
    }
    trajectory_free(&part);
    return bracket.low;
}

// The first time from which it is clear for good.
static double conflict_end(const Repair *repair)
{
    Interval bracket = repair->limits;
    while (bracket.high - bracket.low > FINEST_TIME) {
        double middle = (bracket.low + bracket.high) / 2;
        bool clear = verifier_clear(&repair->leg.surroundings, repair->flying, middle, NULL);
        *(clear ? &bracket.high : &bracket.low) = middle;
    }
    return bracket.high;
}

static double airspeed_at(const Repair *repair, double time)
{
    return vec3_distance(trajectory_motion(repair->flying, time).velocity,
                         repair->leg.envelope.wind);
}

// Plants roots along the old plan where it is under way, from `offset` seconds after an end of the
// conflict, and lists their times.
static void seed(const Repair *repair, double end, double offset, RandomTree *tree,
                 DoubleArray *times)
{
    for (int i = 0; i < SEEDS; i++) {
        double time =
            clamp(end + offset * (1 + (double)i / SEEDS), repair->limits.low, repair->limits.high);
        Motion motion = trajectory_motion(repair->flying, time);
        if (vec3_length(motion.velocity) > 0 &&
            airspeed_at(repair, time) > vec3_length(repair->leg.envelope.wind)) {
            tree_plant(tree, motion.pose);
            ARRAY_PUSH(times, time);
        }
    }
}

// Grows two trees in turn until one reaches the newest node of the other.
static bool connect(const Leg *leg, RandomTree trees[2])
{
    for (int i = 0; i < SAMPLES; i++) {
        RandomTree *tree = &trees[i % 2], *other = &trees[1 - i % 2];
        if (!tree_extend(tree, tree_sample(leg, (double)i / SAMPLES / 4)))
            continue;
        const Node *fresh = &ARRAY_LAST(&tree->nodes);
        if (tree_attach(other, tree_nearest(other, fresh->lookout), fresh->pose))
            return true;
    }
    return false;
}

// Finds a path across a gap of `offset` seconds round the conflict, and the times at its ends.
static bool cross_gap(Repair *repair, Interval conflict, double offset, Path *path)
{
    Leg *leg = &repair->leg;
    RandomTree trees[2] = {{.leg = leg}, {.leg = leg, .backward = true}};
    DoubleArray times[2] = {{0}};
    seed(repair, conflict.low, -offset, &trees[0], &times[0]);
    seed(repair, conflict.high, offset, &trees[1], &times[1]);
    bool found = times[0].count > 0 && times[1].count > 0;
    if (found) {
        leg->from.pose = trees[0].nodes.items[0].pose;
        leg->to = trees[1].nodes.items[0].pose;
        found = connect(leg, trees);
    }
    if (found) {
        path->count = 0;
        repair->changed.low = times[0].items[tree_trace(&trees[0], trees[0].nodes.count - 1, path)];
        repair->changed.high =
            times[1].items[tree_trace(&trees[1], trees[1].nodes.count - 1, path)];
    }
    for (int i = 0; i < 2; i++) {
        tree_free(&trees[i]);
        ARRAY_FREE(&times[i]);
    }
    return found;
}

// Flies the bridge at one airspeed, between ramps from and to the speeds of the old plan.
static double lateness(double airspeed, void *context)
{
    Repair *repair = context;
    const Envelope *envelope = &repair->leg.envelope;
    double last = airspeed_at(repair, repair->changed.high);
    double ramp = RAMP_SPARE * fabs(airspeed - last) / envelope->acceleration *
                  ((airspeed + last) / 2 + vec3_length(envelope->wind));
    pace_path(&repair->bridge, envelope,
              (Pace){.time = repair->changed.low,
                     .speed = trajectory_knot_at(repair->flying, repair->changed.low).speed,
                     .early_airspeed = airspeed,
                     .early_distance = path_length(&repair->bridge.path) - ramp,
                     .airspeed = last});
    return trajectory_last_time(&repair->bridge) - repair->changed.high;
}

// Times a path across the gap and puts it into the old plan. Returns false if that is not clear.
static bool splice(Repair *repair, const Path *path, Trajectory *mended)
{
    const Envelope *envelope = &repair->leg.envelope;
    const Trajectory *flying = repair->flying;
    Knot rejoin = trajectory_knot_at(flying, repair->changed.high);
    ARRAY_ASSIGN(&repair->bridge.path, path);
    double airspeed;
    if (!root_find(lateness, repair, envelope->slowest, envelope->fastest, EXACTLY, &airspeed) ||
        (isfinite(envelope->acceleration) &&
         fabs(ARRAY_LAST(&repair->bridge.knots).speed - rejoin.speed) > EXACTLY * 1e3))
        return false;
    ARRAY_LAST(&repair->bridge.knots).time = rejoin.time;

    Trajectory rest = {0};
    trajectory_part(flying, rejoin.time, trajectory_last_time(flying), &rest);
    rest.ending = flying->ending;
    rest.hold_time = flying->hold_time;
    trajectory_part(flying, repair->limits.low, repair->changed.low, mended);
    trajectory_append(mended, &repair->bridge);
    trajectory_append(mended, &rest);
    trajectory_free(&rest);
    return verifier_clear(&repair->leg.surroundings, mended, repair->limits.low, NULL);
}

// One pair of trees. Shortcuts know nothing of what moves, so the path is tried without them too.
static bool attempt(Repair *repair, Interval conflict, double offset, Trajectory *mended)
{
    Path path = {0}, taut = {0};
    bool done = cross_gap(repair, conflict, offset, &path);
    if (done) {
        ARRAY_ASSIGN(&taut, &path);
        shortcut_path(&repair->leg, &taut, SHORTCUTS);
        done = splice(repair, &taut, mended) || splice(repair, &path, mended);
    }
    ARRAY_FREE(&path);
    ARRAY_FREE(&taut);
    return done;
}

bool repair_rejoin(const Leg *leg, const Trajectory *flying, Trajectory *mended)
{
    Repair repair = {.leg = {.surroundings = leg->surroundings,
                             .envelope = without_stops(leg->envelope),
                             .random = leg->random},
                     .flying = flying,
                     .limits = {leg->from.time, flying->ending == ENDING_HOLD
                                                    ? flying->hold_time
                                                    : trajectory_last_time(flying)}};
    if (repair.limits.low >= repair.limits.high ||
        verifier_clear(&leg->surroundings, flying, repair.limits.low, NULL) ||
        !verifier_clear(&leg->surroundings, flying, repair.limits.high, NULL))
        return false;

    Interval conflict = {conflict_start(&repair), conflict_end(&repair)};
    double unit = leg_scale(&repair.leg) / leg->envelope.cruise;
    bool done = false;
    for (int i = 0; i < OFFSETS * TRIES && !done; i++)
        done = attempt(&repair, conflict, ldexp(unit, i / TRIES), mended);
    trajectory_free(&repair.bridge);
    return done;
}
