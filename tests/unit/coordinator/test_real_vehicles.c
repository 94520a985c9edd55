// Real vehicles on the ground's side: their scenario, the wait for them, their rows and their
// result.
#include "coordinator/inspect/inspect.h"
#include "coordinator/mission/live/logs.h"
#include "coordinator/mission/live/readiness.h"
#include "coordinator/results/formats.h"
#include "coordinator/results/results.h"
#include "tests/support/draft.h"
#include "tests/support/suite.h"

#define ORIGIN "origin: {lat: 47, lon: 8, alt: 400}\n"
#define ROTOR "speed: {min: 0, max: 10}, turn_radius: 0"
#define REAL(keys) "vehicles:\n- {id: r, real: true, " ROTOR ", " keys "}\n"
#define START "start: {position: [0, 0, 50]}"
#define PAIR                                                                                       \
    ORIGIN "airspace: {floor: 20}\n" REAL(START) "- {id: s, " ROTOR                                \
                                                 ", start: {position: [50, 0, 50]}}\n"

static bool load(const char *text, Scenario *scenario, Error *error)
{
    Draft draft = {0};
    bool good = scenario_load(draft_write(&draft, "real.yaml", text), NULL, scenario, error);
    draft_remove(&draft);
    return good;
}

// A mission of a real vehicle and a simulated one, before its launch.
typedef struct Rig {
    Scenario scenario;
    Outcome outcome;
    Venue venue;
    Envelope envelopes[2];
    Member members[2];
    Mission mission;
} Rig;

static void rig_open(Rig *rig, double step)
{
    Error error;
    *rig = (Rig){.outcome = outcome_create(2, step)};
    ck_assert_msg(load(PAIR, &rig->scenario, &error), "%s", error.message);
    ck_assert(board_create((Census){.vehicles = 2}, &rig->venue.board, &error));
    rig->outcome.flown = true;
    rig->mission = (Mission){.scenario = &rig->scenario,
                             .venue = &rig->venue,
                             .outcome = &rig->outcome,
                             .envelopes = rig->envelopes,
                             .members = rig->members,
                             .time = 30};
}

static void rig_close(Rig *rig)
{
    board_close(&rig->venue.board);
    outcome_free(&rig->outcome);
    scenario_free(&rig->scenario);
}

START_TEST(what_a_real_vehicle_cannot_do_is_refused)
{
    static const char *const CASES[][2] = {
        {REAL(START), "'origin'"},
        {ORIGIN REAL("start: {position: [0, 0, 50], time: 5}"), "in the air at the launch"},
        {ORIGIN REAL(START ", end: {position: [90, 0, 50], then: exit}"), "cannot vanish"},
        {ORIGIN REAL(START ", camera: {tilt: 9}, detector: 'ipc://eye'"), "on board"},
        {ORIGIN REAL(START ", uncertainty: {position: 0}"), "position"},
        {ORIGIN REAL(START) "simulation: {model: kinematic}\n", "expected airframe"},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Scenario scenario;
        Error error;
        ck_assert(!load(CASES[i][0], &scenario, &error));
        assert_says(error.message, CASES[i][1]);
    }
}

START_TEST(its_conditions_owe_nothing_to_the_simulation)
{
    Scenario scenario;
    Error error;
    ck_assert(
        load(ORIGIN REAL(START ", uncertainty: {wind: 3}") "- {id: s, " ROTOR ", " START "}\n"
                                                           "simulation: {noise: {position: 9}, "
                                                           "wind: {velocity: [1, 0, 0]}}\n",
             &scenario, &error));
    Conditions real = scenario_vehicle_conditions(&scenario, 0, true);
    Conditions simulated = scenario_vehicle_conditions(&scenario, 1, true);
    ck_assert_double_eq(real.wind_error, 3);
    ck_assert_double_eq(real.position_sigma, 1.5);
    ck_assert_double_gt(real.gust, 0);
    ck_assert_double_eq(simulated.wind_error, 1);
    ck_assert_double_eq(simulated.position_sigma, 9);
    ck_assert(scenario_vehicle_conditions(&scenario, 0, false).exact);
    scenario_free(&scenario);
}

START_TEST(the_launch_waits_for_each_thing_in_turn)
{
    static const struct {
        double heard; // s, where it is now 100
        Telemetry telemetry;
        const char *awaited;
    } CASES[] = {
        {0, {.aloft = true, .position = {0, 0, 50}}, "waiting for r to be heard"},
        {90, {.aloft = true, .position = {0, 0, 50}}, "be heard"},
        {99, {.aloft = true, .authority = AUTHORITY_PILOT}, "handed over"},
        {99, {.position = {0, 0, 50}}, "in the air"},
        {99, {.aloft = true, .position = {-40, 0, 50}}, "within 30 m of its start"},
        {99, {.aloft = true, .position = {0, 0, 450}}, "descend"},
        {99, {.aloft = true, .position = {25, 0, 50}}, "be clear of s"},
        {99, {.aloft = true, .position = {-25, 0, 55}}, NULL},
    };
    Rig rig;
    rig_open(&rig, TICK);
    Berth *berth = rig.venue.board.header->berths;
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        berth->heard = CASES[i].heard;
        slot_write(&berth->telemetry, &CASES[i].telemetry, sizeof(Telemetry));
        char *hindrance = readiness_hindrance(&rig.mission, 100);
        ck_assert_int_eq(hindrance != NULL, CASES[i].awaited != NULL);
        if (hindrance)
            assert_says(hindrance, CASES[i].awaited);
        free(hindrance);
    }
    rig_close(&rig);
}

// Where the real vehicle is: it starts off its mark, and sinks through the floor at 15 s.
static Vec3 sinking(double time)
{
    return (Vec3){-10 - 3 * time, 0, 50 - 2 * time};
}

// Reports the real vehicle's rows between two ticks.
static void send_rows(Rig *rig, int first, int last, Authority authority)
{
    Samples samples = {0};
    for (int tick = first; tick <= last; tick++)
        ARRAY_PUSH(&samples.flight,
                   (Sample){tick * TICK, sinking(tick * TICK), .authority = authority});
    ck_assert(logs_add(&rig->mission, 0, &samples, NULL));
    ARRAY_FREE(&samples.flight);
}

// Ends a flight whose work was done at 20 s, and which went on until 24 s.
static void finish(Rig *rig)
{
    double spacing = outcome_spacing(&rig->outcome);
    for (int row = 0; row * spacing <= 24; row++)
        ARRAY_PUSH(&rig->outcome.sorties.items[1].flight,
                   (Sample){row * spacing, .position = {50, 0, 50}});
    rig->outcome.duration = 24;
    logs_close(&rig->mission, 20);
}

START_TEST(rows_come_out_on_the_grid_from_zero_whatever_came_in)
{
    Rig rig;
    rig_open(&rig, 0.04);
    send_rows(&rig, 3, 60, AUTHORITY_AGENT);
    send_rows(&rig, 40, 80, AUTHORITY_AGENT);
    send_rows(&rig, 5000, 5001, AUTHORITY_AGENT);
    ck_assert_double_gt(logs_end_time(&rig.mission, 20), 24);
    send_rows(&rig, 120, 203, AUTHORITY_AGENT);
    ck_assert_double_eq(logs_end_time(&rig.mission, 20), 20);
    ck_assert(!logs_add(&rig.mission, 0, &(Samples){.vehicle = 1}, NULL));
    ck_assert(!logs_add(&rig.mission, 1, &(Samples){.vehicle = 1}, NULL));
    finish(&rig);

    const Flight *flight = &rig.outcome.sorties.items[0].flight;
    ck_assert_int_eq(flight->count, 501);
    ck_assert_int_eq(rig.outcome.sorties.items[1].flight.count, 501);
    for (int row = 0; row < flight->count; row++) {
        ck_assert_double_eq_tol(flight->items[row].time, 0.04 * row, 1e-9);
        assert_near(flight->items[row].position, sinking(0.04 * row), 1e-6);
        ck_assert_int_eq(flight->items[row].authority == AUTHORITY_STALE, row > 200 && row < 300);
    }
    rig_close(&rig);
}

START_TEST(a_vehicle_that_hears_of_the_launch_late_was_on_its_loiter)
{
    // Clockwise, and first recorded at 2 s.
    const double radius = 80, speed = 20, rate = -speed / radius;
    Flight truth = {0};
    for (int tick = 0; tick <= 240; tick++) {
        double angle = rate * tick * TICK;
        ARRAY_PUSH(&truth, (Sample){tick * TICK,
                                    {radius * cos(angle), radius * sin(angle), 50},
                                    {.roll = atan(speed * speed / radius / GRAVITY)},
                                    speed,
                                    AUTHORITY_AGENT});
    }
    Rig rig;
    rig_open(&rig, TICK);
    Samples late = {.flight = {truth.items + 20, truth.count - 20, 0}};
    ck_assert(logs_add(&rig.mission, 0, &late, NULL));
    finish(&rig);

    // A straight line would be 10 m out.
    const Sample *rows = rig.outcome.sorties.items[0].flight.items;
    for (int row = 0; row < 20; row++) {
        assert_near(rows[row].position, truth.items[row].position, 0.6);
        ck_assert_int_eq(rows[row].authority, AUTHORITY_STALE);
    }
    ARRAY_FREE(&truth);
    rig_close(&rig);
}

START_TEST(rows_that_never_come_are_said_to_be_missing)
{
    Rig rig;
    rig_open(&rig, TICK);
    send_rows(&rig, 0, 100, AUTHORITY_AGENT);
    finish(&rig);
    inspect_outcome(&rig.scenario, &rig.outcome);
    ck_assert_str_eq(rig.outcome.events.items[0].kind, "unrecorded");
    ck_assert_int_eq(rig.outcome.violations.count, 1);
    ck_assert_str_eq(rig.outcome.violations.items[0].rule, "rows");
    rig_close(&rig);
}

START_TEST(only_the_agent_is_held_to_the_floor_and_nobody_to_the_start)
{
    static const char *const FILES[] = {SUMMARY_FILE, TRAJECTORIES_FILE, TRACKS_FILE, EVENTS_FILE,
                                        REPORT_FILE};
    for (Authority authority = AUTHORITY_AGENT; authority <= AUTHORITY_PILOT; authority++) {
        Rig rig;
        rig_open(&rig, TICK);
        send_rows(&rig, 0, 100, AUTHORITY_AGENT);
        send_rows(&rig, 101, 200, authority);
        finish(&rig);

        // The result is judged as `skein check` does, from its files.
        Draft draft = {0};
        draft_write(&draft, "scenario.yaml", PAIR);
        Outcome read;
        Error error;
        ck_assert_msg(results_write(&rig.scenario, &rig.outcome, draft.folder, &error), "%s",
                      error.message);
        ck_assert_msg(results_read(&rig.scenario, draft.folder, &read, &error), "%s",
                      error.message);
        inspect_outcome(&rig.scenario, &read);
        ck_assert_int_eq(read.violations.count, authority == AUTHORITY_AGENT);
        if (read.violations.count > 0)
            ck_assert_str_eq(read.violations.items[0].rule, "floor");
        outcome_free(&read);
        for (int i = 0; i < COUNT_OF(FILES); i++)
            draft_write(&draft, FILES[i], "");
        draft_remove(&draft);
        rig_close(&rig);
    }
}

SUITE("real vehicles", what_a_real_vehicle_cannot_do_is_refused,
      its_conditions_owe_nothing_to_the_simulation, the_launch_waits_for_each_thing_in_turn,
      rows_come_out_on_the_grid_from_zero_whatever_came_in,
      a_vehicle_that_hears_of_the_launch_late_was_on_its_loiter,
      rows_that_never_come_are_said_to_be_missing,
      only_the_agent_is_held_to_the_floor_and_nobody_to_the_start)
