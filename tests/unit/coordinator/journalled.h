// A small mission with something of every kind in it, for the tests of the journal.
#pragma once

#include "coordinator/mission/flight.h"
#include "coordinator/mission/preflight.h"
#include "coordinator/mission/sorties.h"
#include "tests/support/draft.h"

#define FLEET 2
#define AWKWARD "a'); DROP TABLE visits; --"

// journal_v1.sql is of this scenario, so it must stay as it is.
static const char SCENARIO[] =
    "name: pair\n"
    "vehicles:\n"
    "  - &a {id: \"" AWKWARD "\", start: {position: [0, 0, 80], heading: 90}, speed: 10,\n"
    "        turn_radius: 0, camera: {fov: 80}}\n"
    "  - {<<: *a, id: '7', start: {position: [0, 900, 80], heading: 90}}\n"
    "targets:\n"
    "  - {id: near, position: [200, 0, 0], decay: 0.01}\n"
    "  - {id: far, position: [400, 0, 0], decay: 0.01}\n"
    "  - {id: north, position: [300, 900, 0], decay: 0.01}\n"
    "tracking: [{id: boat, cue: [400, 900, 0], from: 10, until: 200}]\n"
    "simulation: {events: [{at: 5, add_target: {id: late, position: [0, 400, 0]}}]}\n";

/// A coordinator with no crew. It must not be moved.
typedef struct Bench {
    Scenario scenario, known;
    Outcome outcome;
    Envelope *envelopes; // the mission's
    Member *members;     // likewise
    Venue venue;
    Mission mission;
    Tower tower;
    Journal *journal;
} Bench;

/// Opens it as a coordinator that has just started.
static inline void bench_open(Bench *bench, const char *path)
{
    *bench = (Bench){.outcome = outcome_create(FLEET, 1),
                     .venue.journal = path,
                     .envelopes = memory_allocate(FLEET, sizeof(Envelope)),
                     .members = memory_allocate(FLEET, sizeof(Member))};
    Draft draft = {0};
    Error error;
    ck_assert_msg(
        scenario_load(draft_write(&draft, "s.yaml", SCENARIO), NULL, &bench->scenario, &error),
        "%s", error.message);
    draft_remove(&draft);
    bench->known = scenario_at_launch(&bench->scenario);
    for (int i = 0; i < FLEET; i++) {
        ck_assert(envelope_derive(&bench->scenario.vehicles.items[i].performance,
                                  &(Conditions){.exact = true}, &bench->envelopes[i], NULL));
        bench->members[i].finish = NAN;
    }
    bench->mission =
        (Mission){.scenario = &bench->known,
                  .outcome = &bench->outcome,
                  .envelopes = bench->envelopes,
                  .members = bench->members,
                  .ledger = ledger_create(bench->scenario.world.airspace.separation, FLEET),
                  .arrive_at = NAN};
    bench->journal = journal_create(&bench->venue, &bench->scenario, &bench->scenario);
    bench->tower = tower_open(&bench->mission);
}

/// Assigns and plans the mission, and journals its launch.
static inline void bench_launch(Bench *bench)
{
    Mission *mission = &bench->mission;
    mission->allotment = assigner_run(assigner_find("greedy"), &bench->known, bench->envelopes);
    roster_open(mission);
    bool ready;
    mission->launched = false;
    ck_assert(preflight_plan(mission, &ready, NULL) && ready);
    mission->launched = true;
    sorties_note_plans(mission);
    Error error;
    ck_assert_msg(journal_launch(bench->journal, &bench->tower, &error), "%s", error.message);
}

static inline void bench_record(Bench *bench, double time)
{
    Error error;
    bench->mission.time = time;
    ck_assert_msg(journal_record(bench->journal, &bench->tower, &error), "%s", error.message);
}

static inline TrackReport mast_report(double time, int vehicle)
{
    TrackReport report = {time,
                          vehicle,
                          .track = 1,
                          .sightings = 9,
                          .seen = time,
                          .position = {500, 400, 90},
                          .base = -INFINITY,
                          .top = 120};
    convex_add(&report.footprint.core, (Vec2[]){{490, 390}, {510, 390}, {500, 410}}, 3);
    convex_add(&report.footprint.outline, (Vec2[]){{480, 380}, {520, 380}, {500, 430}}, 3);
    return report;
}

// A hazard, one of whose reports is an orphan, an intruder, and a subject with its team.
static inline void bench_see(Bench *bench)
{
    Tower *tower = &bench->tower;
    for (int vehicle = 0; vehicle < FLEET; vehicle++) {
        TrackReport report = mast_report(20, vehicle);
        hazards_report(tower->discoveries.hazards, &report);
    }
    hazards_orphan(tower->discoveries.hazards, 0);
    HazardArray hazards = {0};
    hazards_advance(tower->discoveries.hazards, 21, &hazards);
    ARRAY_FREE(&hazards);

    Intruder intruder = {4, 20, .count = 1, .courses = {{{900, 0, 80}, {-20, 0, 0}, .doubt = 5}}};
    IntruderArray intruders = {0};
    intrusions_report(&tower->intrusions, 1, &(IntruderArray){&intruder, 1, 1});
    intrusions_advance(&tower->intrusions, 21, &bench->outcome, &intruders);
    ARRAY_FREE(&intruders);

    Vigil *vigil = &tower->watches.vigils.items[0];
    ARRAY_PUSH(&vigil->order.team, (Post){1, 200, bench->scenario.vehicles.items[1].cameras});
    ARRAY_PUSH(&bench->outcome.watches.items[0].stints, (Stint){1, 10, NAN, NAN});
    vigil->order.subject = (Subject){0, true, 20, 19.5, .position = {410, 905, 0}};
    vigil->rows_held = 3;
}

/// Takes a launched mission through three turns, to 21 s.
static inline void bench_fly(Bench *bench)
{
    Mission *mission = &bench->mission;
    Flight *flight = &bench->outcome.sorties.items[1].flight;
    ARRAY_PUSH(flight, (Sample){.time = 0, .position = {0, 900, 80}});
    bench->known.targets.count++;
    roster_add(mission);
    bench_record(bench, 5);

    // The first vehicle makes one visit, and gives the other target back.
    ARRAY_PUSH(flight, (Sample){.time = 0.1, .position = {1, 900, 80}, .speed = 10});
    ck_assert(roster_visit(mission, (Visit){0, 0, 19.25, .quality = 1}));
    roster_release(mission, 0, 1, "it's \"out of reach\"");
    ARRAY_PUSH(&mission->roster.bars, (Bar){0, 1});
    outcome_add_event(&bench->outcome, 19.25, "visit", 0, "it visits near")->target = 0;
    outcome_add_violation(&bench->outcome, "end", false, 1, NAN, "it holds short");
    bench_record(bench, 20);

    // The second has a proposal accepted, which it has yet to confirm.
    Proposal proposal = {9, mission->ledger.version, 22, .margin = 3, .plan.arrival = NAN};
    trajectory_assign(&proposal.plan.trajectory, &bench->members[1].plan.trajectory);
    MailArray mail = {0};
    ck_assert(ledger_propose(&mission->ledger, 1, &proposal, &mail).accepted);
    ARRAY_FREE(&mail);
    ARRAY_PUSH(&bench->tower.pending, (Pending){1, proposal});
    bench_see(bench);
    ck_assert(tower_sign(&bench->tower, &(Letter){{ROLE_AGENT, 1}, .session = UINT64_MAX, 40}));
    bench_record(bench, 21);
}

static inline void bench_close(Bench *bench)
{
    journal_close(bench->journal);
    tower_close(&bench->tower);
    mission_free(&bench->mission);
    outcome_free(&bench->outcome);
    scenario_free(&bench->scenario);
}
