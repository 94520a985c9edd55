#include "coordinator/mission/preflight.h"

#include "coordinator/mission/change/handover.h"
#include "coordinator/mission/consult.h"
#include "core/verify/separation.h"

#define SHOVES_IN_TURN 3 // times in a row that one vehicle may have others move
#define SHOVES_EACH 3    // such times in a round, for each vehicle of the fleet

// To arrive together the fleet tries the slowest vehicle's best time, and then times that are later
// by a fraction that starts at this and grows by half each time.
#define FIRST_DELAY 0.004
#define MOST_DELAY 3.0
#define FAIR_DELAY 0.2 // below which it is better to arrive later than to leave a target out

// One attempt at planning the fleet.
typedef struct Round {
    Mission *mission;
    double arrive_at; // s, for every vehicle; or NAN
    IntArray queue;   // of vehicles, which may come up more than once
    int turn;         // the place in the queue of the one in hand
    int shoves;       // that are left
    int refused;      // the vehicle that could not be planned, or -1
    Answer refusal;   // its answer
} Round;

static Assignment assignment_for(const Mission *mission, int vehicle, double arrive_at)
{
    Assignment assignment = {.task = mission->members[vehicle].task};
    assignment.task.arrive_at = arrive_at;
    return assignment;
}

static bool evict(Mission *mission, int vehicle, Error *error)
{
    MailArray mail = {0};
    ledger_evict(&mission->ledger, vehicle, &mail);
    return mission_post(mission, &mail, error);
}

// Clears the way that a vehicle would fly alone, and queues the vehicles that were in it.
static bool shove(Round *round, int vehicle, Error *error)
{
    Mission *mission = round->mission;
    Assignment assignment = assignment_for(mission, vehicle, round->arrive_at);
    assignment.probe = true;
    Answer alone;
    if (!consult_plan(mission, vehicle, assignment, &alone, error))
        return false;
    if (!alone.planned)
        return true;

    int first = round->queue.count;
    Reservation wanted =
        reservation_make(vehicle, 0, alone.proposal.margin, &alone.proposal.plan.trajectory);
    ARRAY_EACH (const Reservation, other, &mission->ledger.reservations)
        if (reservations_conflict(&wanted, other, mission->ledger.rule, -INFINITY) < INFINITY)
            ARRAY_PUSH(&round->queue, other->vehicle);
    trajectory_free(&wanted.trajectory);
    plan_free(&alone.proposal.plan);

    for (int i = first; i < round->queue.count; i++)
        if (!evict(mission, round->queue.items[i], error))
            return false;
    return true;
}

static bool is_waiting(const Round *round, int vehicle)
{
    for (int i = round->turn + 1; i < round->queue.count; i++)
        if (round->queue.items[i] == vehicle)
            return true;
    return false;
}

// Has other vehicles take the target that stops one, and queues all whose tasks change. Returns
// false if none can.
static bool hand_over(Round *round, int vehicle, int target)
{
    IntArray changed = {0};
    bool placed = handover_required(round->mission, vehicle, target, &changed);
    ARRAY_EACH (const int, other, &changed)
        if (!is_waiting(round, *other))
            ARRAY_PUSH(&round->queue, *other);
    ARRAY_FREE(&changed);
    return placed;
}

static bool take_turn(Round *round, int vehicle, Error *error)
{
    Mission *mission = round->mission;
    Assignment assignment = assignment_for(mission, vehicle, round->arrive_at);
    Answer answer;
    if (!evict(mission, vehicle, error) ||
        !consult_plan(mission, vehicle, assignment, &answer, error))
        return false;
    for (int i = 0; i < SHOVES_IN_TURN && !answer.planned && answer.crowded && round->shoves-- > 0;
         i++)
        if (!shove(round, vehicle, error) ||
            !consult_plan(mission, vehicle, assignment, &answer, error))
            return false;
    if (answer.planned)
        return consult_accept(mission, vehicle, &answer.proposal, error);
    if (hand_over(round, vehicle, answer.target))
        return true;
    round->refused = vehicle;
    round->refusal = answer;
    return true;
}

// Plans every vehicle from an empty ledger, until one is refused.
static bool play_round(Mission *mission, double arrive_at, int shoves, Round *round, Error *error)
{
    int count = mission->scenario->vehicles.count;
    *round = (Round){.mission = mission, .arrive_at = arrive_at, .shoves = shoves, .refused = -1};
    mission->arrive_at = arrive_at;
    bool working = true;
    for (int vehicle = 0; vehicle < count && working; vehicle++) {
        working = evict(mission, vehicle, error);
        ARRAY_PUSH(&round->queue, vehicle);
    }
    for (; round->turn < round->queue.count && working && round->refused < 0; round->turn++) {
        mission_progress(mission, "planning", mission->ledger.reservations.count, count);
        working = take_turn(round, round->queue.items[round->turn], error);
    }
    ARRAY_FREE(&round->queue);
    return working;
}

// What the fleet could do about arriving together if each vehicle were alone.
typedef struct Rendezvous {
    Interval times; // s, from the slowest vehicle's earliest arrival to the first deadline
    int skips;      // targets that are left out even so
} Rendezvous;

static bool find_rendezvous(Mission *mission, Rendezvous *rendezvous, Round *round, Error *error)
{
    *rendezvous = (Rendezvous){.times = {0, INFINITY}};
    *round = (Round){.refused = -1};
    for (int index = 0; index < mission->scenario->vehicles.count; index++) {
        const Vehicle *vehicle = &mission->scenario->vehicles.items[index];
        Assignment assignment = assignment_for(mission, index, NAN);
        assignment.probe = assignment.task.hurry = true;
        if (!consult_plan(mission, index, assignment, &round->refusal, error))
            return false;
        if (!round->refusal.planned) {
            round->refused = index;
            return true;
        }

        Plan *plan = &round->refusal.proposal.plan;
        rendezvous->times.low = fmax(rendezvous->times.low, plan->arrival);
        if (vehicle->end.present)
            rendezvous->times.high = least(rendezvous->times.high, vehicle_deadline(vehicle));
        rendezvous->skips += plan->skips.count;
        plan_free(plan);
    }
    return true;
}

static int count_skips(const Mission *mission)
{
    int skips = 0;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++)
        skips += mission->members[vehicle].plan.skips.count;
    return skips;
}

static bool play_together(Mission *mission, Round *round, Error *error)
{
    Rendezvous rendezvous;
    for (bool again = true; again;) {
        if (!find_rendezvous(mission, &rendezvous, round, error))
            return false;
        again = round->refused >= 0 && hand_over(round, round->refused, round->refusal.target);
        ARRAY_FREE(&round->queue);
    }
    if (round->refused >= 0)
        return true;

    // The later the time, the harder a round tries before the next is begun.
    int count = mission->scenario->vehicles.count;
    double delay = 0;
    while (true) {
        double time = least(rendezvous.times.low * (1 + delay), rendezvous.times.high);
        bool pressed = delay > FAIR_DELAY || time == rendezvous.times.high;
        if (!play_round(mission, time,
                        pressed ? SHOVES_EACH * count : (int)(count * delay / FAIR_DELAY), round,
                        error))
            return false;
        bool whole = round->refused < 0 && (count_skips(mission) <= rendezvous.skips || pressed);
        if (whole || time == rendezvous.times.high || delay > MOST_DELAY)
            return true;
        delay = greatest(1.5 * delay, FIRST_DELAY);
    }
}

// Two vehicles that start too close together cannot be helped by any plan.
static bool starts_are_apart(Mission *mission)
{
    const VehicleArray *vehicles = &mission->scenario->vehicles;
    Separation rule = mission->ledger.rule;
    for (int a = 0; a < vehicles->count && separation_applies(rule); a++) {
        for (int b = 0; b < a; b++) {
            Start first = vehicles->items[b].start;
            Start second = vehicles->items[a].start;
            Vec3 offset = vec3_sub(first.pose.position, second.pose.position);
            double margins = mission->envelopes[a].margin + mission->envelopes[b].margin;
            if (first.time != second.time || separation_slack(rule, offset) >= margins - 1e-6)
                continue;
            outcome_add_violation(
                mission->outcome, "plan", false, b, first.time,
                "%s and %s start %.1f m apart, and need the separation and %.1f m of margins",
                vehicles->items[b].id, vehicles->items[a].id, vec3_length(offset), margins)
                ->other = a;
            return false;
        }
    }
    return true;
}

bool preflight_plan(Mission *mission, bool *ready, Error *error)
{
    *ready = false;
    if (!starts_are_apart(mission))
        return true;

    Round round;
    if (!(mission->scenario->arrive_together
              ? play_together(mission, &round, error)
              : play_round(mission, NAN, SHOVES_EACH * mission->scenario->vehicles.count, &round,
                           error)))
        return false;
    *ready = round.refused < 0;
    if (!*ready) {
        Violation *violation = outcome_add_violation(
            mission->outcome, "plan", false, round.refused, NAN, "%s: %s",
            mission_vehicle_id(mission, round.refused), round.refusal.reason.message);
        violation->earliest = round.refusal.earliest;
        violation->target = round.refusal.target;
    }
    return !*ready || handover_skips(mission, error);
}
