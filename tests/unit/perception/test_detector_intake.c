// Pushed images against a known flight, and a detector that is not there.
#include "core/base/angle.h"
#include "perception/detector/detector.h"
#include "perception/detector/intake.h"
#include "tests/support/suite.h"

#include <string.h>
#include <unistd.h>

typedef struct Rig {
    Camera items[2];
    Intake intake;
    FrameArray frames;
    int tick; // the next
} Rig;

/// A steady turn, whose yaw wraps at 1.55 s.
static Telemetry flight_at(double time)
{
    return (Telemetry){.time = time,
                       .aloft = true,
                       .position = {20 * time, 5, 80 + time},
                       .attitude = {angle_signed(PI + 0.4 * (time - 1.55)), 0.05, 0.1 * time}};
}

static void step(Rig *rig, bool heard)
{
    double time = rig->tick++ * TICK;
    Telemetry telemetry = heard ? flight_at(time) : ARRAY_LAST(&rig->intake.history);
    intake_step(&rig->intake, &(CameraArray){rig->items, 2, 2}, time, &telemetry, &rig->frames);
}

/// A rig whose next turn is at 2 s.
static Rig rig_open(void)
{
    Camera camera = {.fov = 1, .width = 640, .height = 480};
    Rig rig = {.items = {camera, camera}};
    while (rig.tick < 2 * TICKS_PER_SECOND)
        step(&rig, true);
    return rig;
}

static void rig_close(Rig *rig)
{
    intake_free(&rig->intake);
    ARRAY_FREE(&rig->frames);
}

static void push(Rig *rig, int camera, double time)
{
    intake_add(&rig->intake, &(Image){.time = time, .camera = camera});
}

START_TEST(an_image_gets_the_pose_of_its_own_time)
{
    Rig rig = rig_open();
    const double times[] = {1.0, 1.234, 1.53, 1.58, 2.0, 2.06};
    for (int i = 0; i < COUNT_OF(times); i++)
        push(&rig, 0, times[i]);

    // The last is ahead of the telemetry, and waits for it.
    step(&rig, true);
    ck_assert_int_eq(rig.frames.count, COUNT_OF(times) - 1);
    step(&rig, true);
    ck_assert_int_eq(rig.frames.count, COUNT_OF(times));
    for (int i = 0; i < COUNT_OF(times); i++) {
        const Frame *frame = &rig.frames.items[i];
        Telemetry truth = flight_at(times[i]);
        ck_assert_double_eq(frame->time, times[i]);
        assert_near(frame->position, truth.position, 1e-9);
        ck_assert_double_eq_tol(angle_signed(frame->attitude.yaw - truth.attitude.yaw), 0, 1e-9);
        ck_assert_double_eq_tol(frame->attitude.roll, truth.attitude.roll, 1e-9);
    }
    ck_assert_int_le(rig.intake.history.count, TICKS_PER_SECOND + 2);
    rig_close(&rig);
}

START_TEST(old_future_repeated_and_surplus_images_are_counted)
{
    Rig rig = rig_open();
    push(&rig, 0, 0.95);
    push(&rig, 0, 2.5);
    push(&rig, 0, 1.8);
    push(&rig, 0, 1.8);
    push(&rig, 0, 1.7);
    push(&rig, 1, 1.7); // each camera has its own order
    step(&rig, true);
    const Tally *tally = &rig.intake.tally;
    ck_assert(tally->used == 2 && tally->late == 3 && tally->early == 1 && rig.frames.count == 2);

    for (int i = 0; i < 300; i++)
        push(&rig, 0, 2 + i * 1e-4);
    step(&rig, true);
    ck_assert(tally->surplus > 0 && tally->used + tally->surplus == 302);
    rig_close(&rig);
}

START_TEST(no_pose_is_made_up_across_a_gap_in_the_telemetry)
{
    Rig rig = rig_open();
    for (int i = 0; i < 7; i++)
        step(&rig, false);
    push(&rig, 0, 2.3);
    step(&rig, true);
    ck_assert(rig.frames.count == 0 && rig.intake.tally.late == 1);
    rig_close(&rig);
}

START_TEST(an_absent_detector_fails_a_simulation_and_is_only_silent_on_a_vehicle)
{
    Rig rig = rig_open();
    char *endpoint = text_format("ipc://@skein-test-absent-%d", getpid());
    Detector *detector = detector_open(endpoint, "a", 0.02, NULL);
    detector_brief(detector, &(CameraArray){rig.items, 2, 2});

    Error error = {0};
    ck_assert(!detector_ask(detector, &(Frame){0}, &rig.frames, &error));
    ck_assert_ptr_nonnull(strstr(error.message, "no reply within 0.02 s"));

    // More turns than its queue holds.
    for (int tick = 50; tick <= 250; tick++) {
        Telemetry telemetry = flight_at(tick * TICK);
        detector_step(detector, telemetry.time, &telemetry, &rig.frames);
    }
    ck_assert_double_eq_tol(detector_silence(detector), 20, 1e-9);
    ck_assert_int_eq(rig.frames.count, 0);
    detector_close(detector, NULL);
    free(endpoint);
    rig_close(&rig);
}

SUITE("detector intake", an_image_gets_the_pose_of_its_own_time,
      old_future_repeated_and_surplus_images_are_counted,
      no_pose_is_made_up_across_a_gap_in_the_telemetry,
      an_absent_detector_fails_a_simulation_and_is_only_silent_on_a_vehicle)
