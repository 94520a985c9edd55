// The exact assigner against brute force, which tries every choice and order of visits.
#include "coordinator/assign/assigner.h"
#include "coordinator/assign/exact/exact.h"
#include "coordinator/assign/exact/spans.h"
#include "coordinator/assign/greedy.h"
#include "core/base/angle.h"
#include "tests/support/draft.h"
#include "tests/support/field.h"
#include "tests/support/suite.h"

#define MOST_VEHICLES 3
#define MOST_TARGETS 6
#define HALF 300.0    // m, of the square that holds a problem
#define ROUNDING 1e-6 // of a measure, since hops are kept in single precision
#define WALKING 10.0  // m/s, of the vehicles that are timed by hand

typedef struct Riddle {
    Scenario scenario;
    Envelope envelopes[MOST_VEHICLES];
} Riddle;

// One order of visits for each vehicle.
typedef struct Orders {
    int targets[MOST_VEHICLES][MOST_TARGETS];
    int counts[MOST_VEHICLES];
} Orders;

// Sets the merit of some orders. Returns false if they cannot be flown.
typedef bool (*Appraiser)(const Schedule *empty, const Orders *orders, Merit *merit);

static Vec3 random_place(Random *random)
{
    double x = random_uniform(random, -HALF, HALF);
    return (Vec3){x, random_uniform(random, -HALF, HALF), 0};
}

// An aeroplane or a multirotor, or with `plain` a point that moves at one speed.
static Vehicle random_vehicle(Random *random, bool plain)
{
    Pose start = {random_place(random), NAN, 0};
    Pose end = {random_place(random), NAN, 0};
    Vehicle vehicle = field_multirotor(start.position, end.position);
    if (plain) {
        vehicle.performance.cruise = vehicle.performance.fastest = WALKING;
        vehicle.performance.acceleration = INFINITY;
    } else if (random_chance(random, 0.5)) {
        start.yaw = random_uniform(random, 0, TAU);
        vehicle = field_aeroplane(start, end);
        if (random_chance(random, 0.5))
            vehicle.performance.slowest = vehicle.performance.fastest = vehicle.performance.cruise;
    }
    vehicle.id = text_copy(vehicle.id);
    vehicle.planner = text_copy(vehicle.planner);
    vehicle.start.time = random_chance(random, 0.2) ? random_uniform(random, 0, 20) : 0;
    vehicle.end.present = random_chance(random, 0.7);
    if (vehicle.end.present && random_chance(random, 0.5))
        vehicle.end.by = random_uniform(random, plain ? 110 : 30, 130);
    return vehicle;
}

static Target random_target(Random *random, bool decays, bool timed)
{
    Target target = {.id = text_copy("t"), .radius = 50, .closes = INFINITY};
    target.position = random_place(random);
    target.value = 1 + random_below(random, 20);
    target.decay = decays && random_chance(random, 0.8) ? random_uniform(random, 0, 0.03) : 0;
    target.required = random_chance(random, 0.2);
    if (timed && random_chance(random, 0.5)) {
        target.opens = random_uniform(random, 0, 60);
        target.closes = target.opens + 10 * random_below(random, 5);
    }
    return target;
}

// Gives a problem what only the model can time: wind, a wall, a set leg or a route.
static void complicate(Random *random, Scenario *scenario)
{
    if (random_chance(random, 0.3))
        scenario->forecast = (Vec3){3, -2, 0};
    if (random_chance(random, 0.05))
        field_add_box(&scenario->world, (Vec2){-10, -80}, (Vec2){10, 80}, -INFINITY, INFINITY);

    Target *first = scenario->targets.items;
    if (isinf(first->closes) && random_chance(random, 0.2))
        first->leg = random_uniform(random, 10, 50);
    Vehicle *last = &ARRAY_LAST(&scenario->vehicles);
    last->routed = random_chance(random, 0.1);
    for (int target = 2; last->routed && target >= 0; target--)
        ARRAY_PUSH(&last->route, target);
}

// Gives the targets dwells, and makes some come after others.
static void chain(Random *random, Scenario *scenario)
{
    for (int i = 0; i < scenario->targets.count; i++) {
        Target *target = &scenario->targets.items[i];
        target->dwell = random_below(random, 8);
        if (i > 0 && random_chance(random, 0.4))
            ARRAY_PUSH(&target->after, random_below(random, i));
    }
}

static Riddle riddle_make(int seed, int targets, bool plain)
{
    Random *random = random_create((uint64_t)seed, "riddle", 0);
    Riddle riddle = {.scenario = {.world = world_empty(), .objective = (Objective)(seed % 3)}};
    Scenario *scenario = &riddle.scenario;
    scenario->world.airspace.floor = scenario->world.airspace.ceiling = 0;
    for (int count = 1 + random_below(random, MOST_VEHICLES); count > 0; count--)
        ARRAY_PUSH(&scenario->vehicles, random_vehicle(random, plain));
    bool decays = random_chance(random, 0.6);
    bool timed = random_chance(random, 0.6);
    for (int i = 0; i < targets; i++)
        ARRAY_PUSH(&scenario->targets, random_target(random, decays, timed));
    (plain ? chain : complicate)(random, scenario);
    world_index(&scenario->world);

    Conditions conditions = {.forecast = scenario->forecast, .exact = true};
    for (int i = 0; i < scenario->vehicles.count; i++)
        ck_assert(envelope_derive(&scenario->vehicles.items[i].performance, &conditions,
                                  &riddle.envelopes[i], NULL));
    random_destroy(random);
    return riddle;
}

// Times one order by the model's own tour, which chooses the passes.
static bool fly_order(const Tour *empty, const int *order, int count, Tour *tour)
{
    const Flier *flier = empty->flier;
    int vehicle = (int)(flier - empty->model->fliers.items);
    tour_assign(tour, empty);
    for (int i = 0; i < count; i++) {
        Site *site = model_site(empty->model, vehicle, order[i]);
        if (!site || (i > 0 && flier->ranks[order[i]] < flier->ranks[order[i - 1]]))
            return false;
        tour_insert(tour, i + 1,
                    tour_stop(site, (Interval){site->target->opens, site->target->closes}));
    }
    return count == 0 || (empty->flyable && tour_retime(tour));
}

static bool appraise_by_tours(const Schedule *empty, const Orders *orders, Merit *merit)
{
    Schedule schedule = {0};
    schedule_assign(&schedule, empty);
    bool flyable = true;
    for (int vehicle = 0; flyable && vehicle < empty->tours.count; vehicle++) {
        flyable = fly_order(&empty->tours.items[vehicle], orders->targets[vehicle],
                            orders->counts[vehicle], &schedule.tours.items[vehicle]);
        for (int i = 0; i < orders->counts[vehicle]; i++)
            schedule_own(&schedule, orders->targets[vehicle][i], vehicle);
    }
    *merit = schedule_merit(&schedule);
    schedule_free(&schedule);
    return flyable;
}

// Times one order of a plain vehicle, given when the visits that it waits for begin.
static bool walk_order(const Scenario *scenario, int index, const Orders *orders, double *times,
                       Merit *merit)
{
    const Vehicle *vehicle = &scenario->vehicles.items[index];
    Vec3 place = vehicle->start.pose.position;
    double time = vehicle->start.time;
    bool kept = true;
    for (int i = 0; i < orders->counts[index]; i++) {
        const Target *target = &scenario->targets.items[orders->targets[index][i]];
        merit->distance += vec3_distance(place, target->position);
        time = fmax(time + vec3_distance(place, target->position) / WALKING, target->opens);
        ARRAY_EACH (const int, leader, &target->after)
            time = fmax(time, times[*leader] + scenario->targets.items[*leader].dwell);
        times[orders->targets[index][i]] = time;
        kept = kept && time <= target->closes && isfinite(time);
        merit->visited++;
        merit->required += target->required;
        merit->benefit += target->value * exp(-target->decay * time);
        place = target->position;
        time += target->dwell;
    }
    double home = vehicle->end.present ? vec3_distance(place, vehicle->end.pose.position) : 0;
    merit->distance += home;
    merit->makespan = fmax(merit->makespan, time + home / WALKING);
    return kept && time + home / WALKING <= vehicle->end.by;
}

// Each round times at least one more visit, unless some wait for each other or for a skipped one.
static bool appraise_by_hand(const Schedule *empty, const Orders *orders, Merit *merit)
{
    const Scenario *scenario = empty->model->scenario;
    double times[MOST_TARGETS];
    for (int i = 0; i < MOST_TARGETS; i++)
        times[i] = INFINITY;
    bool kept = false;
    for (int round = 0; !kept && round < MOST_TARGETS; round++) {
        *merit = (Merit){0};
        kept = true;
        for (int vehicle = 0; vehicle < scenario->vehicles.count; vehicle++)
            kept &= walk_order(scenario, vehicle, orders, times, merit);
    }
    return kept;
}

// The objective, signed so that more is better.
static double measure_of(Merit merit, Objective objective)
{
    if (objective == OBJECTIVE_BENEFIT)
        return merit.benefit;
    return objective == OBJECTIVE_DISTANCE ? -merit.distance : -merit.makespan;
}

// What comes before the objective.
static int rank_of(Merit merit, Objective objective)
{
    return 100 * merit.required + (objective == OBJECTIVE_BENEFIT ? 0 : merit.visited);
}

// Leaves a target out, or puts it in each place of each order, and goes on to the next.
static void try_all(const Schedule *empty, Appraiser appraise, Orders orders, int target,
                    Merit *best)
{
    Objective objective = empty->model->scenario->objective;
    if (target == empty->owners.count) {
        Merit merit;
        if (!appraise(empty, &orders, &merit))
            return;
        int lead = rank_of(merit, objective) - rank_of(*best, objective);
        if (lead > 0 || (lead == 0 && measure_of(merit, objective) > measure_of(*best, objective)))
            *best = merit;
        return;
    }
    try_all(empty, appraise, orders, target + 1, best);
    for (int vehicle = 0; vehicle < empty->tours.count; vehicle++) {
        Orders more = orders;
        int *order = more.targets[vehicle];
        for (int place = more.counts[vehicle]++; place >= 0; place--) {
            order[place] = target;
            try_all(empty, appraise, more, target + 1, best);
            order[place] = place > 0 ? order[place - 1] : target;
        }
    }
}

// Asserts that the assigner equals brute force. Returns whether it had to improve on greedy.
static bool assert_optimal(int seed, int targets, bool plain)
{
    Riddle riddle = riddle_make(seed, targets, plain);
    Objective objective = riddle.scenario.objective;
    FleetModel *model = model_create(&riddle.scenario, riddle.envelopes);
    Schedule empty = schedule_create(model);
    Schedule exact = {0}, greedy = {0};
    schedule_assign(&exact, &empty);
    schedule_assign(&greedy, &empty);
    exact_solve(&exact);
    greedy_solve(&greedy);

    Merit found = schedule_merit(&exact), best = {.required = -1};
    try_all(&empty, plain ? appraise_by_hand : appraise_by_tours, (Orders){0}, 0, &best);
    double optimum = measure_of(best, objective), tolerance = ROUNDING * (1 + fabs(optimum));
    ck_assert_msg(rank_of(found, objective) == rank_of(best, objective) &&
                      fabs(measure_of(found, objective) - optimum) <= tolerance,
                  "seed %d: rank %d and %.6f, not %d and %.6f", seed, rank_of(found, objective),
                  measure_of(found, objective), rank_of(best, objective), optimum);

    double bound = objective == OBJECTIVE_BENEFIT ? model->bound : -model->bound;
    ck_assert_msg(bound >= optimum - tolerance && (plain || bound <= optimum + tolerance),
                  "seed %d: a bound of %.6f on %.6f", seed, bound, optimum);

    bool improved = fabs(measure_of(schedule_merit(&greedy), objective) - optimum) > tolerance;
    schedule_free(&greedy);
    schedule_free(&exact);
    schedule_free(&empty);
    model_destroy(model);
    scenario_free(&riddle.scenario);
    return improved;
}

START_TEST(it_equals_brute_force_on_mixed_fleets)
{
    int improved = 0;
    for (int seed = 0; seed < 500; seed++)
        improved += assert_optimal(seed, seed % 25 == 0 ? MOST_TARGETS : 4 + seed % 2, false);
    ck_assert_int_gt(improved, 250);
}
END_TEST

START_TEST(it_equals_brute_force_by_hand_where_visits_wait_for_others)
{
    int improved = 0;
    for (int seed = 0; seed < 200; seed++)
        improved += assert_optimal(seed, 5, true);
    ck_assert_int_gt(improved, 100);

    // Here two targets come after one, and the late window of the first must not hold up the other.
    assert_optimal(1835, 5, true);
}
END_TEST

START_TEST(a_large_problem_is_declined_unless_there_is_a_time_limit)
{
    Riddle riddle = riddle_make(3, SPANS_MOST_TARGETS + 1, false);
    Scenario *scenario = &riddle.scenario;
    Allotment declined = assigner_run(assigner_find("exact"), scenario, riddle.envelopes);
    assert_says(declined.refusal, "--time-limit");
    ck_assert(declined.visits.count == 0 && isnan(declined.bound));

    // However far it gets, its bound holds for any other method.
    Allotment greedy = assigner_run(assigner_find("greedy"), scenario, riddle.envelopes);
    scenario->time_limit = 0.05;
    Allotment stopped = assigner_run(assigner_find("exact"), scenario, riddle.envelopes);
    Allotment searched = assigner_run(assigner_find("search"), scenario, riddle.envelopes);
    ck_assert(!stopped.refusal && stopped.visits.count > 0 && isnan(greedy.bound));
    ck_assert(stopped.bound >= searched.score && stopped.bound >= greedy.score);

    allotment_free(&searched);
    allotment_free(&stopped);
    allotment_free(&greedy);
    allotment_free(&declined);
    scenario_free(scenario);
}
END_TEST

SUITE("exact assigner", it_equals_brute_force_on_mixed_fleets,
      it_equals_brute_force_by_hand_where_visits_wait_for_others,
      a_large_problem_is_declined_unless_there_is_a_time_limit)
