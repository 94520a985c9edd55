// Choosing a subject and holding on to it, from the noisy rays of vehicles that circle it.
#include "core/base/random.h"
#include "perception/watch/watcher.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

#include <gsl/gsl_errno.h>

#define SIGMA 0.003 // rad

typedef struct Thing {
    Vec3 start, velocity;
    Interval hidden; // s
} Thing;

typedef struct Harbour {
    int vehicles;
    int count;       // of things
    Thing things[3]; // the subject first
} Harbour;

static Vec3 place_of(const Thing *thing, double time)
{
    return vec3_add_scaled(thing->start, time, thing->velocity);
}

static Sighting sighting_of(int vehicle, double time, Vec3 origin, Vec3 point, Random *random)
{
    Vec3 noise = {random_normal(random, 1), random_normal(random, 1), random_normal(random, 1)};
    Vec3 ray = vec3_unit(vec3_add_scaled(vec3_unit(vec3_sub(point, origin)), SIGMA, noise));
    return (Sighting){.time = time,
                      .vehicle = vehicle,
                      .origin = origin,
                      .rays = {ray, ray, ray, ray},
                      .attitude_sigma = SIGMA};
}

// Has a watcher take an order, at a time, for a team of one vehicle.
static void order(Watcher *watcher, int vehicle, double time)
{
    Post post = {vehicle, .leave = 100};
    watcher_obey(watcher, &(PerceptionBriefing){0},
                 &(WatchOrder){{.until = 100}, {&post, 1, 1}, {.time = time}});
}

// The estimate after a minute.
static Subject follow(const Harbour *harbour)
{
    gsl_set_error_handler_off();
    Random *random = random_create(1, "watcher", 0);
    Watcher watcher = {0};
    order(&watcher, 0, 0);
    Subject subject = {0};
    for (int tick = 1; tick <= 600; tick++) {
        double now = tick * TICK;
        for (int vehicle = 0; vehicle < harbour->vehicles; vehicle++) {
            Vec3 center = vec3_at(vec3_xy(place_of(harbour->things, now)), 110);
            Vec3 origin =
                vec3_add_scaled(center, 130, vec3_from_angles(0.14 * now + 2 * vehicle, 0));
            Sighting clutter =
                sighting_of(vehicle, now, origin, sketch_point(random, 300, 0), random);
            watcher_hear(&watcher, &clutter);
            for (const Thing *thing = harbour->things; thing < harbour->things + harbour->count;
                 thing++) {
                Sighting sighting = sighting_of(vehicle, now, origin, place_of(thing, now), random);
                if (now < thing->hidden.low || now > thing->hidden.high)
                    watcher_hear(&watcher, &sighting);
            }
        }
        ck_assert(watcher_step(&watcher, now, &subject));
    }
    watcher_free(&watcher);
    random_destroy(random);
    return subject;
}

static void assert_follows(Harbour harbour)
{
    Subject subject = follow(&harbour);
    ck_assert(subject_is_held(&subject, 60));
    assert_near(subject.position, place_of(harbour.things, 60), 1.2);
}

START_TEST(one_camera_keeps_the_track_without_drifting_along_its_ray)
{
    assert_follows((Harbour){1, 1, {{{20, 10, 0}, .velocity = {6, 3, 0}}}});
}

START_TEST(two_cameras_find_a_subject_that_is_off_the_surface)
{
    assert_follows((Harbour){2, 1, {{{20, 10, 18}, .velocity = {4, 0, 0}}}});
}

START_TEST(the_nearest_to_the_cue_is_kept_while_another_crosses)
{
    assert_follows((Harbour){2,
                             3,
                             {{{20, 0, 0}, {4, 0, 0}, {0, 3}},
                              {{-30, 35, 0}, .velocity = {0}},
                              {{140, -110, 0}, .velocity = {0, 4, 0}}}});
}

START_TEST(a_passer_by_does_not_take_the_place_of_the_subject)
{
    assert_follows(
        (Harbour){2, 2, {{{30, 0, 0}, .velocity = {0}}, {{-50, 0, 0}, .velocity = {6, 1, 0}}}});
}

START_TEST(a_lost_subject_is_found_again_and_not_mistaken_for_its_neighbour)
{
    assert_follows(
        (Harbour){2, 2, {{{0, 10, 0}, {4, 0, 0}, {20, 40}}, {{0, 50, 0}, .velocity = {4, 0, 0}}}});
}

START_TEST(clutter_on_a_coasting_track_does_not_move_a_lost_subject)
{
    Harbour harbour = {2, 1, {{{0, 10, 0}, .velocity = {0}, {20, 60}}}};
    Subject subject = follow(&harbour);
    ck_assert_double_lt(subject.seen, 21);
    assert_near(subject.position, harbour.things[0].start, 20);
}

START_TEST(clutter_and_far_objects_are_no_subject)
{
    ck_assert(!follow(&(Harbour){2, 1, {{{150, 0, 0}, .velocity = {0}}}}).found);
}

START_TEST(only_the_latest_order_counts)
{
    Watcher watcher = {0};
    Subject subject;
    order(&watcher, 1, 1);
    ck_assert(!watcher_step(&watcher, 1, &subject));
    order(&watcher, 0, 3);
    order(&watcher, 1, 2);
    ck_assert(watcher_step(&watcher, 3, &subject));
    order(&watcher, 1, 4);
    order(&watcher, 0, 3);
    ck_assert(!watcher_step(&watcher, 4, &subject));
    order(&watcher, 0, 5);
    ck_assert(!watcher_step(&watcher, 110, &subject));
}

SUITE("watcher", one_camera_keeps_the_track_without_drifting_along_its_ray,
      two_cameras_find_a_subject_that_is_off_the_surface,
      the_nearest_to_the_cue_is_kept_while_another_crosses,
      a_passer_by_does_not_take_the_place_of_the_subject,
      a_lost_subject_is_found_again_and_not_mistaken_for_its_neighbour,
      clutter_on_a_coasting_track_does_not_move_a_lost_subject,
      clutter_and_far_objects_are_no_subject, only_the_latest_order_counts)
