// Whole flights, from the simulated cameras to the reports, against the truth.
#include "scripted.h"
#include "tests/support/suite.h"

#define MOST_HIDDEN 8

/// What many flights add up to.
typedef struct Tally {
    int missed;        // obstacles that were never reported
    int extra;         // tracks beyond one for each obstacle and vehicle
    int first;         // first reports
    double warning;    // m, the least from an obstacle to the fleet at its first report
    double doubt;      // m, the most room to either side of the lanes, from 200 m until 100 m
    double protrusion; // m, the most that an obstacle stood out of a report, sideways or at an end
    double nees;       // summed over first reports: the centre's error squared over its covariance
} Tally;

static const Tally empty_tally = {.warning = INFINITY, .protrusion = -INFINITY};

static double report_nees(const TrackReport *report, Vec2 truth)
{
    Vec2 error = vec2_sub(vec3_xy(report->position), truth);
    double xx = report->covariance[0], xy = report->covariance[1], yy = report->covariance[3];
    return (yy * square(error.x) - 2 * xy * error.x * error.y + xx * square(error.y)) /
           (xx * yy - square(xy));
}

// Flies a script, adds it to a tally, and releases it.
static void tally_flight(Tally *tally, Script script, int seed)
{
    RecordArray records = script_fly(&script, seed);
    int tracks[MOST_PILOTS][MOST_HIDDEN] = {0};
    bool reported[MOST_HIDDEN] = {0};
    ARRAY_EACH (const Record, record, &records) {
        const TrackReport *report = &record->report;
        if (report->state != TRACK_STANDS)
            continue;
        int index = script_subject(&script, report);
        const Obstacle *obstacle = &script.truth.hidden.items[index];
        int *track = &tracks[report->vehicle][index];
        tally->extra += *track && *track != report->track;
        *track = report->track;

        double beside = protrusion(obstacle, &report->footprint.outline);
        double beyond = fmax(obstacle->top - report->top, report->base - obstacle->base);
        tally->protrusion = fmax(tally->protrusion, fmax(beside, beyond));
        double warning = record_warning(record, &script, obstacle);
        if (warning < 200 && warning > 100)
            tally->doubt = greatest(
                tally->doubt, side_room(obstacle, report, vec2_from_angle(script.pilots[0].yaw)));
        if (!reported[index]) {
            reported[index] = true;
            tally->first++;
            tally->warning = least(tally->warning, warning);
            tally->nees += report_nees(report, vec3_xy(obstacle->center));
        }
    }
    for (int i = 0; i < script.truth.hidden.count; i++)
        tally->missed += !reported[i];
    ARRAY_FREE(&records);
    script_free(&script);
}

// Every obstacle is reported in time, once by each vehicle, and is inside every report.
static void assert_sound(const Tally *tally, double warning)
{
    ck_assert_int_eq(tally->missed, 0);
    ck_assert_int_eq(tally->extra, 0);
    ck_assert_double_le(tally->protrusion, 0);
    ck_assert_double_ge(tally->warning, warning);
}

// One aircraft heads straight for a mast, and swerves 180 m short of its centre.
static Script head_on(int seed, double speed)
{
    Script script = script_make(800 / speed);
    Pilot *pilot = script_pilot(&script, 0, 0, 0, speed);
    pilot->turns[0] = (ScriptTurn){520 / speed, 520 / speed + 1.2, 0.5};
    script_mast(&script, 700, seed % 11 - 5, 15 + seed % 10);
    return script;
}

// Three aircraft abreast, 120 m apart, with two masts in each lane.
static Script lanes(void)
{
    Script script = script_make(100);
    for (int lane = -1; lane <= 1; lane++) {
        script_pilot(&script, 0, 120 * lane, 0, 20);
        script_mast(&script, 900 + 250 * lane, 120 * lane + 6, 20 + 5 * lane);
        script_mast(&script, 1800 + 200 * lane, 120 * lane - 4, 20 - 4 * lane);
    }
    return script;
}

START_TEST(a_lone_vehicle_ranges_a_mast_dead_ahead_by_its_looming)
{
    Tally tally = empty_tally;
    for (int seed = 1; seed <= 100; seed++)
        tally_flight(&tally, head_on(seed, seed % 2 ? 20 : 25), seed);
    assert_sound(&tally, 300);
    ck_assert_double_le(tally.doubt, 15);

    // The covariance is true: two degrees of freedom give a mean of 2, here give or take 0.2.
    ck_assert_double_eq_tol(tally.nees / tally.first, 2, 0.7);
}
END_TEST

START_TEST(neighbours_find_masts_sooner)
{
    Tally tally = empty_tally;
    for (int seed = 1; seed <= 10; seed++)
        tally_flight(&tally, lanes(), seed);
    assert_sound(&tally, 300);
    ck_assert_double_le(tally.doubt, 15);
}
END_TEST

START_TEST(cranes_among_buildings_are_recognised_from_the_other_side)
{
    Tally tally = empty_tally;
    for (int seed = 1; seed <= 5; seed++) {
        Script script = script_make(240);
        for (int i = 0; i < 5; i++)
            script_pilot(&script, 150 * i - 330, 0, PI / 2, 22)->turns[0] =
                (ScriptTurn){110, 116.3, 0.5};
        for (int i = 0; i < 3; i++)
            script_mast(&script, 225 * i - 225, 550 + 60 * i, 20);
        Random *random = random_create(seed, "town", 0);
        for (int i = 0; i < 300; i++) {
            Vec2 center = {.x = random_uniform(random, -600, 600)};
            center.y = random_uniform(random, 0, 1200);
            ARRAY_PUSH(&script.world.obstacles,
                       obstacle_cylinder(NULL, center, 10, -INFINITY, i % 30 ? 10 + i % 50 : 110));
        }
        random_destroy(random);
        tally_flight(&tally, script, seed);
    }
    assert_sound(&tally, 300);
    ck_assert_double_le(tally.doubt, 15);
}
END_TEST

START_TEST(a_mast_behind_another_is_found_as_it_emerges)
{
    // While only its edge shows, it may be the far end of a wall that begins with the first.
    for (int seed = 1; seed <= 20; seed++) {
        Script script = head_on(seed, 20);
        script.pilots[0].turns[1] = (ScriptTurn){33, 34.2, -0.5};
        script_mast(&script, 1000, 0, 20);
        RecordArray records = script_fly(&script, seed);
        TrackReportArray standing = records_standing(&records);
        ARRAY_EACH (const Obstacle, mast, &script.truth.hidden) {
            double outside = INFINITY;
            ARRAY_EACH (const TrackReport, report, &standing)
                if (report->top >= mast->top)
                    outside = least(outside, protrusion(mast, &report->footprint.outline));
            ck_assert_double_le(outside, 0);
        }
        ck_assert_double_ge(
            record_warning(&ARRAY_LAST(&records), &script, &script.truth.hidden.items[1]), 200);
        ARRAY_FREE(&standing);
        ARRAY_FREE(&records);
        script_free(&script);
    }
}
END_TEST

START_TEST(the_edge_of_a_known_mast_is_no_new_obstacle)
{
    // With these seeds one mast's edge runs on into another's, or is placed four sigmas out.
    const int seeds[] = {16, 56, 130};
    const Vec3 masts[] = {{725.6, -114.3, 16.7}, {1920.6, -124.5, 24.3}, {1124.7, -6.9, 21.9},
                          {2117.8, 2.2, 19.9},   {1258, 126.3, 25.1},    {2331.4, 129.2, 16}};
    Tally tally = empty_tally;
    for (int i = 0; i < COUNT_OF(seeds); i++) {
        Script script = script_make(120);
        for (int lane = -1; lane <= 1; lane++)
            script_pilot(&script, 0, 120 * lane, 0, 20);
        for (int k = 0; k < COUNT_OF(masts); k++)
            script_mast(&script, masts[k].x, masts[k].y, masts[k].z);
        tally_flight(&tally, script, seeds[i]);
    }
    assert_sound(&tally, 300);
}
END_TEST

START_TEST(rays_to_like_masts_cross_in_no_ghost)
{
    // Each pair of rays crosses on the centre line, where their widths agree too.
    Tally tally = empty_tally;
    for (int seed = 1; seed <= 20; seed++) {
        Script script = script_make(30);
        for (int side = -1; side <= 1; side += 2) {
            script_pilot(&script, 0, 100 * side, 0, 20);
            script_mast(&script, 600, 60 * side, 20);
        }
        tally_flight(&tally, script, seed);
    }
    assert_sound(&tally, 200);
}
END_TEST

START_TEST(it_works_without_noise)
{
    Tally tally = empty_tally;
    Script scripts[] = {head_on(5, 20), lanes()};
    for (int i = 0; i < COUNT_OF(scripts); i++) {
        scripts[i].truth = (Truth){.detection_probability = 1, .hidden = scripts[i].truth.hidden};
        scripts[i].camera.pixel_noise = 0;
        tally_flight(&tally, scripts[i], 1);
    }
    assert_sound(&tally, 280);
}
END_TEST

START_TEST(drifting_navigation_is_not_averaged_away)
{
    Tally tally = empty_tally;
    for (int seed = 1; seed <= 30; seed++) {
        Script script = seed % 5 ? head_on(seed, 20) : lanes();
        script.truth.drift = pow(10, seed % 4);
        tally_flight(&tally, script, seed);
    }
    assert_sound(&tally, 200);
    ck_assert_double_le(tally.nees / tally.first, 2.7);
}
END_TEST

START_TEST(other_cameras_and_worse_detectors_work)
{
    Tally tally = empty_tally;
    for (int seed = 1; seed <= 8; seed++) {
        Script scripts[5];
        for (int i = 0; i < COUNT_OF(scripts); i++)
            scripts[i] = head_on(seed, 20);
        scripts[0].camera.rate = 1;
        scripts[1].camera.rate = 3;
        scripts[2].camera.rate = 25;
        scripts[3].camera.tilt = radians(30);
        scripts[4].truth.clutter = 8;
        scripts[4].truth.detection_probability = 0.6;
        for (int i = 0; i < COUNT_OF(scripts); i++)
            tally_flight(&tally, scripts[i], seed);
    }
    assert_sound(&tally, 180);
}
END_TEST

START_TEST(glimpses_from_a_steep_circle_add_up)
{
    Tally tally = empty_tally;
    for (int seed = 1; seed <= 20; seed++) {
        Script script = script_make(100);
        script_pilot(&script, 0, 0, 0, 23)->turns[0] = (ScriptTurn){0, INFINITY, 23.0 / 40};
        script_mast(&script, 220 * cos(seed), 40 + 220 * sin(seed), 20);
        tally_flight(&tally, script, seed);
    }
    assert_sound(&tally, 150);
}
END_TEST

// Two vehicles hover, `apart` metres from each other, and face east.
static Script hovering(double apart)
{
    Script script = script_make(100);
    script_pilot(&script, 0, -apart / 2, 0, 0);
    script_pilot(&script, 0, apart / 2, 0, 0);
    return script;
}

START_TEST(hovering_vehicles_cross_their_rays)
{
    Tally tally = empty_tally;
    for (int seed = 1; seed <= 5; seed++) {
        Script script = hovering(200);
        script_mast(&script, 300, 10 * seed, 20);
        tally_flight(&tally, script, seed);
    }
    assert_sound(&tally, 250);
}
END_TEST

START_TEST(parallel_or_ambiguous_rays_give_no_fix)
{
    Script scripts[] = {hovering(2), hovering(200)};
    script_mast(&scripts[0], 400, 0, 20);
    script_mast(&scripts[1], 250, -30, 10);
    script_mast(&scripts[1], 250, 30, 10);
    Tally tally = empty_tally;
    tally_flight(&tally, scripts[0], 1);
    ck_assert_int_eq(tally.first, 0);
    tally_flight(&tally, scripts[1], 1);
    ck_assert_int_eq(tally.first, 0);
}
END_TEST

START_TEST(a_sphere_has_both_ends)
{
    for (int seed = 1; seed <= 10; seed++) {
        Script script = head_on(seed, 20);
        Obstacle *sphere = &script.truth.hidden.items[0];
        *sphere = obstacle_sphere(NULL, (Vec3){700, 0, 50 + 6 * seed}, 20);
        RecordArray records = script_fly(&script, seed);
        ck_assert_int_gt(records.count, 0);
        const TrackReport *last = &ARRAY_LAST(&records).report;
        ck_assert_double_eq_tol(last->top, sphere->top + 8, 8);
        ck_assert_double_eq_tol(last->base, sphere->base - 8, 8);
        ck_assert_double_le(protrusion(sphere, &last->footprint.outline), 0);
        ARRAY_FREE(&records);
        script_free(&script);
    }
}
END_TEST

START_TEST(walls_across_the_path_are_held)
{
    Tally tally = empty_tally;
    for (int seed = 1; seed <= 20; seed++) {
        Script script = script_make(22);
        script_pilot(&script, 0, 0, 0, 20);
        script_box(&script, (Vec2){700, 2 * seed - 20}, 80 + 12 * seed, 10,
                   1.05 + 0.25 * (seed % 5));
        tally_flight(&tally, script, seed);
    }
    ck_assert_int_eq(tally.missed, 0);
    ck_assert_double_le(tally.protrusion, 0);
    ck_assert_double_ge(tally.warning, 200);
}
END_TEST

START_TEST(a_sighting_heard_twice_counts_once)
{
    Script script = lanes();
    RecordArray once = script_fly(&script, 1);
    script.echoes = true;
    RecordArray twice = script_fly(&script, 1);
    ck_assert_int_gt(once.count, 0);
    ck_assert_int_eq(twice.count, once.count);
    for (int i = 0; i < once.count; i++) {
        ck_assert_int_eq(twice.items[i].report.sightings, once.items[i].report.sightings);
        ck_assert_double_eq(twice.items[i].report.covariance[0],
                            once.items[i].report.covariance[0]);
    }
    ARRAY_FREE(&once);
    ARRAY_FREE(&twice);
    script_free(&script);
}
END_TEST

SUITE("perceiver flights", a_lone_vehicle_ranges_a_mast_dead_ahead_by_its_looming,
      neighbours_find_masts_sooner, cranes_among_buildings_are_recognised_from_the_other_side,
      a_mast_behind_another_is_found_as_it_emerges, rays_to_like_masts_cross_in_no_ghost,
      the_edge_of_a_known_mast_is_no_new_obstacle, it_works_without_noise,
      drifting_navigation_is_not_averaged_away, other_cameras_and_worse_detectors_work,
      glimpses_from_a_steep_circle_add_up, hovering_vehicles_cross_their_rays,
      parallel_or_ambiguous_rays_give_no_fix, a_sphere_has_both_ends,
      walls_across_the_path_are_held, a_sighting_heard_twice_counts_once)
