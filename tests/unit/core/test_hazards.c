#include "core/base/random.h"
#include "core/vision/hazards.h"
#include "tests/support/suite.h"

// A rectangle about a point of the x axis, with these half-lengths.
static Convex rectangle(double x, double along, double across)
{
    return (Convex){
        4, {{x - along, -across}, {x + along, -across}, {x + along, across}, {x - along, across}}};
}

// A report of a mast 40 m square on the x axis, whose range is known to `sigma`.
static TrackReport mast_report(double time, int vehicle, int track, double x, double sigma)
{
    return (TrackReport){.time = time,
                         .vehicle = vehicle,
                         .track = track,
                         .sightings = (int)(10 * time),
                         .seen = time,
                         .position = {x, 0, 90},
                         .covariance = {square(sigma), 0, 0, 0.01, 0, 300},
                         .footprint = {rectangle(x, 20, 20), rectangle(x, 24 + 4 * sigma, 24)},
                         .base = -INFINITY,
                         .top = INFINITY};
}

static TrackReport fallen(TrackReport report, TrackState state)
{
    report.state = state;
    return report;
}

// How far east a hazard's outline reaches.
static double east_end(Hazard hazard)
{
    return convex_support(&hazard.footprint.outline, (Vec2){1, 0});
}

// Gives a report and advances to its time. Returns the broadcast; its id is 0 if there is none.
static Hazard tell(Hazards *hazards, TrackReport report)
{
    HazardArray broadcasts = {0};
    hazards_report(hazards, &report);
    hazards_advance(hazards, report.time, &broadcasts);
    Hazard last = broadcasts.count > 0 ? ARRAY_LAST(&broadcasts) : (Hazard){0};
    ARRAY_FREE(&broadcasts);
    return last;
}

static Hazard estimate(const Hazards *hazards, int id)
{
    HazardArray estimates = {0};
    hazards_estimates(hazards, &estimates);
    Hazard hazard = id <= estimates.count ? estimates.items[id - 1] : (Hazard){0};
    ARRAY_FREE(&estimates);
    return hazard;
}

START_TEST(tracks_of_one_obstacle_share_an_id_and_count_once)
{
    Hazards *hazards = hazards_create(1);
    ck_assert_int_eq(tell(hazards, mast_report(1, 0, 7, 500, 2)).id, 1);
    ck_assert_int_eq(tell(hazards, mast_report(1, 1, 3, 501, 2)).id, 0);
    ck_assert_int_eq(tell(hazards, mast_report(1, 1, 7, 620, 2)).id, 2);
    ck_assert_int_eq(tell(hazards, mast_report(2, 0, 8, 620, 2)).id, 0);
    ck_assert_double_eq(east_end(estimate(hazards, 1)), 532);

    TrackPointArray points = hazards_take_points(hazards);
    ck_assert_double_eq(ARRAY_LAST(&points).covariance[0], 4);
    ARRAY_FREE(&points);
    hazards_destroy(hazards);
}
END_TEST

START_TEST(only_growth_or_a_large_saving_is_broadcast)
{
    Hazards *hazards = hazards_create(1);
    ck_assert_int_eq(tell(hazards, mast_report(1, 0, 1, 500, 10)).id, 1);
    ck_assert_int_eq(tell(hazards, mast_report(2, 0, 1, 504, 9)).id, 0);
    ck_assert_int_eq(tell(hazards, mast_report(4, 0, 1, 504, 2)).id, 1);
    ck_assert_int_eq(tell(hazards, mast_report(4.5, 0, 1, 505, 1)).id, 0);
    ck_assert_int_eq(tell(hazards, mast_report(5, 0, 1, 515, 1)).id, 1);

    // An end that comes into view is a saving, and one that is lost again is growth.
    TrackReport topped = mast_report(9, 0, 1, 515, 1);
    topped.top = 100;
    ck_assert_double_eq_tol(tell(hazards, topped).top, 103, 3);
    ck_assert_double_infinite(tell(hazards, mast_report(10, 0, 1, 515, 1)).top);
    hazards_destroy(hazards);
}
END_TEST

START_TEST(a_converging_estimate_is_always_covered_by_few_broadcasts)
{
    for (int seed = 1; seed <= 100; seed++) {
        Hazards *hazards = hazards_create(0.1);
        Random *random = random_create(seed, "errors", 0);
        Hazard broadcast = {0};
        int broadcasts = 0;
        double sum = 0;
        for (int n = 1; n <= 200; n++) {
            sum += random_normal(random, 5);
            Hazard sent = tell(hazards, mast_report(n / 2.0, n % 3, 1, 500 + sum / n, 5 / sqrt(n)));
            broadcast = sent.id ? sent : broadcast;
            broadcasts += sent.id != 0;
            Hazard now = estimate(hazards, 1);
            Convex needed = footprint_with_share(&now.footprint, 0.75);
            ck_assert_double_eq(convex_overhang(&needed, &broadcast.footprint.outline), 0);
        }
        ck_assert_int_le(broadcasts, 4);
        ck_assert_int_eq(estimate(hazards, 2).id, 0);
        random_destroy(random);
        hazards_destroy(hazards);
    }
}
END_TEST

START_TEST(what_one_vehicle_alone_has_seen_is_held)
{
    Hazards *hazards = hazards_create(1);
    tell(hazards, mast_report(10, 0, 1, 500, 0.5));
    TrackReport longer = mast_report(11, 1, 1, 520, 0.5);
    longer.footprint = (Footprint){rectangle(520, 80, 20), rectangle(520, 85, 24)};
    longer.sightings = 5;
    Hazard hazard = tell(hazards, longer);
    ck_assert_int_eq(hazard.id, 1);
    ck_assert_double_ge(east_end(hazard), 605);
    hazards_destroy(hazards);
}
END_TEST

START_TEST(rough_tracks_part_when_they_prove_to_be_two)
{
    Hazards *hazards = hazards_create(1);
    tell(hazards, mast_report(1, 0, 1, 530, 20));
    ck_assert_int_eq(tell(hazards, mast_report(1, 1, 1, 590, 20)).id, 0);
    tell(hazards, mast_report(2, 0, 1, 500, 1));
    tell(hazards, mast_report(3, 1, 1, 620, 1));
    ck_assert_double_eq(estimate(hazards, 1).center.x, 500);
    ck_assert_double_eq(east_end(estimate(hazards, 1)), 528);
    ck_assert_double_eq(estimate(hazards, 2).center.x, 620);
    hazards_destroy(hazards);
}
END_TEST

START_TEST(a_restarted_perceiver_moves_no_hazard)
{
    Hazards *hazards = hazards_create(1);
    tell(hazards, mast_report(1, 0, 1, 500, 1));
    ck_assert_int_eq(tell(hazards, mast_report(50, 0, 1, 1500, 1)).id, 2);
    ck_assert_double_eq(estimate(hazards, 1).center.x, 500);
    hazards_destroy(hazards);
}
END_TEST

START_TEST(late_and_malformed_reports_are_ignored)
{
    Hazards *hazards = hazards_create(1);
    tell(hazards, mast_report(5, 0, 1, 500, 1));
    ck_assert_int_eq(tell(hazards, mast_report(4, 0, 1, 520, 1)).id, 0);
    ck_assert_int_eq(tell(hazards, mast_report(6, 0, 2, NAN, 1)).id, 0);
    ck_assert_int_eq(tell(hazards, mast_report(6, -1, 2, 900, 1)).id, 0);
    ck_assert_double_eq(estimate(hazards, 1).center.x, 500);
    hazards_destroy(hazards);
}
END_TEST

START_TEST(a_row_rests_only_on_reports_up_to_its_time)
{
    Hazards *hazards = hazards_create(0.25);
    tell(hazards, mast_report(1.1, 0, 1, 500, 1));
    tell(hazards, mast_report(1.6, 0, 1, 501, 1));
    tell(hazards, mast_report(2.0, 0, 1, 502, 1));
    TrackPointArray points = hazards_take_points(hazards);
    const double expected[] = {500, 500, 501, 502};
    ck_assert_int_eq(points.count, COUNT_OF(expected));
    for (int i = 0; i < COUNT_OF(expected); i++) {
        ck_assert_double_eq(points.items[i].time, 1.25 + 0.25 * i);
        ck_assert_double_eq(points.items[i].position.x, expected[i]);
    }
    ARRAY_FREE(&points);
    hazards_destroy(hazards);
}
END_TEST

START_TEST(a_hazard_stands_until_every_track_is_retracted)
{
    Hazards *hazards = hazards_create(1);
    tell(hazards, mast_report(1, 0, 1, 500, 1));
    tell(hazards, mast_report(1, 1, 1, 500, 1));
    ck_assert_int_eq(tell(hazards, fallen(mast_report(2, 0, 1, 500, 1), TRACK_RETRACTED)).id, 0);
    Hazard last = tell(hazards, fallen(mast_report(3, 1, 1, 500, 1), TRACK_RETRACTED));
    ck_assert(last.id == 1 && last.withdrawn && last.revision == 2);
    ck_assert_int_eq(tell(hazards, mast_report(2.5, 1, 1, 500, 1)).id, 0);
    ck_assert_int_eq(estimate(hazards, 1).id, 0);
    hazards_destroy(hazards);
}
END_TEST

START_TEST(what_one_vehicle_sees_through_is_gone_until_it_is_seen_again)
{
    Hazards *hazards = hazards_create(1);
    TrackReport old = mast_report(1, 1, 1, 500, 1);
    tell(hazards, mast_report(1, 0, 1, 500, 1));
    tell(hazards, old);
    ck_assert(tell(hazards, fallen(mast_report(9, 0, 1, 500, 1), TRACK_GONE)).withdrawn);
    old.time = 10;
    ck_assert_int_eq(tell(hazards, old).id, 0);
    Hazard again = tell(hazards, mast_report(11, 1, 1, 500, 1));
    ck_assert(again.id == 1 && !again.withdrawn);
    hazards_destroy(hazards);
}
END_TEST

START_TEST(notices_replace_and_withdraw_in_order_of_revision)
{
    HazardArray known = {0};
    hazard_note(&known, &(Hazard){.id = 1, .radius = 20, .revision = 2});
    hazard_note(&known, &(Hazard){.id = 1, .revision = 1, .withdrawn = true});
    hazard_note(&known, &(Hazard){.id = 2, .revision = 2, .withdrawn = true});
    ck_assert(known.count == 1 && known.items[0].radius == 20);
    hazard_note(&known, &(Hazard){.id = 1, .revision = 3, .withdrawn = true});
    ck_assert_int_eq(known.count, 0);
    ARRAY_FREE(&known);
}
END_TEST

START_TEST(a_prism_gives_up_its_doubt_and_then_shrinks_to_a_sliver)
{
    Hazard wall = hazard_make(1, &(Footprint){rectangle(0, 5, 100), rectangle(0, 45, 100)}, 0, 90);
    const Vec3 cases[] = {{1, 0, 55}, {0.5, 0, 75}, {0, 0, 95}, {0, 3, 98}, {0, 60, 100}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Obstacle body = hazard_obstacle(&wall, cases[i].x, cases[i].y);
        ck_assert_double_eq_tol(obstacle_distance(&body, (Vec3){100, 0, 45}), cases[i].z, 0.5);
        obstacle_free(&body);
    }
}
END_TEST

SUITE("hazards", a_hazard_stands_until_every_track_is_retracted,
      what_one_vehicle_sees_through_is_gone_until_it_is_seen_again,
      notices_replace_and_withdraw_in_order_of_revision,
      a_prism_gives_up_its_doubt_and_then_shrinks_to_a_sliver,
      tracks_of_one_obstacle_share_an_id_and_count_once, only_growth_or_a_large_saving_is_broadcast,
      a_converging_estimate_is_always_covered_by_few_broadcasts,
      what_one_vehicle_alone_has_seen_is_held, rough_tracks_part_when_they_prove_to_be_two,
      a_restarted_perceiver_moves_no_hazard, late_and_malformed_reports_are_ignored,
      a_row_rests_only_on_reports_up_to_its_time)
