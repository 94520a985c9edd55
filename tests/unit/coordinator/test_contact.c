// What the coordinator makes of messages that come twice, late, or are wrong.
#include "coordinator/mission/contact/claims.h"
#include "coordinator/mission/dispatch.h"
#include "core/base/clock.h"
#include "tests/support/suite.h"

#include <string.h>

#define VEHICLES 2
#define TARGETS 2

/// A mission in flight with no crew, in which each vehicle holds the target with its index.
typedef struct Stage {
    Vehicle vehicles[VEHICLES];
    Target targets[TARGETS];
    Member members[VEHICLES];
    Scenario scenario;
    Outcome outcome;
    Mission mission;
    Tower tower;
} Stage;

static void stage_open(Stage *stage)
{
    *stage = (Stage){.vehicles = {{.id = "a"}, {.id = "b"}},
                     .targets = {{.id = "s", .closes = INFINITY}, {.id = "t", .closes = INFINITY}},
                     .scenario = {.vehicles = {stage->vehicles, VEHICLES, VEHICLES},
                                  .targets = {stage->targets, TARGETS, TARGETS}},
                     .outcome = outcome_create(VEHICLES, 0.1)};
    stage->mission = (Mission){.scenario = &stage->scenario,
                               .outcome = &stage->outcome,
                               .members = stage->members,
                               .launched = true,
                               .time = 50,
                               .tolerance = 1};
    for (int i = 0; i < VEHICLES; i++) {
        stage->members[i].finish = NAN;
        ARRAY_PUSH(&stage->members[i].task.errands, errand_for(&stage->scenario.targets, i));
        ARRAY_PUSH(&stage->mission.roster.records, (Record){.fate = FATE_HELD, .keeper = -1});
    }
    stage->tower = tower_open(&stage->mission);
}

static void stage_close(Stage *stage)
{
    tower_close(&stage->tower);
    for (int i = 0; i < VEHICLES; i++)
        ARRAY_FREE(&stage->members[i].task.errands);
    roster_free(&stage->mission.roster);
    outcome_free(&stage->outcome);
}

static void post(Stage *stage, Address sender, Message message)
{
    Error error;
    Letter letter = {.sender = sender, .message = message};
    ck_assert_msg(tower_dispatch(&stage->tower, &letter, &error), "%s", error.message);
}

static void report(Stage *stage, int vehicle, ReportKind kind, int target, int number)
{
    post(stage, (Address){ROLE_AGENT, vehicle},
         (Message){MESSAGE_REPORT, .report = {kind, 40, target, "why", .number = number}});
}

static int count_events(const Stage *stage, const char *kind)
{
    int count = 0;
    ARRAY_EACH (const Event, event, &stage->outcome.events)
        count += strcmp(event->kind, kind) == 0;
    return count;
}

START_TEST(reports_take_effect_once_and_in_order)
{
    Stage stage;
    stage_open(&stage);
    report(&stage, 0, REPORT_FINISHED, -1, 2);
    ck_assert(isnan(stage.members[0].finish));
    for (int round = 0; round < 2; round++) {
        report(&stage, 0, REPORT_VISITED, 0, 1);
        report(&stage, 0, REPORT_FINISHED, -1, 2);
    }
    ck_assert_double_eq(stage.members[0].finish, 40);
    ck_assert_int_eq(stage.members[0].contact.reports, 2);
    ck_assert_int_eq(count_events(&stage, "visit"), 1);
    stage_close(&stage);
}
END_TEST

START_TEST(a_visit_counts_for_whoever_reports_it_first)
{
    Stage stage;
    stage_open(&stage);
    report(&stage, 0, REPORT_VISITED, 1, 1);
    const MailArray *mail = &stage.mission.roster.mail;
    ck_assert_int_eq(mail->count, 1);
    ck_assert_int_eq(mail->items[0].vehicle, 1);
    ck_assert_int_eq(mail->items[0].message.kind, MESSAGE_WITHDRAWAL);

    report(&stage, 1, REPORT_VISITED, 1, 1);
    ck_assert_int_eq(stage.mission.roster.visits.count, 1);
    ck_assert_int_eq(stage.mission.roster.visits.items[0].vehicle, 0);
    stage_close(&stage);
}
END_TEST

START_TEST(a_lost_vehicle_is_credited_only_with_what_it_did_before)
{
    Stage stage;
    stage_open(&stage);
    for (int vehicle = 0; vehicle < VEHICLES; vehicle++) {
        stage.members[vehicle].lost = true;
        stage.members[vehicle].finish = vehicle == 0 ? 39 : 41;
        report(&stage, vehicle, REPORT_VISITED, vehicle, 1);
    }
    ck_assert_int_eq(stage.mission.roster.visits.count, 1);
    ck_assert_int_eq(stage.mission.roster.visits.items[0].vehicle, 1);
    stage_close(&stage);
}
END_TEST

START_TEST(a_visit_that_followed_one_never_reported_does_not_count)
{
    Stage stage;
    stage_open(&stage);
    int first = 0;
    stage.targets[1].after = (IntArray){&first, 1, 1};
    report(&stage, 1, REPORT_VISITED, 1, 1);
    roster_close(&stage.mission, "the flight ended");
    ck_assert_int_eq(stage.outcome.visits.count, 0);
    ck_assert_int_eq(stage.outcome.skips.count, 2);
    stage_close(&stage);
}
END_TEST

START_TEST(wrong_messages_are_refused_with_an_event)
{
    Stage stage;
    stage_open(&stage);
    Address agent = {ROLE_AGENT, 0}, perception = {ROLE_PERCEPTION, 0};
    TrackReport track = {.vehicle = 1};
    Visit visit = {.target = TARGETS};
    report(&stage, 0, REPORT_VISITED, TARGETS, 0);
    report(&stage, 0, REPORT_MISSED, -1, 0);
    report(&stage, 0, REPORT_TAKEN, -1, 0);
    post(&stage, agent, (Message){MESSAGE_REPORT, .report = {REPORT_FINISHED, .time = 1e9}});
    post(&stage, agent, (Message){MESSAGE_PROPOSAL, .proposal.plan.visits = {&visit, 1, 1}});
    post(&stage, agent, (Message){MESSAGE_SAMPLES, .samples.vehicle = 1});
    post(&stage, agent, (Message){MESSAGE_INCIDENT, .incident = {INCIDENT_LOSE, .vehicle = 1}});
    post(&stage, perception, (Message){MESSAGE_TRACK_REPORTS, .track_reports = {&track, 1, 1}});
    post(&stage, perception, (Message){.kind = MESSAGE_SUBJECT});
    post(&stage, perception, (Message){.kind = MESSAGE_STOP});
    ck_assert_int_eq(count_events(&stage, "bad_message"), 10);
    ck_assert_int_eq(stage.outcome.events.count, 10);
    ck_assert(!stage.members[1].lost && isnan(stage.members[0].finish));

    // No vehicle can flood the log.
    for (int i = 0; i < 1000; i++)
        post(&stage, agent, (Message){.kind = MESSAGE_STOP});
    ck_assert_int_lt(stage.outcome.events.count, 100);
    stage_close(&stage);
}
END_TEST

START_TEST(a_real_vehicle_is_heard_while_the_turns_lag_behind_the_clock)
{
    // The turn is that of 50 s, and is taken at 100 s.
    Stage stage;
    stage_open(&stage);
    Venue venue = {0};
    ck_assert(board_create((Census){VEHICLES, TARGETS}, &venue.board, NULL));
    venue.board.header->epoch = clock_steady() - 100;
    stage.mission.venue = &venue;
    stage.vehicles[0].real = true;

    Address agent = {ROLE_AGENT, 0};
    post(&stage, agent, (Message){MESSAGE_REPORT, .report = {REPORT_FINISHED, 99, .number = 1}});
    post(&stage, agent, (Message){MESSAGE_REPORT, .report = {REPORT_FINISHED, 1e6, .number = 2}});
    ck_assert_double_eq(stage.members[0].finish, 99);
    ck_assert_int_eq(count_events(&stage, "bad_message"), 1);
    stage_close(&stage);
    board_close(&venue.board);
}
END_TEST

START_TEST(a_plan_may_leave_out_only_known_targets)
{
    Stage stage;
    stage_open(&stage);
    Skip skip = {TARGETS - 1, "why"};
    ck_assert(claims_are_known(&stage.mission, &(Plan){.skips = {&skip, 1, 1}}));
    skip.target = TARGETS;
    ck_assert(!claims_are_known(&stage.mission, &(Plan){.skips = {&skip, 1, 1}}));
    stage_close(&stage);
}
END_TEST

static Plan straight_plan(void)
{
    Plan plan = {0};
    trajectory_add_waypoint(&plan.trajectory, 50, (Vec3){0, 0, 80});
    trajectory_add_waypoint(&plan.trajectory, 60, (Vec3){100, 0, 80});
    return plan;
}

static void propose(Stage *stage, int serial, bool emergency)
{
    Proposal proposal = {serial, .emergency = emergency, .plan = straight_plan()};
    Letter letter = {.sender = {ROLE_AGENT, 0},
                     .message = {MESSAGE_PROPOSAL, .proposal = proposal}};
    ck_assert(tower_dispatch(&stage->tower, &letter, NULL));
    message_free(&letter.message);
}

START_TEST(proposals_that_are_never_confirmed_do_not_pile_up)
{
    Stage stage;
    stage_open(&stage);
    Ledger *ledger = &stage.mission.ledger;
    *ledger = ledger_create((Separation){0}, VEHICLES);
    stage.members[0].plan = straight_plan();
    for (int serial = 1; serial < 1000; serial++)
        propose(&stage, serial, false);
    ck_assert_int_lt(ledger->reservations.count, 100);

    // An emergency is being flown, so it is entered all the same.
    propose(&stage, 1000, true);
    ck_assert_int_eq(ledger->reservations.count, 1);
    ck_assert_int_eq(ledger->reservations.items[0].serial, 1000);
    plan_free(&stage.members[0].plan);
    ledger_free(ledger);
    stage_close(&stage);
}
END_TEST

SUITE("contact", reports_take_effect_once_and_in_order, a_visit_counts_for_whoever_reports_it_first,
      a_lost_vehicle_is_credited_only_with_what_it_did_before,
      a_visit_that_followed_one_never_reported_does_not_count,
      wrong_messages_are_refused_with_an_event,
      a_real_vehicle_is_heard_while_the_turns_lag_behind_the_clock,
      a_plan_may_leave_out_only_known_targets, proposals_that_are_never_confirmed_do_not_pile_up)
