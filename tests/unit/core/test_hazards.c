#include "core/base/random.h"
#include "core/vision/hazards.h"
#include "tests/support/suite.h"

// A report of a mast of 20 m radius on the x axis, whose centre is known to `sigma`.
static TrackReport mast_report(double time, int vehicle, int track, double x, double sigma)
{
    return (TrackReport){.time = time,
                         .vehicle = vehicle,
                         .track = track,
                         .sightings = (int)(10 * time),
                         .position = {x, 0, 90},
                         .covariance = {square(sigma), 0, 0, 0.01, 0, 300},
                         .radius = 20,
                         .doubt = 9 + 4 * sigma,
                         .base = -INFINITY,
                         .top = INFINITY};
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
    ck_assert_double_eq(estimate(hazards, 1).doubt, 17);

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
    ck_assert_int_eq(tell(hazards, mast_report(3, 0, 1, 504, 2)).id, 1);
    ck_assert_int_eq(tell(hazards, mast_report(4, 0, 1, 505, 1)).id, 0);
    ck_assert_int_eq(tell(hazards, mast_report(5, 0, 1, 512, 1)).id, 1);

    // An end that comes into view is a saving, and one that is lost again is growth.
    TrackReport topped = mast_report(6, 0, 1, 512, 1);
    topped.top = 100;
    ck_assert_double_eq_tol(tell(hazards, topped).top, 103, 3);
    ck_assert_double_infinite(tell(hazards, mast_report(7, 0, 1, 512, 1)).top);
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
            ck_assert_double_le(vec2_distance(now.center, broadcast.center) + now.radius +
                                    now.doubt,
                                broadcast.radius + broadcast.doubt);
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
    TrackReport longer = mast_report(11, 1, 1, 540, 0.5);
    longer.radius = 60;
    longer.sightings = 5;
    Hazard hazard = tell(hazards, longer);
    ck_assert_int_eq(hazard.id, 1);
    ck_assert_double_ge(hazard.center.x + hazard.radius + hazard.doubt, 600);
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
    ck_assert_double_eq(estimate(hazards, 1).doubt, 13);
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

SUITE("hazards", tracks_of_one_obstacle_share_an_id_and_count_once,
      only_growth_or_a_large_saving_is_broadcast,
      a_converging_estimate_is_always_covered_by_few_broadcasts,
      what_one_vehicle_alone_has_seen_is_held, rough_tracks_part_when_they_prove_to_be_two,
      a_restarted_perceiver_moves_no_hazard, late_and_malformed_reports_are_ignored,
      a_row_rests_only_on_reports_up_to_its_time)
