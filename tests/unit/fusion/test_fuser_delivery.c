// Bearings that come late, out of order, twice, or for a long time.
#include "tests/support/fusion/repertoire.h"
#include "tests/support/fusion/verdict.h"
#include "tests/support/suite.h"

#include <malloc.h>

typedef struct Delivery {
    double time; // s
    const Bearing *bearing;
} Delivery;

static int compare_deliveries(const void *first, const void *second)
{
    const Delivery *a = first, *b = second;
    return (a->time > b->time) - (a->time < b->time);
}

// Delivers each bearing `copies` times, each up to `delay` late. Returns the last estimates.
static EstimateArray deliver(const Play *play, Fuser *fuser, double delay, int copies, int *highest)
{
    gsl_set_error_handler_off();
    Random *random = random_create(1, "delay", 0);
    int count = copies * play->bearings.count;
    Delivery *deliveries = memory_allocate(count, sizeof *deliveries);
    for (int i = 0; i < count; i++) {
        const Bearing *bearing = &play->bearings.items[i / copies];
        double due = bearing->time + random_uniform(random, 0, delay);
        deliveries[i] = (Delivery){least(due, play->stage.duration), bearing};
    }
    qsort(deliveries, count, sizeof *deliveries, compare_deliveries);

    EstimateArray estimates = {0};
    for (int step = 0, next = 0; next < count; step++) {
        double time = step * 0.125;
        for (; next < count && deliveries[next].time <= time; next++)
            fuser_take(fuser, deliveries[next].bearing);
        estimates.count = 0;
        fuser_advance(fuser, time, &estimates);
        if (estimates.count && ARRAY_LAST(&estimates).track > *highest)
            *highest = ARRAY_LAST(&estimates).track;
    }
    free(deliveries);
    random_destroy(random);
    return estimates;
}

static bool has_twin(const EstimateArray *estimates, const Estimate *wanted)
{
    ARRAY_EACH (const Estimate, estimate, estimates)
        if (vec3_distance(estimate->position, wanted->position) == 0 &&
            estimate->covariance[0] == wanted->covariance[0])
            return true;
    return false;
}

START_TEST(late_and_repeated_bearings_change_nothing)
{
    Stage stage = repertoire_crowd(1);
    stage.actors = 4;
    stage.duration = 10;
    for (int labelled = 0; labelled < 2; labelled++) {
        stage.labelled = labelled;
        Play play = stage_play(stage);
        Fuser *prompt = fuser_create((FuserOptions){.punctual = true});
        Fuser *tardy = fuser_create((FuserOptions){0});
        int highest = 0;
        EstimateArray wanted = deliver(&play, prompt, 0, 1, &highest);
        EstimateArray got = deliver(&play, tardy, labelled ? FUSER_WINDOW : 1, 2, &highest);
        ck_assert_int_eq(wanted.count, stage.actors);
        ck_assert_int_eq(got.count, stage.actors);
        ARRAY_EACH (const Estimate, estimate, &wanted)
            ck_assert(has_twin(&got, estimate));
        ck_assert_int_eq(fuser_losses(tardy).repeated, play.bearings.count);

        // Rewinding does not renumber tracks.
        ck_assert_int_eq(highest, stage.actors);
        ARRAY_FREE(&wanted);
        ARRAY_FREE(&got);
        fuser_destroy(prompt);
        fuser_destroy(tardy);
        play_free(&play);
    }
}
END_TEST

START_TEST(what_cannot_be_used_is_counted)
{
    Play play = stage_play(repertoire_wanderer(1, 0.1));
    Fuser *fuser = fuser_create((FuserOptions){0});
    int highest = 0;
    EstimateArray estimates = deliver(&play, fuser, 0, 1, &highest);
    fuser_take(fuser, &play.bearings.items[0]);
    ck_assert_int_eq(fuser_losses(fuser).stale, 1);

    Bearing good = ARRAY_LAST(&play.bearings), bad[] = {good, good, good, good, good};
    bad[0].time = NAN;
    bad[1].origin.y = INFINITY;
    bad[2].direction = (Vec3){0};
    bad[3].sigma = -1;
    bad[4].sensor = -1;
    for (int i = 0; i < COUNT_OF(bad); i++)
        fuser_take(fuser, &bad[i]);
    ck_assert_int_eq(fuser_losses(fuser).invalid, COUNT_OF(bad));
    fuser_advance(fuser, play.stage.duration, &estimates);
    ck_assert_int_eq(estimates.count, 2);
    assert_near(estimates.items[1].position, estimates.items[0].position, 0);
    ARRAY_FREE(&estimates);
    fuser_destroy(fuser);
    play_free(&play);
}
END_TEST

static size_t bytes_held(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

START_TEST(memory_stops_growing)
{
    // The same minute over and over: each time the boat's track ends and another starts.
    gsl_set_error_handler_off();
    Stage stage = repertoire_boat(1);
    stage.duration = 59.9;
    Play play = stage_play(stage);
    Fuser *fuser = fuser_create((FuserOptions){.surface.present = true});
    EstimateArray estimates = {0};
    size_t settled = 0;
    for (int minute = 0; minute < 40; minute++) {
        int next = 0;
        for (int second = 1; second <= 60; second++)
            verdict_step(fuser, &play, &next, 60 * minute + second - 0.05, &estimates);
        ck_assert_int_eq(estimates.count, 1);
        ARRAY_EACH (Bearing, bearing, &play.bearings)
            bearing->time += 60;
        settled = minute == 10 ? bytes_held() : settled;
    }
    ck_assert_uint_le(bytes_held(), settled + settled / 10);
    ARRAY_FREE(&estimates);
    fuser_destroy(fuser);
    play_free(&play);
}
END_TEST

SUITE("fuser delivery", late_and_repeated_bearings_change_nothing, what_cannot_be_used_is_counted,
      memory_stops_growing)
