// Vehicles that leave their plans, flown in closed loop.
#include "closed_loop.h"
#include "core/base/angle.h"

#define HEIGHT 80.0 // m, of every start and end

static const Performance KINDS[] = {
    {.slowest = 14,
     .cruise = 18,
     .fastest = 24,
     .turn_radius = 40,
     .climb_angle = 0.26,
     .acceleration = 2},
    {.cruise = 10, .fastest = 15, .climb_angle = PI / 2, .acceleration = 3},
};

static const Truth BREEZE = {.gust = 0.5, .position_sigma = 0.5, .drift = 30};

// The briefing for a flight of 80 s along the x axis, by way of a target, in a breeze.
static Briefing crossing(int kind, bool real)
{
    double length = 80 * KINDS[kind].cruise;
    Briefing briefing = {
        .seed = 1,
        .vehicle = {.start = {.pose.position = {0, 0, HEIGHT}, .speed = NAN},
                    .end = {true, {{length, 0, HEIGHT}, NAN, 0}, NAN, INFINITY, ENDING_HOLD},
                    .performance = KINDS[kind],
                    .endurance = INFINITY,
                    .planner = text_copy("auto"),
                    .real = real},
        .conditions = {.gust = BREEZE.gust, .position_sigma = 0.5, .drift = 30},
        .time_tolerance = 1,
        .world = world_empty(),
    };
    briefing.world.airspace.floor = 30;
    briefing.world.airspace.ceiling = 150;
    ARRAY_PUSH(&briefing.targets, (Target){.id = text_copy("target"),
                                           .position = {0.7 * length, 0, 0},
                                           .radius = 40,
                                           .value = 1,
                                           .closes = INFINITY});
    return briefing;
}

// What a pilot commands to fly on, turning left with an acceleration.
static Command stick(const Port *port, double leftward)
{
    Vec2 left = vec2_left(vec2_unit(vec3_xy(port->telemetry.velocity)));
    return (Command){.bank = -atan(leftward / GRAVITY),
                     .airspeed = port->pilot.envelope.cruise,
                     .thrust = vec3_at(vec2_scale(left, leftward / 2), 0)};
}

// How far a vehicle truly is outside the tube that it has reserved; negative within it.
static double overstep(const Port *port)
{
    const Claim *claim = &port->pilot.claim;
    Motion plan = trajectory_motion(&claim->flying.trajectory, port->telemetry.time);
    return vec3_distance(whereabouts(port), plan.pose.position) - claim->margin;
}

static void fly_in_tube(Sky *sky, const Port *port, double until)
{
    while (sky->tick * TICK < until - TICK / 2) {
        sky_fly(sky, (sky->tick + 1) * TICK);
        ck_assert_msg(overstep(port) <= 0, "%.2f m out at %.1f s", overstep(port),
                      port->telemetry.time);
    }
}

static void assert_done(const Port *port)
{
    ck_assert_int_eq(port->reports[REPORT_VISITED], 1);
    ck_assert_int_eq(port->reports[REPORT_MISSED], 0);
    ck_assert_int_eq(port->reports[REPORT_ARRIVED], 1);
}

START_TEST(gusts_that_were_allowed_for_change_nothing)
{
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++) {
        Sky sky = {0};
        Port *port = sky_add(&sky, crossing(kind, false), &BREEZE);
        fly_in_tube(&sky, port, 150);
        assert_done(port);
        ck_assert_int_eq(port->pilot.claim.serial, 1);
        ck_assert_int_eq(port->reports[REPORT_STRAYED], 0);
        sky_free(&sky);
    }
}

START_TEST(a_brief_small_excursion_is_reported_and_ridden_out)
{
    Sky sky = {0};
    Port *port = sky_add(&sky, crossing(1, true), &(Truth){0});
    sky_fly(&sky, 20);
    port->shift.y = 1.1 * port->pilot.claim.margin;
    sky_fly(&sky, 120);
    assert_done(port);
    ck_assert_int_eq(port->reports[REPORT_STRAYED], 1);
    ck_assert_int_eq(port->emergencies, 0);
    sky_free(&sky);
}

START_TEST(a_shoved_vehicle_claims_where_it_is_and_keeps_its_time)
{
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++) {
        Sky sky = {0};
        Briefing briefing = crossing(kind, true);
        briefing.vehicle.end.at = 90;
        Port *port = sky_add(&sky, briefing, &BREEZE);
        sky_fly(&sky, 20);
        port->shift = (Vec3){-10, 40, 5};
        fly_in_tube(&sky, port, 90);
        assert_near(whereabouts(port), briefing.vehicle.end.pose.position, 10);
        fly_in_tube(&sky, port, 120);
        assert_done(port);
        ck_assert_int_eq(port->emergencies, 1);
        sky_free(&sky);
    }
}

START_TEST(a_vehicle_shoved_below_the_floor_and_near_a_mast_gets_clear)
{
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++) {
        Sky sky = {0};
        Briefing briefing = crossing(kind, true);
        Vec2 mast = {20 * KINDS[kind].cruise, 200};
        ARRAY_PUSH(&briefing.world.obstacles, obstacle_cylinder("mast", mast, 20, 0, 200));
        Port *port = sky_add(&sky, briefing, &BREEZE);
        sky_fly(&sky, 20);
        port->shift = vec3_sub((Vec3){mast.x - 5, mast.y - 27, 20}, whereabouts(port));
        while (sky.tick < 1800) {
            fly_in_tube(&sky, port, (sky.tick + 1) * TICK);
            ck_assert_double_gt(vec2_distance(vec3_xy(whereabouts(port)), mast), 23);
        }
        assert_done(port);
        ck_assert_double_gt(whereabouts(port).z, 30);
        ck_assert_int_le(port->emergencies, 2);
        sky_free(&sky);
    }
}

START_TEST(weather_beyond_the_forecast_brings_no_storm_of_emergencies)
{
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++) {
        Sky sky = {0};
        Truth gale = {.wind = {-7, 3, 0}, .gust = 1.5, .position_sigma = 0.5, .drift = 30};
        Port *port = sky_add(&sky, crossing(kind, false), &gale);
        sky_fly(&sky, 400);
        assert_done(port);
        ck_assert_int_ge(port->emergencies, 1);
        ck_assert_int_le(port->emergencies, 6);
        sky_free(&sky);
    }
}

START_TEST(a_real_aeroplane_joins_from_any_point_of_its_loiter)
{
    for (int eighth = 0; eighth < 8; eighth++) {
        Sky sky = {0};
        Port *port = sky_add(&sky, crossing(0, true), &BREEZE);
        Trajectory *loiter = &port->reserved.trajectory;
        double yaw = eighth * TAU / 8, radius = 60;
        Pose pose = {{radius * sin(yaw), -radius * cos(yaw), HEIGHT}, yaw, 0};
        trajectory_free(loiter);
        path_append(&loiter->path, (Segment){pose, .length = 180, .turn = 1 / radius});
        ARRAY_PUSH(&loiter->knots, (Knot){0, 0, 18});
        ARRAY_PUSH(&loiter->knots, (Knot){10, 180, 18});
        fly_in_tube(&sky, port, 130);
        assert_done(port);
        ck_assert_int_eq(port->emergencies, 1);
        sky_free(&sky);
    }
}

START_TEST(a_pilots_turns_stay_within_what_is_claimed_and_the_task_is_resumed)
{
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++) {
        Sky sky = {0};
        Port *port = sky_add(&sky, crossing(kind, true), &BREEZE);
        sky_fly(&sky, 20);
        int course = port->course;
        port->authority = AUTHORITY_PILOT;
        while (sky.tick < 280) {
            port->stick = stick(port, sky.tick < 250 ? 5 : -5);
            fly_in_tube(&sky, port, (sky.tick + 1) * TICK);
        }
        ck_assert_int_eq(port->emergencies, 8);
        ck_assert_int_eq(port->course, course);
        port->authority = AUTHORITY_AGENT;
        fly_in_tube(&sky, port, 150);
        assert_done(port);
        ck_assert_int_eq(port->emergencies, 9);
        ck_assert_int_eq(port->course, port->pilot.claim.serial);
        ck_assert_int_eq(port->reports[REPORT_CONTROL], 2);
        sky_free(&sky);
    }
}

START_TEST(a_vehicle_that_is_long_out_of_its_agents_hands_leaves_the_mission)
{
    for (Authority authority = AUTHORITY_PILOT; authority <= AUTHORITY_STALE; authority++) {
        Sky sky = {0};
        Port *port = sky_add(&sky, crossing(0, true), &BREEZE);
        sky_fly(&sky, 50);
        port->authority = authority;
        port->stick = stick(port, 0);
        tell(port, (Message){MESSAGE_ASSIGNMENT, .assignment.task.arrive_at = NAN});
        sky_fly(&sky, 100);
        ck_assert_int_eq(port->reports[REPORT_VISITED] + port->reports[REPORT_ARRIVED], 0);
        ck_assert_int_eq(port->reports[REPORT_MISSED], 1);
        ck_assert_int_eq(port->reports[REPORT_FINISHED], 1);
        ck_assert_int_eq(port->refusals, 1);
        ck_assert_int_eq(port->emergencies, authority == AUTHORITY_STALE ? 0 : 50);
        sky_free(&sky);
    }
}

START_TEST(a_short_silence_of_the_autopilot_costs_no_visit)
{
    Sky sky = {0};
    Port *port = sky_add(&sky, crossing(0, true), &BREEZE);
    double due = port->pilot.claim.flying.visits.items[0].time;
    sky_fly(&sky, due - 1);
    port->authority = AUTHORITY_STALE;
    sky_fly(&sky, due + 1);
    ck_assert_int_eq(port->reports[REPORT_VISITED], 0);
    port->authority = AUTHORITY_AGENT;
    sky_fly(&sky, 200);
    assert_done(port);
    sky_free(&sky);
}

START_TEST(an_agent_with_no_plan_makes_one)
{
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++) {
        Sky sky = {0};
        Port *port = sky_add(&sky, crossing(kind, true), &BREEZE);
        sky_fly(&sky, 20);
        claim_free(&port->pilot.claim);
        port->pilot.stray = (Stray){0};
        fly_in_tube(&sky, port, 130);
        assert_done(port);
        sky_free(&sky);
    }
}

// Has a pilot turn, for some seconds, towards a vehicle that flies alongside. Both must be safe and
// arrive. Returns the other's emergencies.
static int cut_across(int kind, double gap, double turning)
{
    Sky sky = {0};
    Port *piloted = sky_add(&sky, crossing(kind, true), &BREEZE);
    Briefing briefing = crossing(kind, false);
    briefing.vehicle.start.pose.position.y = gap;
    briefing.vehicle.end.pose.position.y = briefing.targets.items[0].position.y = gap;
    Port *other = sky_add(&sky, briefing, &BREEZE);
    sky_fly(&sky, 15);
    piloted->authority = AUTHORITY_PILOT;
    while (sky.tick < 400) {
        piloted->stick = stick(piloted, sky.tick * TICK < 15 + turning ? 4 : 0);
        sky_fly(&sky, (sky.tick + 1) * TICK);
    }
    piloted->authority = AUTHORITY_AGENT;
    sky_fly(&sky, 240);
    ck_assert_double_ge(sky.closest, world_empty().airspace.separation.horizontal);
    ck_assert_int_eq(other->reports[REPORT_ARRIVED], 1);
    ck_assert_int_eq(piloted->reports[REPORT_ARRIVED], 1);
    int emergencies = other->emergencies;
    sky_free(&sky);
    return emergencies;
}

START_TEST(another_vehicle_gives_way_to_a_pilot)
{
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++)
        for (int turning = 1; turning <= 7; turning += 2)
            ck_assert_int_le(cut_across(kind, 7 * KINDS[kind].cruise, turning), 2);
}

START_TEST(one_that_is_already_within_a_pilots_claim_swerves)
{
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++)
        ck_assert_int_ge(cut_across(kind, 46, 7), 1);
}

START_TEST(an_uncertain_clock_widens_the_tubes_to_come)
{
    Sky sky = {0};
    Port *port = sky_add(&sky, crossing(0, true), &BREEZE);
    sky_fly(&sky, 10);
    double margin = port->pilot.claim.margin;
    port->clock_error = 0.5;
    sky_fly(&sky, 120);
    assert_done(port);
    ck_assert_double_gt(port->pilot.claim.margin, margin + 0.5 * KINDS[0].cruise);
    ck_assert_int_eq(port->emergencies, 1);
    sky_free(&sky);
}

START_TEST(a_clock_that_grows_uncertain_with_no_link_is_no_reason_to_leave_the_plan)
{
    Sky sky = {0};
    Port *port = sky_add(&sky, crossing(0, true), &BREEZE);
    sky_fly(&sky, 10);
    port->delay = 1000;
    port->clock_error = 0.5;
    sky_fly(&sky, 120);
    ck_assert_int_eq(port->emergencies, 0);
    assert_done(port);
    sky_free(&sky);
}
END_TEST

SUITE("stray", gusts_that_were_allowed_for_change_nothing,
      a_brief_small_excursion_is_reported_and_ridden_out,
      a_shoved_vehicle_claims_where_it_is_and_keeps_its_time,
      a_vehicle_shoved_below_the_floor_and_near_a_mast_gets_clear,
      weather_beyond_the_forecast_brings_no_storm_of_emergencies,
      a_real_aeroplane_joins_from_any_point_of_its_loiter,
      a_pilots_turns_stay_within_what_is_claimed_and_the_task_is_resumed,
      a_vehicle_that_is_long_out_of_its_agents_hands_leaves_the_mission,
      a_short_silence_of_the_autopilot_costs_no_visit, an_agent_with_no_plan_makes_one,
      another_vehicle_gives_way_to_a_pilot, one_that_is_already_within_a_pilots_claim_swerves,
      an_uncertain_clock_widens_the_tubes_to_come,
      a_clock_that_grows_uncertain_with_no_link_is_no_reason_to_leave_the_plan)
