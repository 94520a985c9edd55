// Who holds a target as it is given back, refused, shelved and tried for again.
#include "coordinator/mission/change/offers.h"
#include "core/fleet/errands.h"
#include "tests/support/draft.h"
#include "tests/support/suite.h"

#define FLEET 2

static const char PAIR[] =
    "vehicles:\n"
    "  - &a {id: a, start: {position: [0, 0, 80]}, speed: 20, turn_radius: 40}\n"
    "  - {<<: *a, id: b, start: {position: [0, 900, 80]}}\n"
    "targets: [{id: t, position: [500, 0, 0], decay: 0.01}]\n";

// A mission before its launch, in which `a` holds the target.
typedef struct Bench {
    Scenario scenario;
    Outcome outcome;
    Envelope envelopes[FLEET];
    Member members[FLEET];
    Mission mission;
} Bench;

static void bench_open(Bench *bench)
{
    *bench = (Bench){.outcome = outcome_create(FLEET, 0.1)};
    Draft draft = {0};
    ck_assert(scenario_load(draft_write(&draft, "s.yaml", PAIR), NULL, &bench->scenario, NULL));
    draft_remove(&draft);
    for (int i = 0; i < FLEET; i++)
        ck_assert(envelope_derive(&bench->scenario.vehicles.items[i].performance,
                                  &(Conditions){.exact = true}, &bench->envelopes[i], NULL));
    bench->mission = (Mission){
        .scenario = &bench->scenario,
        .outcome = &bench->outcome,
        .envelopes = bench->envelopes,
        .members = bench->members,
        .allotment = assigner_run(assigner_find("greedy"), &bench->scenario, bench->envelopes),
        .arrive_at = NAN};
    roster_open(&bench->mission);
    ck_assert_int_eq(bench->members[0].task.errands.count, 1);
}

static void bench_close(Bench *bench)
{
    for (int i = 0; i < FLEET; i++) {
        ARRAY_FREE(&bench->members[i].task.errands);
        ARRAY_FREE(&bench->members[i].offer.errands);
    }
    roster_free(&bench->mission.roster);
    allotment_free(&bench->mission.allotment);
    outcome_free(&bench->outcome);
    scenario_free(&bench->scenario);
}

// Makes offers, and returns the one vehicle that is offered the target, or -1.
static int offer(Bench *bench)
{
    offers_make(&bench->mission);
    int taker = -1;
    for (int i = 0; i < FLEET; i++) {
        ck_assert_ptr_null(errands_find(&bench->members[i].task.errands, 0));
        if (errands_find(&bench->members[i].offer.errands, 0)) {
            ck_assert_int_eq(taker, -1);
            taker = i;
        }
    }
    return taker;
}

START_TEST(a_shelved_target_goes_back_only_to_the_vehicle_that_gave_it_up)
{
    Bench bench;
    bench_open(&bench);
    roster_release(&bench.mission, 0, 0, "a hazard is on it");
    for (int vehicle = 0; vehicle < FLEET; vehicle++) {
        ck_assert_int_eq(offer(&bench), vehicle);
        offers_decline(&bench.mission, vehicle, 0, "a hazard is on it");
    }
    ck_assert_int_eq(offer(&bench), -1);

    roster_revive(&bench.mission, 1);
    ck_assert_int_eq(offer(&bench), -1);
    roster_revive(&bench.mission, -1);
    ck_assert_int_eq(offer(&bench), 0);
    offers_accept(&bench.mission, 0);

    // A report from a vehicle that does not hold it counts for nothing.
    ck_assert(!roster_visit(&bench.mission, (Visit){.vehicle = 1, .time = 20}));
    ck_assert(roster_visit(&bench.mission, (Visit){.vehicle = 0, .time = 30}));
    roster_close(&bench.mission, "the simulation ended first");
    ck_assert_int_eq(bench.outcome.visits.count, 1);
    ck_assert_int_eq(bench.outcome.skips.count, 0);
    bench_close(&bench);
}

START_TEST(a_target_is_not_passed_on_for_ever)
{
    Bench bench;
    bench_open(&bench);
    int releases = 0;
    for (int holder = 0; holder >= 0 && releases < 100; releases++) {
        roster_release(&bench.mission, holder, 0, "it was blown off course");
        roster_revive(&bench.mission, -1);
        holder = offer(&bench);
        if (holder >= 0)
            offers_accept(&bench.mission, holder);
    }
    ck_assert_int_eq(releases, 5);
    roster_close(&bench.mission, "the simulation ended first");
    ck_assert_int_eq(bench.outcome.skips.count, 1);
    ck_assert_str_eq(bench.outcome.skips.items[0].reason,
                     "assigned to a, but it was blown off course");
    bench_close(&bench);
}

SUITE("roster", a_shelved_target_goes_back_only_to_the_vehicle_that_gave_it_up,
      a_target_is_not_passed_on_for_ever)
