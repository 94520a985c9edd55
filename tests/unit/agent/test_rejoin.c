// An agent whose whole computer restarts in flight, so that it has no note.
#include "agent/contact/rejoin.h"
#include "closed_loop.h"

#include <string.h>

static const Truth CALM = {0};

// The briefing for a flight of 60 s, with a target after 45 s.
static Briefing errand(void)
{
    Briefing briefing = {
        .vehicle = {.start = {.pose.position = {0, 0, 80}, .speed = NAN},
                    .end = {true, {{1200, 0, 80}, NAN, 0}, NAN, INFINITY, ENDING_HOLD},
                    .performance = {15, 20, 25, 40, 0.26, .acceleration = 2},
                    .endurance = INFINITY,
                    .planner = text_copy("auto")},
        .conditions.position_sigma = 0.5,
        .world = world_empty(),
    };
    ARRAY_PUSH(
        &briefing.targets,
        (Target){.id = text_copy("t"), .position = {900, 0, 0}, .radius = 20, .closes = INFINITY});
    return briefing;
}

// Replaces the agent after 10 s of flight. Returns the recap that the coordinator would send.
static Recap reboot(Sky *sky, Port *port)
{
    sky_fly(sky, 10);
    Pilot *pilot = &port->pilot;
    Recap recap = {.version = 1, .task = pilot->progress.task, .proposed = 7};
    ARRAY_PUSH(&recap.flown,
               (Flown){pilot->claim.serial, pilot->claim.margin, pilot->claim.flying});
    pilot->progress.task = (Task){0};
    pilot->claim.flying = (Plan){0};
    pilot_free(pilot);

    Briefing briefing = errand();
    world_index(&briefing.world);
    tell(port, (Message){MESSAGE_BRIEFING, .briefing = briefing});
    tell(port, (Message){.kind = MESSAGE_LAUNCH});
    Error error;
    ck_assert(rejoin_greet(pilot, port, &error));
    return recap;
}

static void assert_finishes(Sky *sky, const Port *port)
{
    sky_fly(sky, 150);
    ck_assert_int_eq(port->reports[REPORT_VISITED], 1);
    ck_assert_int_eq(port->reports[REPORT_MISSED], 0);
    ck_assert_int_eq(port->reports[REPORT_ARRIVED], 1);
    ck_assert_int_eq(port->reports[REPORT_FINISHED], 1);
}

START_TEST(it_carries_on_with_the_plan_in_a_prompt_recap)
{
    Sky sky = {0};
    Port *port = sky_add(&sky, errand(), &CALM);
    Recap recap = reboot(&sky, port);
    sky_fly(&sky, 10.5);
    tell(port, (Message){MESSAGE_RECAP, .recap = recap});
    assert_finishes(&sky, port);
    ck_assert_int_eq(port->emergencies, 0);
    ck_assert_int_eq(port->pilot.claim.proposal.serial, 7);
    sky_free(&sky);
}
END_TEST

START_TEST(it_holds_until_a_late_recap_and_uses_no_old_serial)
{
    Sky sky = {0};
    Port *port = sky_add(&sky, errand(), &CALM);
    Recap recap = reboot(&sky, port);
    sky_fly(&sky, 50);
    ck_assert_int_eq(port->emergencies, 1);
    ck_assert_int_gt(port->pilot.claim.serial, recap.proposed);
    ck_assert_double_lt(whereabouts(port).x, 600);
    tell(port, (Message){MESSAGE_RECAP, .recap = recap});
    assert_finishes(&sky, port);
    sky_free(&sky);
}
END_TEST

START_TEST(it_does_not_wait_for_ever_for_a_link_that_is_too_slow)
{
    // The ledger has its hold, and it is still heard, so nobody else would end the wait.
    Sky sky = {0};
    Port *port = sky_add(&sky, errand(), &CALM);
    Recap recap = reboot(&sky, port);
    sky_fly(&sky, 50);
    port->delay = 8;
    tell(port, (Message){MESSAGE_RECAP, .recap = recap});
    sky_fly(&sky, 500);
    ck_assert_int_eq(port->reports[REPORT_FINISHED], 0);
    sky_fly(&sky, 900);
    ck_assert_int_eq(port->reports[REPORT_MISSED], 1);
    ck_assert_int_eq(port->reports[REPORT_STUCK], 1);
    ck_assert_ptr_nonnull(strstr(port->pilot.recovery.reason.message, "too slow"));
    ck_assert_int_eq(port->reports[REPORT_FINISHED], 1);
    sky_free(&sky);
}
END_TEST

START_TEST(a_plan_that_took_too_long_is_dropped_and_the_next_gets_more_time)
{
    Sky sky = {0};
    Port *port = sky_add(&sky, errand(), &CALM);
    sky_fly(&sky, 10);
    port->lateness = 1.5;
    port->shift.y = 60;
    sky_fly(&sky, 20);
    ck_assert_double_gt(link_planning(&port->pilot.link), 1);
    assert_finishes(&sky, port);
    sky_free(&sky);
}
END_TEST

SUITE("rejoin", it_carries_on_with_the_plan_in_a_prompt_recap,
      it_holds_until_a_late_recap_and_uses_no_old_serial,
      it_does_not_wait_for_ever_for_a_link_that_is_too_slow,
      a_plan_that_took_too_long_is_dropped_and_the_next_gets_more_time)
