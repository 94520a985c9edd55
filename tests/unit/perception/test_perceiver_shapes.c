// Footprints of things that are not masts, and tracks that must end.
#include "scripted.h"
#include "tests/support/suite.h"

// One aircraft flies east from the origin at 20 m/s.
static Script eastward(double duration)
{
    Script script = script_make(duration);
    script_pilot(&script, 0, 0, 0, 20);
    return script;
}

// Flies a script, releases it, and returns how many of the first vehicle's tracks still stand.
// `last` is one of them, or else the last report of all, or is left alone if there was none.
static int fly(Script script, int seed, TrackReport *last)
{
    RecordArray records = script_fly(&script, seed);
    TrackReportArray standing = records_standing(&records);
    int count = standing.count;
    if (records.count > 0)
        *last = count > 0 ? standing.items[0] : ARRAY_LAST(&records).report;
    ARRAY_FREE(&standing);
    ARRAY_FREE(&records);
    script_free(&script);
    return count;
}

static double outside(const TrackReport *report, double x, double y)
{
    return convex_distance(&report->footprint.outline, (Vec2){x, y});
}

START_TEST(a_wall_is_a_wall)
{
    for (int seed = 1; seed <= 10; seed++) {
        Script script = eastward(20);
        script_box(&script, (Vec2){700, 0}, 400, 6, PI / 2);
        TrackReport wall = {0};
        ck_assert_int_eq(fly(script, seed, &wall), 1);
        ck_assert_double_eq(outside(&wall, 700, 200) + outside(&wall, 700, -200), 0);
        ck_assert_double_gt(outside(&wall, 620, 0) * outside(&wall, 860, 0), 0);
        ck_assert_double_gt(outside(&wall, 700, 215) * outside(&wall, 700, -215), 0);
        ck_assert_double_eq_tol(wall.top, 215, 15);
    }
}
END_TEST

START_TEST(a_wall_with_no_end_in_view_is_ranged_by_its_top)
{
    for (int seed = 1; seed <= 10; seed++) {
        Script script = eastward(20);
        script_box(&script, (Vec2){700, 0}, 3000, 6, PI / 2);
        TrackReport wall = {0};
        ck_assert_int_eq(fly(script, seed, &wall), 1);
        ck_assert_double_eq(outside(&wall, 697, 250) + outside(&wall, 697, -250), 0);
        ck_assert_double_gt(outside(&wall, 560, 0), 0);
    }
}
END_TEST

START_TEST(a_wall_that_shows_no_range_is_reported_in_time)
{
    // It has no top, and no end in view or only one that is dead ahead. Some detectors are poor.
    for (int seed = 1; seed <= 20; seed++) {
        Script script = eastward(22);
        script.truth.detection_probability = seed > 10 ? 0.6 : 0.9;
        script.truth.clutter = seed > 10 ? 4 : 0.5;
        script_box(&script, (Vec2){700, seed % 2 ? 0 : -1500}, 3000, 6, PI / 2);
        script.truth.hidden.items[0].top = INFINITY;
        TrackReport wall = {0};
        ck_assert_int_eq(fly(script, seed, &wall), 1);
        ck_assert_double_eq(outside(&wall, 697, -1) + outside(&wall, 697, -150), 0);
        ck_assert_double_gt(outside(&wall, 500, 0), 0);
    }
}
END_TEST

START_TEST(a_wall_seen_end_on_is_drawn_out_as_it_is_passed)
{
    for (int seed = 1; seed <= 10; seed++) {
        Script script = eastward(35);
        script.pilots[0].turns[0] = (ScriptTurn){20, 21, 0.15};
        script_box(&script, (Vec2){900, 0}, 400, 6, 0);
        TrackReport wall = {0};
        ck_assert_int_eq(fly(script, seed, &wall), 1);
        ck_assert_double_eq(outside(&wall, 700, 0) + outside(&wall, 1100, 3), 0);
        ck_assert_double_gt(outside(&wall, 900, 25), 0);
    }
}
END_TEST

START_TEST(a_ball_keeps_its_top_as_it_is_flown_over)
{
    for (int seed = 1; seed <= 10; seed++) {
        Script script = eastward(70);
        script.pilots[0].speed = 10;
        ARRAY_PUSH(&script.truth.hidden, obstacle_sphere(NULL, (Vec3){650, seed, 25}, 35));
        RecordArray records = script_fly(&script, seed);
        ck_assert_int_gt(records.count, 0);
        ARRAY_EACH (const Record, record, &records)
            ck_assert_double_eq_tol(record->report.top, 75, 15);
        ARRAY_FREE(&records);
        script_free(&script);
    }
}
END_TEST

START_TEST(a_top_does_not_rise_with_the_vehicle_that_climbs_over_it)
{
    for (int seed = 1; seed <= 10; seed++) {
        Script script = eastward(28);
        script.pilots[0].climb = 2;
        script_box(&script, (Vec2){700, 0}, 200, 150, PI / 2);
        script.truth.hidden.items[0].top = 95;
        TrackReport box = {0};
        ck_assert_int_eq(fly(script, seed, &box), 1);
        ck_assert_double_eq_tol(box.top, 100, 5);
    }
}
END_TEST

START_TEST(a_gap_stays_open)
{
    for (int seed = 1; seed <= 10; seed++) {
        Script script = eastward(25);
        script_mast(&script, 700, 50, 25);
        script_mast(&script, 700, -50, 25);
        RecordArray records = script_fly(&script, seed);
        TrackReportArray standing = records_standing(&records);
        ck_assert_int_eq(standing.count, 2);
        ARRAY_EACH (const TrackReport, mast, &standing)
            ck_assert_double_gt(
                convex_gap(&mast->footprint.outline, &(Convex){2, {{0, 0}, {1400, 0}}}), 15);
        ARRAY_FREE(&standing);
        ARRAY_FREE(&records);
        script_free(&script);
    }
}
END_TEST

START_TEST(what_has_gone_is_withdrawn_only_if_it_is_seen_through)
{
    for (int seed = 1; seed <= 10; seed++) {
        Script scripts[] = {eastward(28), eastward(28), eastward(28)};
        for (int i = 0; i < COUNT_OF(scripts); i++) {
            script_mast(&scripts[i], 700, 30, 20);
            scripts[i].truth.hidden.items[0].until = 20;
        }

        // The second turns away, and for the third something on the map comes between.
        scripts[1].pilots[0].turns[0] = (ScriptTurn){20, 23, -0.5};
        Obstacle screen = obstacle_cylinder(NULL, (Vec2){630, 25}, 40, -INFINITY, 300);
        screen.since = 20;
        ARRAY_PUSH(&scripts[2].world.obstacles, screen);
        for (int i = 0; i < COUNT_OF(scripts); i++) {
            TrackReport last = {0};
            ck_assert_int_eq(fly(scripts[i], seed, &last), i > 0);
            ck_assert_int_eq(last.state, i > 0 ? TRACK_STANDS : TRACK_GONE);
        }
    }
}
END_TEST

START_TEST(what_lies_far_below_the_floor_is_no_hazard)
{
    for (int seed = 1; seed <= 10; seed++) {
        Script script = eastward(40);
        script_box(&script, (Vec2){700, 20}, 10 * seed, 30, seed);
        script.truth.hidden.items[0].base = 0;
        script.truth.hidden.items[0].top = 10;
        TrackReport last = {0};
        ck_assert_int_eq(fly(script, seed, &last), 0);
    }
}
END_TEST

START_TEST(an_aircraft_leaves_no_lasting_hazard)
{
    // It would meet the vehicle at 30 s, or pass close by. It is on any course but the vehicle's
    // own, on which it would look just like something larger that stands farther off.
    for (int seed = 0; seed < 48; seed++) {
        Script script = eastward(60);
        Vec3 meeting = {600, 25 * (seed % 3), 80};
        Vec3 travel = vec3_scale(vec3_from_angles(TAU * (seed - seed % 3 + 3) / 51, 0),
                                 30 * (8 + seed % 5 * 5));
        Traffic aircraft = {.size = 6};
        trajectory_add_waypoint(&aircraft.trajectory, 0, vec3_sub(meeting, travel));
        trajectory_add_waypoint(&aircraft.trajectory, 60, vec3_add(meeting, travel));
        script.truth.hidden_traffic = (TrafficArray){&aircraft, 1, 1};
        TrackReport last = {0};
        ck_assert_int_eq(fly(script, seed, &last), 0);
        trajectory_free(&aircraft.trajectory);
    }
}
END_TEST

SUITE("perceiver shapes", a_wall_is_a_wall, a_wall_with_no_end_in_view_is_ranged_by_its_top,
      a_wall_that_shows_no_range_is_reported_in_time,
      a_wall_seen_end_on_is_drawn_out_as_it_is_passed, a_gap_stays_open,
      a_top_does_not_rise_with_the_vehicle_that_climbs_over_it,
      a_ball_keeps_its_top_as_it_is_flown_over,
      what_has_gone_is_withdrawn_only_if_it_is_seen_through,
      what_lies_far_below_the_floor_is_no_hazard, an_aircraft_leaves_no_lasting_hazard)
