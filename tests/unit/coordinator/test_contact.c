// What the coordinator makes of messages that come twice, late, or are wrong.
#include "coordinator/mission/dispatch.h"
#include "tests/support/suite.h"

#include <string.h>

#define VEHICLES 2
#define TARGETS 2

/// A mission in flight with no crew, in which each vehicle holds the target with its index.
typedef struct Desk {
    Vehicle vehicles[VEHICLES];
    Target targets[TARGETS];
    Member members[VEHICLES];
    Scenario scenario;
    Outcome outcome;
    Mission mission;
    Tower tower;
} Desk;

static void desk_open(Desk *desk)
{
    *desk = (Desk){.vehicles = {{.id = "a"}, {.id = "b"}},
                   .targets = {{.id = "s", .closes = INFINITY}, {.id = "t", .closes = INFINITY}},
                   .scenario = {.vehicles = {desk->vehicles, VEHICLES, VEHICLES},
                                .targets = {desk->targets, TARGETS, TARGETS}},
                   .outcome = outcome_create(VEHICLES, 0.1)};
    desk->mission = (Mission){.scenario = &desk->scenario,
                              .outcome = &desk->outcome,
                              .members = desk->members,
                              .launched = true,
                              .time = 50,
                              .tolerance = 1};
    for (int i = 0; i < VEHICLES; i++) {
        desk->members[i].finish = NAN;
        ARRAY_PUSH(&desk->members[i].task.errands, errand_for(&desk->scenario.targets, i));
        ARRAY_PUSH(&desk->mission.roster.records, (Record){.fate = FATE_HELD, .keeper = -1});
    }
    desk->tower = tower_open(&desk->mission);
}

static void desk_close(Desk *desk)
{
    tower_close(&desk->tower);
    for (int i = 0; i < VEHICLES; i++)
        ARRAY_FREE(&desk->members[i].task.errands);
    roster_free(&desk->mission.roster);
    outcome_free(&desk->outcome);
}

static void post(Desk *desk, Address sender, Message message)
{
    Error error;
    Letter letter = {.sender = sender, .message = message};
    ck_assert_msg(tower_dispatch(&desk->tower, &letter, &error), "%s", error.message);
}

static void report(Desk *desk, int vehicle, ReportKind kind, int target, int number)
{
    post(desk, (Address){ROLE_AGENT, vehicle},
         (Message){MESSAGE_REPORT, .report = {kind, 40, target, "why", .number = number}});
}

static int count_events(const Desk *desk, const char *kind)
{
    int count = 0;
    ARRAY_EACH (const Event, event, &desk->outcome.events)
        count += strcmp(event->kind, kind) == 0;
    return count;
}

START_TEST(reports_take_effect_once_and_in_order)
{
    Desk desk;
    desk_open(&desk);
    report(&desk, 0, REPORT_FINISHED, -1, 2);
    ck_assert(isnan(desk.members[0].finish));
    for (int round = 0; round < 2; round++) {
        report(&desk, 0, REPORT_VISITED, 0, 1);
        report(&desk, 0, REPORT_FINISHED, -1, 2);
    }
    ck_assert_double_eq(desk.members[0].finish, 40);
    ck_assert_int_eq(desk.members[0].contact.reports, 2);
    ck_assert_int_eq(count_events(&desk, "visit"), 1);
    desk_close(&desk);
}
END_TEST

START_TEST(a_visit_counts_for_whoever_reports_it_first)
{
    Desk desk;
    desk_open(&desk);
    report(&desk, 0, REPORT_VISITED, 1, 1);
    const MailArray *mail = &desk.mission.roster.mail;
    ck_assert_int_eq(mail->count, 1);
    ck_assert_int_eq(mail->items[0].vehicle, 1);
    ck_assert_int_eq(mail->items[0].message.kind, MESSAGE_WITHDRAWAL);

    report(&desk, 1, REPORT_VISITED, 1, 1);
    ck_assert_int_eq(desk.mission.roster.visits.count, 1);
    ck_assert_int_eq(desk.mission.roster.visits.items[0].vehicle, 0);
    desk_close(&desk);
}
END_TEST

START_TEST(a_lost_vehicle_is_credited_only_with_what_it_did_before)
{
    Desk desk;
    desk_open(&desk);
    for (int vehicle = 0; vehicle < VEHICLES; vehicle++) {
        desk.members[vehicle].lost = true;
        desk.members[vehicle].finish = vehicle == 0 ? 39 : 41;
        report(&desk, vehicle, REPORT_VISITED, vehicle, 1);
    }
    ck_assert_int_eq(desk.mission.roster.visits.count, 1);
    ck_assert_int_eq(desk.mission.roster.visits.items[0].vehicle, 1);
    desk_close(&desk);
}
END_TEST

START_TEST(a_visit_that_followed_one_never_reported_does_not_count)
{
    Desk desk;
    desk_open(&desk);
    int first = 0;
    desk.targets[1].after = (IntArray){&first, 1, 1};
    report(&desk, 1, REPORT_VISITED, 1, 1);
    roster_close(&desk.mission, "the flight ended");
    ck_assert_int_eq(desk.outcome.visits.count, 0);
    ck_assert_int_eq(desk.outcome.skips.count, 2);
    desk_close(&desk);
}
END_TEST

START_TEST(wrong_messages_are_refused_with_an_event)
{
    Desk desk;
    desk_open(&desk);
    Address agent = {ROLE_AGENT, 0}, perception = {ROLE_PERCEPTION, 0};
    TrackReport track = {.vehicle = 1};
    Visit visit = {.target = TARGETS};
    report(&desk, 0, REPORT_VISITED, TARGETS, 0);
    report(&desk, 0, REPORT_MISSED, -1, 0);
    report(&desk, 0, REPORT_TAKEN, -1, 0);
    post(&desk, agent, (Message){MESSAGE_REPORT, .report = {REPORT_FINISHED, .time = 1e9}});
    post(&desk, agent, (Message){MESSAGE_PROPOSAL, .proposal.plan.visits = {&visit, 1, 1}});
    post(&desk, agent, (Message){MESSAGE_SAMPLES, .samples.vehicle = 1});
    post(&desk, agent, (Message){MESSAGE_INCIDENT, .incident = {INCIDENT_LOSE, .vehicle = 1}});
    post(&desk, perception, (Message){MESSAGE_TRACK_REPORTS, .track_reports = {&track, 1, 1}});
    post(&desk, perception, (Message){.kind = MESSAGE_SUBJECT});
    post(&desk, perception, (Message){.kind = MESSAGE_STOP});
    ck_assert_int_eq(count_events(&desk, "bad_message"), 10);
    ck_assert_int_eq(desk.outcome.events.count, 10);
    ck_assert(!desk.members[1].lost && isnan(desk.members[0].finish));

    // No vehicle can flood the log.
    for (int i = 0; i < 1000; i++)
        post(&desk, agent, (Message){.kind = MESSAGE_STOP});
    ck_assert_int_lt(desk.outcome.events.count, 100);
    desk_close(&desk);
}
END_TEST

SUITE("contact", reports_take_effect_once_and_in_order, a_visit_counts_for_whoever_reports_it_first,
      a_lost_vehicle_is_credited_only_with_what_it_did_before,
      a_visit_that_followed_one_never_reported_does_not_count,
      wrong_messages_are_refused_with_an_event)
