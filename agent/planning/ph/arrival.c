#include "agent/planning/ph/arrival.h"

#include "agent/planning/ph/polish.h"
#include "agent/planning/timing/deconflict.h"
#include "agent/planning/timing/pace.h"
#include "agent/planning/timing/schedule.h"
#include "core/base/angle.h"
#include "core/curve/frame.h"

// Making a chain longer.
#define MOST_LAPS_SPARE 2    // circles' lengths that curves may add, beyond
#define MOST_SHARE_SPARE 0.3 // this share of their own
#define STRETCHES 12         // attempts for the first candidate; later ones get one
#define RESIZE_CHANGES 80    // of polishing, in each
#define CORRECTIONS 8        // of the length, as the wind makes the time differ from it

// Keeping clear of what moves.
#define DODGES 80          // tried before giving up
#define HASTY_DODGES 12    // for a leg that is hasty
#define EXTRA_DODGES 10    // tried after one works, in the hope of a cheaper
#define AFRESH 4           // one in so many starts again, if there is length to spare
#define WIDEST_DODGE 10    // times the narrowest
#define LONGEST_LEAD 8     // times the shortest
#define MOST_SHRINKING 1.1 // the ratio of lengths from which a dodge is worth shortening

// One way of flying the leg.
typedef struct Candidate {
    Chain chain;
    Tactics tactics;
    Trajectory flown;
    Conflict conflict; // the first
} Candidate;

// A move of part of a chain to one side.
typedef struct Shift {
    Interval part; // m along the chain; it may be one point
    double lead;   // m before and after that, within which inserted poses are dropped
    Vec2 offset;   // m to the left and up
} Shift;

// The pose beside a path at a distance. In a frame that does not twist, it is parallel to the path.
static Pose pose_beside(const Rules *rules, const Path *path, double distance, PathFrame frame,
                        Vec2 offset)
{
    Pose pose = path_pose(path, distance);
    Vec3 *place = &pose.position;
    *place = vec3_add_scaled(vec3_add_scaled(*place, offset.x, frame.left), offset.y, frame.up);
    Interval room = rules->leg->surroundings.space.altitudes;
    if (place->z <= room.low || place->z >= room.high)
        pose.pitch = 0;
    place->z = clamp(place->z, room.low, room.high);
    return pose;
}

// Inserts one pose beside a chain, or two, and joins them up. Fails if that is not clear.
static bool shift_chain(const Rules *rules, Chain *chain, Shift shift)
{
    Path path = {0};
    chain_path(chain, &path);
    int first = path_find(&path, shift.part.low - shift.lead);
    int last = path_find(&path, shift.part.high + shift.lead);
    PathFrame frame = frame_level(path_pose(&path, shift.part.low));
    Pose poses[4] = {chain->items[first].from,
                     pose_beside(rules, &path, shift.part.low, frame, shift.offset)};
    int count = 2;
    if (shift.part.high > shift.part.low) {
        frame = frame_carry(&path, frame, shift.part.low, shift.part.high);
        poses[count++] = pose_beside(rules, &path, shift.part.high, frame, shift.offset);
    }
    poses[count++] = chain->items[last].to;
    ARRAY_FREE(&path);

    Link links[3];
    for (int i = 0; i + 1 < count; i++)
        if (!link_fit(rules, poses[i], poses[i + 1], &links[i]) ||
            link_breach(rules, &links[i]).barrier != BARRIER_NONE)
            return false;
    chain_splice(chain, first, last - first + 1, links, count - 1);
    return true;
}

// Inserts a pose far enough to one side to add about `spare` metres.
static bool bow(const Rules *rules, Chain *chain, double spare)
{
    Random *random = rules->leg->random;
    double length = chain_length(chain);
    double at = length * random_uniform(random, 0.25, 0.75);
    double width = sqrt(spare * (spare + 2 * length)) * random_uniform(random, 0.1, 0.5);
    Shift shift = {{at, at}, length * random_uniform(random, 0, 0.3), {width, 0}};
    shift.offset.x *= random_chance(random, 0.5) ? 1 : -1;
    return shift_chain(rules, chain, shift);
}

// The factor by which a candidate's length is off, if it is early even at the slowest speed or
// late at the fastest.
static double length_factor(const Leg *leg, Candidate *candidate, bool early)
{
    Pace pace = pace_of_leg(leg, early ? leg->envelope.slowest : leg->envelope.fastest);
    pace.early_distance = candidate->tactics.early_distance;
    pace.early_airspeed = candidate->tactics.early_airspeed;
    pace_path(&candidate->flown, &leg->envelope, pace);
    return ((early ? leg->window.low : leg->window.high) - leg->from.time) /
           (trajectory_last_time(&candidate->flown) - leg->from.time);
}

// Brings a candidate to a length, and corrects that until it is on time.
static bool resize(const Rules *rules, Candidate *candidate, double length)
{
    const Leg *leg = rules->leg;
    for (int i = 0; i < CORRECTIONS; i++) {
        if (!polish_to_length(rules, &candidate->chain, length, i == 0 ? RESIZE_CHANGES : 0,
                              leg->random))
            return false;
        chain_path(&candidate->chain, &candidate->flown.path);
        double spare;
        Setback ignored;
        if (schedule_speed(leg, candidate->tactics, &candidate->flown, &spare, &ignored))
            return true;
        length *= length_factor(leg, candidate, spare > 0);
    }
    return false;
}

// Puts a candidate on time: by speed, or else by longer tangents, or else through one more pose.
static bool schedule(const Rules *rules, Candidate *candidate, int attempts, Setback *setback)
{
    const Leg *leg = rules->leg;
    chain_path(&candidate->chain, &candidate->flown.path);
    double spare;
    if (schedule_speed(leg, candidate->tactics, &candidate->flown, &spare, setback))
        return true;
    double length = chain_length(&candidate->chain);
    if (spare == 0 || spare > MOST_LAPS_SPARE * TAU * leg_scale(leg) + MOST_SHARE_SPARE * length)
        return false;

    Chain base = {0};
    ARRAY_ASSIGN(&base, &candidate->chain);
    bool done = false;
    for (int i = 0; i < attempts && !done; i++) {
        ARRAY_ASSIGN(&candidate->chain, &base);
        done = (i == 0 || bow(rules, &candidate->chain, spare)) &&
               resize(rules, candidate, length + spare);
    }
    ARRAY_FREE(&base);
    return done;
}

// A random shift that may take a chain past a conflict at a distance along it.
static Shift choose_shift(const Leg *leg, double length, double at, double reach)
{
    Random *random = leg->random;
    double size = 0.25 * reach * pow(WIDEST_DODGE, random_uniform(random, 0, 1));
    double lead = 2 * sqrt(size * (leg_scale(leg) + size / 4));
    double ends = least(lead, length / 2);
    at = clamp(at + reach * random_uniform(random, -0.5, 1.5), ends, length - ends);
    double run = random_chance(random, 0.3) ? random_uniform(random, 0, length / 2) : 0;

    // Go to the side, or up or down as far as there is track for.
    double angle =
        random_chance(random, 0.5) ? PI * random_below(random, 2) : random_uniform(random, 0, TAU);
    double rise = least(at, length - at) * sin(leg->envelope.agility.climb) / 2;
    return (Shift){.part = {at, least(at + run, length - ends)},
                   .lead = lead * pow(LONGEST_LEAD, random_uniform(random, 0, 1)) / 2,
                   .offset = {size * cos(angle), clamp(size * sin(angle), -rise, rise)}};
}

// Moves `amount` metres of a chain from after an inserted pose to before it, as far as it can. A
// vehicle of one speed then passes that pose later, or sooner, and still arrives when it did.
static void trade_length(const Rules *rules, Chain *chain, int split, double amount)
{
    Leg fixed = *rules->leg;
    fixed.any_start_yaw = fixed.any_end_yaw = false;
    Rules within = *rules;
    within.leg = &fixed;

    double length = chain_length(chain);
    Chain head = {chain->items, split, split};
    Chain tail = {chain->items + split, chain->count - split, chain->count - split};
    polish_to_length(&within, &head, chain_length(&head) + amount, RESIZE_CHANGES, fixed.random);
    polish_to_length(&within, &tail, length - chain_length(&head), RESIZE_CHANGES, fixed.random);
}

// Makes `trial` a copy of a candidate with one thing changed before its conflict.
static bool dodge(const Rules *rules, const Candidate *parent, Candidate *trial)
{
    const Leg *leg = rules->leg;
    const Envelope *envelope = &leg->envelope;
    double at = trajectory_knot_at(&parent->flown, parent->conflict.time).distance;
    double reach = parent->conflict.reach;
    ARRAY_ASSIGN(&trial->chain, &parent->chain);
    trial->tactics = parent->tactics;
    trial->tactics.anywhere = true;

    bool retimes = random_chance(leg->random, 0.3);
    if (retimes && envelope->hovers) {
        trial->tactics.wait += random_uniform(leg->random, 0, 3) * reach / leg->airspeed;
        return true;
    }
    if (retimes && envelope->slowest < envelope->fastest) {
        trial->tactics.early_airspeed =
            random_uniform(leg->random, envelope->slowest, envelope->fastest);
        trial->tactics.early_distance = at + reach;
        return true;
    }
    if (retimes && envelope->agility.radius > 0 && trial->chain.count > 1) {
        int split = path_find(&parent->flown.path, at) + random_below(leg->random, 2);
        trade_length(rules, &trial->chain, (int)clamp(split, 1, trial->chain.count - 1),
                     reach * random_uniform(leg->random, -1, 2));
        return true;
    }
    return shift_chain(rules, &trial->chain,
                       choose_shift(leg, chain_length(&trial->chain), at, reach));
}

// Puts a dodge on time. One that is a little late is shortened to the length of its parent.
static bool schedule_dodge(const Rules *rules, const Candidate *parent, Candidate *trial)
{
    Setback setback;
    if (schedule(rules, trial, 1, &setback))
        return true;
    double length = chain_length(&parent->chain);
    double longer = chain_length(&trial->chain) / length;
    return setback.cause == CAUSE_LATE && longer > 1 && longer < MOST_SHRINKING &&
           resize(rules, trial, length);
}

// What a candidate that meets nothing costs, in metres: its curves, and the time that it takes.
static double price(const Leg *leg, const Candidate *candidate)
{
    return chain_cost(&candidate->chain) +
           leg->airspeed * (trajectory_last_time(&candidate->flown) - leg->from.time);
}

static void candidate_free(Candidate *candidate)
{
    ARRAY_FREE(&candidate->chain);
    trajectory_free(&candidate->flown);
}

// Starts again from the plain chain, and spends its spare length in a new place.
static bool start_afresh(const Rules *rules, const Chain *plain, double length, Candidate *trial)
{
    ARRAY_ASSIGN(&trial->chain, plain);
    trial->tactics = (Tactics){0};
    return bow(rules, &trial->chain, length - chain_length(plain)) && resize(rules, trial, length);
}

// Changes the original, and in turn the candidate that has got furthest, until one meets nothing.
static bool resolve(const Rules *rules, const Chain *plain, const Candidate *original,
                    Trajectory *trajectory)
{
    const Leg *leg = rules->leg;
    Candidate furthest = {.conflict.time = -INFINITY};
    Candidate trial = {0};
    double cheapest = INFINITY;
    double length = chain_length(&original->chain);
    bool stretched = length > chain_length(plain) + original->conflict.reach;
    for (int i = 0, dodges = leg->hasty ? HASTY_DODGES : DODGES; i < dodges; i++) {
        const Candidate *parent = i % 2 && furthest.chain.count > 0 ? &furthest : original;
        bool timely = stretched && i % AFRESH == 0
                          ? start_afresh(rules, plain, length, &trial)
                          : dodge(rules, parent, &trial) && schedule_dodge(rules, parent, &trial);
        if (!timely || price(leg, &trial) >= cheapest)
            continue;
        trial.conflict = verifier_conflict(&leg->surroundings, &trial.flown, leg->from.time);
        if (trial.conflict.count == 0) {
            cheapest = price(leg, &trial);
            dodges = (int)least(dodges, i + 1 + EXTRA_DODGES);
            trajectory_assign(trajectory, &trial.flown);
        } else if (trial.conflict.time > furthest.conflict.time) {
            Candidate spent = furthest;
            furthest = trial;
            trial = spent;
        }
    }
    candidate_free(&furthest);
    candidate_free(&trial);
    return cheapest < INFINITY;
}

bool arrival_plan(const Rules *rules, const Chain *chain, Trajectory *trajectory, Setback *setback)
{
    const Leg *leg = rules->leg;
    Candidate original = {0};
    ARRAY_ASSIGN(&original.chain, chain);
    bool done = schedule(rules, &original, STRETCHES, setback);
    if (done) {
        original.conflict = verifier_conflict(&leg->surroundings, &original.flown, leg->from.time);
        if (original.conflict.count == 0)
            trajectory_assign(trajectory, &original.flown);
        else
            done = resolve(rules, chain, &original, trajectory) ||
                   deconflict_setback(original.conflict, setback);
    }
    candidate_free(&original);
    return done;
}
