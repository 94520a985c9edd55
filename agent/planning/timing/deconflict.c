#include "agent/planning/timing/deconflict.h"

#include "agent/planning/shape/reshape.h"
#include "agent/planning/timing/schedule.h"
#include "agent/planning/timing/timetable.h"
#include "core/base/angle.h"

#define POLISH 24 // changes tried after one that works at a fair price, in the hope of a cheaper
#define RESIGNATION 150.0 // changes after which twice the fair price is accepted
#define SAMPLES 64        // along a path, to find the point nearest to a conflict
#define CROWD 6         // reservations, from which a timetable is quicker to ask than the verifier
#define CROWD_TIME 2.0  // times the first flight's duration, which the timetable covers
#define CROWD_ROOM 10   // times the first conflict's reach round that flight, which it covers
#define GRAZE 0.02      // of the timetable's depths, which may be its own error
#define LENGTHEN_WORK 8 // changes that are charged for finding no room to use up spare time
#define FLEET_PATIENCE 24 // the longest delay for another vehicle, in units of the shortest

// In units of the time that it takes to fly past a conflict:
#define CONFLICT_PRICE 5.0 // what resolving one is expected to cost
#define FAIR_PRICE 3.0     // the most that is paid for a clear way without looking further
#define WEARINESS 0.4      // what is added to a candidate's rank each time that it is changed

#define MEETING_TROUBLE 0.3  // conflicts that each meeting in a crowd counts as
#define DEPTH_TROUBLE 1.5    // and more for each reach of its depth
#define ADJUST_RANGE 8.0     // the ratio of the largest adjustment of a swerve to the smallest
#define ADJUST_FINEST 5.0    // such smallest adjustments in a conflict's reach
#define CROWD_POWER 0.4      // of the number of conflicts, by which swerves are wider
#define NEAR_SPEED_SHARE 0.5 // of the changes of speed, which stay near the last
#define NEAR_SPEED_BANDS 3.0 // such changes in the whole band of speeds
#define ADJUST_SHARE 0.4     // of the changes to a swerving candidate, which move its swerve
#define WITH_SPEED_SHARE 0.5 // of the first swerves in a crowd, which come with another speed

typedef struct Candidate {
    Path path; // before it is made longer to be on time
    Tactics tactics;
    int base; // the candidate from whose path its own is made by `swerve`, or -1
    Swerve swerve;
    double cost;       // s: the mean of the arrival and the time that the path's length is worth
    double airspeed;   // m/s, roughly its mean
    Conflict conflict; // the first
    double at;         // m along the path, nearest to that conflict
    double rank;       // s: the least is changed next
    int changes;       // tried so far
} Candidate;

typedef struct Search {
    const Leg *leg;
    ARRAY(Candidate) pool; // those with conflicts
    Candidate trial;
    Trajectory flown;    // the trial's
    Timetable timetable; // empty unless there is a crowd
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

// The first conflict of the trial. Sets `trouble` to about how many it has, less for slight ones.
static Conflict find_conflict(const Search *search, double *trouble)
{
    const Leg *leg = search->leg;
    if (search->timetable.batches > 0) {
        Encounter met = timetable_meet(&search->timetable, &search->flown);
        *trouble = MEETING_TROUBLE * met.count + DEPTH_TROUBLE * met.depth;
        if (met.depth > GRAZE)
            return (Conflict){met.time, -1, NULL, met.reach, INFINITY, met.count};
    }
    Conflict conflict = verifier_conflict(&leg->surroundings, &search->flown, leg->from.time);
    *trouble = conflict.count;
    return conflict;
}

// Whether the trial meets nothing. If it does meet something, it joins the pool.
static bool clears_trial(Search *search)
{
    const Leg *leg = search->leg;
    Candidate kept = search->trial;
    double trouble;
    kept.conflict = find_conflict(search, &trouble);
    if (kept.conflict.count == 0)
        return true;

    double passing = passing_time(leg, kept.conflict);
    double duration = trajectory_last_time(&search->flown) - leg->from.time;
    kept.airspeed = path_length(&search->flown.path) / greatest(duration, 1e-9);
    double unflown = 1 - (kept.conflict.time - leg->from.time) / greatest(duration, 1e-9);
    kept.rank = kept.cost + CONFLICT_PRICE * passing * (trouble + unflown);
    kept.at = trajectory_knot_at(&search->flown, kept.conflict.time).distance;
    if (path_length(&search->flown.path) != path_length(&kept.path))
        kept.at = nearest_distance(&kept.path, path_pose(&search->flown.path, kept.at).position);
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

static bool apply_swerve(const Leg *leg, const Path *base, Candidate *trial)
{
    return reshape_swerve(base, trial->swerve, leg->envelope.agility, &trial->path) &&
           clearance_of_path(&leg->surroundings.space, &trial->path, trial->swerve.span.low)
                   .barrier == BARRIER_NONE;
}

// Moves the point that a candidate's last swerve passes through.
static bool adjust(const Search *search, const Candidate *parent, Candidate *trial)
{
    const Leg *leg = search->leg;
    const Path *base = &search->pool.items[parent->base].path;
    Swerve *change = &trial->swerve;
    double size = parent->conflict.reach * random_factor(leg->random, ADJUST_RANGE) / ADJUST_FINEST;
    double room = least(change->at - change->span.low, change->span.high - change->at);
    change->left += random_normal(leg->random, size);
    change->at += room * random_uniform(leg->random, -0.2, 0.2);
    if (change->up != 0) {
        Interval altitudes = leg->surroundings.space.altitudes;
        double z = path_pose(base, change->at).position.z;
        change->up = clamp(change->up + random_normal(leg->random, size), altitudes.low - z,
                           altitudes.high - z);
    }
    return apply_swerve(leg, base, trial);
}

static bool swerve(const Leg *leg, const Candidate *parent, Candidate *trial)
{
    Random *random = leg->random;
    double length = path_length(&parent->path);
    double reach = parent->conflict.reach;
    double size = 0.25 * reach * random_factor(random, 8 + parent->changes / 4.0) *
                  pow(parent->conflict.count, CROWD_POWER);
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
    trial->swerve = change;
    return apply_swerve(leg, &parent->path, trial);
}

// How long to hold back: often until the obstacle has gone, and otherwise for `unit` seconds or
// more.
static double choose_delay(const Leg *leg, const Candidate *parent, double unit)
{
    Conflict conflict = parent->conflict;
    if (conflict.until < INFINITY && random_chance(leg->random, 0.6))
        return conflict.until - conflict.time +
               random_uniform(leg->random, 0, 1) * passing_time(leg, conflict) / 2;
    double most = 8 + square(parent->changes) / 4;
    return unit * random_factor(leg->random, conflict.name ? most : least(most, FLEET_PATIENCE));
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

// Flies at another speed until past the conflict: any at first, and later mostly one near the last.
static void change_speed(const Leg *leg, const Candidate *parent, Tactics *tactics)
{
    const Envelope *envelope = &leg->envelope;
    double slowest = envelope->hovers ? (envelope->cruise + 2 * vec3_length(envelope->wind)) / 3
                                      : envelope->slowest;
    double airspeed = random_uniform(leg->random, slowest, envelope->fastest);
    double last = tactics->early_distance > 0 ? tactics->early_airspeed : parent->airspeed;
    if (random_chance(leg->random, NEAR_SPEED_SHARE))
        airspeed = last + (airspeed - (slowest + envelope->fastest) / 2) / NEAR_SPEED_BANDS;
    tactics->early_airspeed = clamp(airspeed, slowest, envelope->fastest);
    tactics->early_distance =
        greatest(tactics->early_distance, parent->at + parent->conflict.reach);
}

// Makes the trial a copy of a candidate with one thing changed.
static bool change(Search *search, const Candidate *parent)
{
    const Leg *leg = search->leg;
    const Envelope *envelope = &leg->envelope;
    Candidate *trial = &search->trial;
    Tactics *tactics = &trial->tactics;
    *tactics = parent->tactics;
    tactics->anywhere = true;
    trial->base = parent->base;
    trial->swerve = parent->swerve;
    ARRAY_ASSIGN(&trial->path, &parent->path);
    if (parent->base >= 0 && random_chance(leg->random, ADJUST_SHARE))
        return adjust(search, parent, trial);

    double choice = random_uniform(leg->random, 0, 1);
    if (choice < 0.1 && leg->window.low > leg->from.time)
        return true; // only where spare time is spent changes
    if (choice < 0.3 && envelope->slowest < envelope->fastest) {
        change_speed(leg, parent, tactics);
        return true;
    }
    if (choice > 0.7 && envelope->hovers) {
        tactics->wait += choose_delay(leg, parent, passing_time(leg, parent->conflict) / 4);
        return true;
    }
    if (choice > (parent->conflict.until < INFINITY ? 0.6 : 0.88)) {
        trial->base = -1;
        return loiter(leg, parent, &trial->path);
    }
    if (parent == search->pool.items && envelope->slowest < envelope->fastest &&
        search->timetable.batches > 0 && random_chance(leg->random, WITH_SPEED_SHARE))
        change_speed(leg, parent, tactics);
    trial->base = (int)(parent - search->pool.items);
    return swerve(leg, parent, trial);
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

// Tabulates the movers, if the fleet is large and the first conflict is with it.
static void survey_crowd(Search *search)
{
    const Leg *leg = search->leg;
    const Surroundings *surroundings = &leg->surroundings;
    if (!surroundings->reservations || surroundings->reservations->count < CROWD ||
        search->pool.items[0].conflict.name)
        return;
    Extent box = trajectory_extent(&search->flown);
    double room = CROWD_ROOM * search->pool.items[0].conflict.reach;
    box.low = vec3_sub(box.low, (Vec3){room, room, room});
    box.high = vec3_add(box.high, (Vec3){room, room, room});
    double duration = trajectory_last_time(&search->flown) - leg->from.time;
    search->timetable = timetable_make(
        leg, box,
        least(CROWD_TIME * duration, greatest(leg->window.high - leg->from.time, duration)));
}

// Tries changes until a while after one works, keeping the cheapest.
static bool resolve(Search *search, int work, Trajectory *trajectory)
{
    const Leg *leg = search->leg;
    double cheapest = INFINITY;
    double plain = search->pool.items[0].cost;
    double fair = FAIR_PRICE * passing_time(leg, search->pool.items[0].conflict);
    if (work > 0)
        survey_crowd(search);
    for (int i = 0, found = 0; i < work; i++) {
        // The price that seems fair rises as the search goes on.
        if (cheapest < plain + fair * (1 + square(i / RESIGNATION)) && i > found + POLISH)
            break;

        // Now and then go back to the original path, with changes that grow bolder.
        const Candidate *parent = i % 4 == 3 ? search->pool.items : choose(search);
        search->pool.items[0].changes += i % 4 == 3;
        if (!change(search, parent))
            continue;
        Setback setback;
        if (!schedule_trial(search, &setback)) {
            work -= setback.cause == CAUSE_BLOCKED ? LENGTHEN_WORK : 0;
            continue;
        }
        if (search->trial.cost >= cheapest || !clears_trial(search))
            continue;
        cheapest = search->trial.cost;
        found = i;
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
    Search search = {.leg = leg, .trial = {.base = -1}};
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
    timetable_free(&search.timetable);
    return done;
}
