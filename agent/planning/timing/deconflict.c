#include "agent/planning/timing/deconflict.h"

#include "agent/planning/shape/reshape.h"
#include "agent/planning/timing/schedule.h"
#include "core/base/angle.h"

#define POLISH 24  // changes tried after one that works at a fair price, in the hope of a cheaper
#define SAMPLES 64 // along a path, to find the point nearest to a conflict

// In units of the time that it takes to fly past a conflict:
#define CONFLICT_PRICE 1.5 // what resolving one is expected to cost
#define FAIR_PRICE 3.0     // the most that is paid for a clear way without looking further
#define WEARINESS 0.12     // what is added to a candidate's rank each time that it is changed

typedef struct Candidate {
    Path path; // before it is made longer to be on time
    Tactics tactics;
    double cost;       // s: the mean of the arrival and the time that the path's length is worth
    Conflict conflict; // the first
    double at;         // m along the path, nearest to that conflict
    double rank;       // s: the least is changed next
    int changes;       // tried so far
} Candidate;

typedef struct Search {
    const Leg *leg;
    ARRAY(Candidate) pool; // those with conflicts
    Candidate trial;
    Trajectory flown; // the trial's
} Search;

// How long it takes to fly past a conflict: the unit in which candidates are ranked.
static double passing_time(const Leg *leg, Conflict conflict)
{
    return least(conflict.reach, 4 * leg_scale(leg)) / leg->airspeed;
}

static double nearest_distance(const Path *path, Vec3 point)
{
    double best = 0;
    double shortest = INFINITY;
    for (int i = 0; i <= SAMPLES; i++) {
        double along = path_length(path) * i / SAMPLES;
        double distance = vec3_distance(path_pose(path, along).position, point);
        if (distance < shortest) {
            shortest = distance;
            best = along;
        }
    }
    return best;
}

// Puts the trial on time and prices it.
static bool schedule_trial(Search *search, Setback *setback)
{
    const Leg *leg = search->leg;
    Candidate *trial = &search->trial;
    if (!schedule_path(leg, &trial->path, trial->tactics, &search->flown, setback))
        return false;

    // Hurrying is a favour to the traffic, not a gain.
    double nominal = steer_cost(&trial->path, &leg->envelope) / leg->airspeed;
    trial->cost =
        (greatest(trajectory_last_time(&search->flown) - leg->from.time, nominal) + nominal) / 2;
    return true;
}

// Whether the trial meets nothing. If it does meet something, it joins the pool.
static bool clears_trial(Search *search)
{
    const Leg *leg = search->leg;
    Candidate kept = search->trial;
    kept.conflict = verifier_conflict(&leg->surroundings, &search->flown, leg->from.time);
    if (kept.conflict.count == 0)
        return true;

    double passing = passing_time(leg, kept.conflict);
    double duration = trajectory_last_time(&search->flown) - leg->from.time;
    double unflown = 1 - (kept.conflict.time - leg->from.time) / greatest(duration, 1e-9);
    kept.rank = kept.cost + CONFLICT_PRICE * passing * (kept.conflict.count + unflown);
    kept.at = nearest_distance(&kept.path,
                               trajectory_motion(&search->flown, kept.conflict.time).pose.position);
    kept.changes = 0;
    ARRAY_PUSH(&search->pool, kept);
    search->trial.path = (Path){0};
    return false;
}

// A factor from 1 to `most`, each order of magnitude as likely as the next.
static double random_factor(Random *random, double most)
{
    return pow(most, random_uniform(random, 0, 1));
}

static bool swerve(const Leg *leg, const Candidate *parent, Path *path)
{
    Random *random = leg->random;
    double length = path_length(&parent->path);
    double reach = parent->conflict.reach;
    double size = 0.25 * reach * random_factor(random, 8 + parent->changes / 4.0);
    Swerve change = {.at =
                         clamp(parent->at + reach * random_uniform(random, -0.5, 1.5), 0, length)};

    // Leave early enough to get that far out, and up to the whole leg earlier, which costs least.
    double lead = 2 * sqrt(size * (leg->envelope.agility.radius + size / 4));
    change.span.low = greatest(change.at - lead * random_factor(random, 12), 0);
    change.span.high = least(change.at + lead * random_factor(random, 12), length);

    // Go to the side, or up or down as far as there is room and track for.
    double angle =
        random_chance(random, 0.4) ? PI * random_below(random, 2) : random_uniform(random, 0, TAU);
    Interval altitudes = leg->surroundings.space.altitudes;
    double z = path_pose(&parent->path, change.at).position.z;
    double climb = steer_reach(least(change.at - change.span.low, change.span.high - change.at),
                               leg->envelope.agility);
    change.left = size * cos(angle);
    change.up =
        clamp(clamp(size * sin(angle), -climb, climb), altitudes.low - z, altitudes.high - z);
    if (fabs(change.up) < 1e-3 * size)
        change.up = 0;
    return reshape_swerve(&parent->path, change, leg->envelope.agility, path) &&
           clearance_of_path(&leg->surroundings.space, path, change.span.low).barrier ==
               BARRIER_NONE;
}

// How long to hold back: often until the obstacle has gone, and otherwise for `unit` seconds or
// more.
static double choose_delay(const Leg *leg, const Candidate *parent, double unit)
{
    Conflict conflict = parent->conflict;
    if (conflict.until < INFINITY && random_chance(leg->random, 0.6))
        return conflict.until - conflict.time +
               random_uniform(leg->random, 0, 1) * passing_time(leg, conflict) / 2;
    return unit * random_factor(leg->random, 8 + square(parent->changes) / 4);
}

static bool loiter(const Leg *leg, const Candidate *parent, Path *path)
{
    Random *random = leg->random;
    double before = random_uniform(random, 0, parent->at);
    Loiter change = {.at = reshape_level_point(&parent->path, before, leg->envelope.agility)};
    double circle = TAU * leg_scale(leg);
    double length = leg->airspeed * choose_delay(leg, parent, circle / leg->airspeed / 4);

    // Fly the tightest circles for at least that far, or wider ones for just that far.
    double laps = clamp(length / circle, 1, MOST_LAPS);
    change.laps = (int)(random_chance(random, 0.5) ? ceil(laps) : floor(laps));
    change.radius = leg_scale(leg) * greatest(laps / change.laps, 1);
    change.laps *= random_chance(random, 0.5) ? 1 : -1;
    if (!(change.at <= parent->at))
        return false;
    reshape_loiter(&parent->path, change, path);
    return clearance_of_path(&leg->surroundings.space, path, change.at).barrier == BARRIER_NONE;
}

// Makes the trial a copy of a candidate with one thing changed.
static bool change(const Leg *leg, const Candidate *parent, Candidate *trial)
{
    const Envelope *envelope = &leg->envelope;
    Random *random = leg->random;
    Tactics *tactics = &trial->tactics;
    *tactics = parent->tactics;
    tactics->anywhere = true;
    ARRAY_ASSIGN(&trial->path, &parent->path);

    double choice = random_uniform(random, 0, 1);
    if (choice < 0.1 && leg->window.low > leg->from.time)
        return true; // only where spare time is spent changes
    if (choice < 0.3 && envelope->slowest < envelope->fastest) {
        double slowest = envelope->hovers ? (envelope->cruise + 2 * vec3_length(envelope->wind)) / 3
                                          : envelope->slowest;
        tactics->early_airspeed = random_uniform(random, slowest, envelope->fastest);
        tactics->early_distance = parent->at + parent->conflict.reach;
        return true;
    }
    if (choice > 0.7 && envelope->hovers) {
        tactics->wait += choose_delay(leg, parent, passing_time(leg, parent->conflict) / 4);
        return true;
    }
    if (choice > (parent->conflict.until < INFINITY ? 0.6 : 0.88))
        return loiter(leg, parent, &trial->path);
    return swerve(leg, parent, &trial->path);
}

// The candidate to change next. Each choice makes it less likely to be chosen again.
static const Candidate *choose(Search *search)
{
    Candidate *best = search->pool.items;
    ARRAY_EACH (Candidate, candidate, &search->pool)
        if (candidate->rank < best->rank)
            best = candidate;
    best->rank += WEARINESS * passing_time(search->leg, best->conflict);
    best->changes++;
    return best;
}

// Tries changes until a while after one works, keeping the cheapest.
static bool resolve(Search *search, int work, Trajectory *trajectory)
{
    const Leg *leg = search->leg;
    double cheapest = INFINITY;
    double fair =
        search->pool.items[0].cost + FAIR_PRICE * passing_time(leg, search->pool.items[0].conflict);
    for (int i = 0; i < work; i++) {
        // Now and then go back to the original path, with changes that grow bolder.
        const Candidate *parent = i % 4 == 3 ? search->pool.items : choose(search);
        search->pool.items[0].changes += i % 4 == 3;
        Setback ignored;
        if (!change(leg, parent, &search->trial) || !schedule_trial(search, &ignored) ||
            search->trial.cost >= cheapest || !clears_trial(search))
            continue;
        cheapest = search->trial.cost;
        if (cheapest < fair && work > i + POLISH)
            work = i + POLISH;
        trajectory_assign(trajectory, &search->flown);
    }
    return cheapest < INFINITY;
}

bool deconflict_setback(Conflict conflict, Setback *setback)
{
    return setback_set(setback, conflict.name ? CAUSE_TRAFFIC : CAUSE_FLEET,
                       "no way was found that keeps clear of %s at about %.0f s",
                       conflict.name ? conflict.name : "the other vehicles", conflict.time);
}

bool deconflict_path(const Leg *leg, const Path *path, int work, Trajectory *trajectory,
                     Setback *setback)
{
    Search search = {.leg = leg};
    ARRAY_ASSIGN(&search.trial.path, path);
    bool done = schedule_trial(&search, setback);
    if (done && clears_trial(&search))
        trajectory_assign(trajectory, &search.flown);
    else if (done)
        done = resolve(&search, work, trajectory) ||
               deconflict_setback(search.pool.items[0].conflict, setback);

    ARRAY_EACH (Candidate, candidate, &search.pool)
        ARRAY_FREE(&candidate->path);
    ARRAY_FREE(&search.pool);
    ARRAY_FREE(&search.trial.path);
    trajectory_free(&search.flown);
    return done;
}
