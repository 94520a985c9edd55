// The command line of the posing autopilots, and their links on loopback.
#include "sim/pose/airfield.h"
#include "tests/support/suite.h"

#include <poll.h>
#include <string.h>
#include <unistd.h>

#define ORIGIN "--origin 47.4,8.5,490 --link udpin:127.0.0.1:0 "
#define MOST_WORDS 64
#define PATIENCE 2000 // ms for a datagram to cross loopback

/// A command line, and what is made of it.
typedef struct Run {
    char *words;
    PoseOptions options;
    Airfield airfield;
    Error error;
} Run;

static bool start(Run *run, const char *line)
{
    *run = (Run){.words = text_copy(line)};
    char *arguments[MOST_WORDS];
    int count = 0;
    for (char *rest = run->words; rest;)
        arguments[count++] = strsep(&rest, " ");
    return pose_options_parse(&run->options, count, arguments, &run->error) &&
           airfield_open(&run->airfield, &run->options, &run->error);
}

static void finish(Run *run)
{
    ck_assert(airfield_close(&run->airfield, NULL));
    pose_options_free(&run->options);
    free(run->words);
}

START_TEST(gives_options_to_all_or_to_one)
{
    Run run;
    ck_assert(start(&run, ORIGIN "--wind 3,0,0 --pose arduplane --heading 270 --speed 12,15,18 "
                                 "--set FS_LONG_ACTN=0 --cue 7.5:mute --pose px4-multicopter "
                                 "--system 9 --at 47.401,8.5,530 --wind 0,1,0 --handover never "
                                 "--failsafes factory --duration 30"));
    const Poser *plane = &run.airfield.stands.items[0].poser;
    const Poser *rotor = &run.airfield.stands.items[1].poser;
    ck_assert(plane->system == 1 && rotor->system == 9 && run.options.duration == 30);
    assert_near(plane->aircraft.truth.velocity, ((Vec3){-12, 0, 0}), 1e-9);
    ck_assert(aircraft_parameter(&plane->aircraft, "FS_GCS_ENABL") == 1);
    ck_assert(aircraft_parameter(&plane->aircraft, "FS_LONG_ACTN") == 0);
    assert_near(rotor->aircraft.truth.position, ((Vec3){0, 111.19, 40}), 0.02);
    assert_near(rotor->aircraft.wind.mean, ((Vec3){0, 1, 0}), 0);
    ck_assert(aircraft_parameter(&rotor->aircraft, "COM_OBL_RC_ACT") == 0);

    airfield_advance(&run.airfield, 8);
    ck_assert(plane->mute && !rotor->mute && !rotor->giving);
    finish(&run);
}
END_TEST

START_TEST(explains_bad_command_lines)
{
    static const char *const cases[][2] = {
        {"--pose arduplane", "--origin is required"},
        {"--origin 47,8,0", "--pose is required"},
        {"--origin 95,8,0 --pose arduplane", "--origin: expected a latitude"},
        {ORIGIN "--pose", "--pose needs a value"},
        {ORIGIN "--pose rover", "not 'rover'"},
        {ORIGIN "--pose arduplane fast", "unexpected argument 'fast'"},
        {ORIGIN "--pose arduplane --colour red", "--colour: unknown option"},
        {ORIGIN "--pose arduplane --start 1,2", "--start: expected 3 numbers"},
        {ORIGIN "--pose arduplane --gust nan", "--gust: expected 1 number"},
        {ORIGIN "--pose arduplane --system 1.5", "whole number from 1 to 255"},
        {ORIGIN "--pose arduplane --speed 20,15,25", "in that order"},
        {ORIGIN "--pose arduplane --at -47.4,-171.5,500", "km from the origin"},
        {ORIGIN "--pose arduplane --cue 5:land", "--cue: expected seconds"},
        {ORIGIN "--pose arduplane --set FS_LONG_ACTN", "expected NAME=NUMBER"},
        {ORIGIN "--pose arduplane --set FS_LONG_ACTN=300", "cannot hold 300"},
        {ORIGIN "--pose arduplane --set GUID_TIMEOUT=1", "no parameter 'GUID_TIMEOUT'"},
        {ORIGIN "--pose arducopter --turn-radius 9", "a multirotor has neither"},
        {ORIGIN "--pose arducopter --speed 2,5,9", "a multirotor has neither"},
        {ORIGIN "--system 3 --pose arduplane --pose arducopter", "the system id 3"},
        {ORIGIN "--pose arduplane --pose arducopter --signing-key k", "different keys"},
        {ORIGIN "--pose arduplane --record /dev/null/flown.csv", "cannot write"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Run run;
        ck_assert_msg(!start(&run, cases[i][0]), "%s", cases[i][0]);
        ck_assert_msg(strstr(run.error.message, cases[i][1]), "%s", run.error.message);
        finish(&run);
    }
}
END_TEST

static void await(const MavLink *link)
{
    ck_assert_int_eq(poll(&(struct pollfd){mav_link_descriptor(link), POLLIN, 0}, 1, PATIENCE), 1);
}

START_TEST(aircraft_share_a_port_and_answer_for_themselves)
{
    Run run;
    ck_assert(start(&run, ORIGIN "--pose arduplane --pose px4-multicopter"));
    MavLink *shared = run.airfield.stands.items[0].link;
    char *address = text_format("udpout:127.0.0.1:%d", mav_link_port(shared));
    MavLink *station = mav_link_open(&(MavLinkOptions){.address = address}, NULL);
    ck_assert_ptr_nonnull(station);

    for (uint8_t system = 1; system <= 2; system++) {
        MavPacket packet = {.system = 255, .message.id = MAV_PARAM_REQUEST_READ};
        packet.message.param_request_read.target_system = system;
        mav_link_send(station, &packet);
        await(shared);
        airfield_advance(&run.airfield, 0);
        await(station);

        // The first parameter of each is its id.
        ck_assert(mav_link_receive(station, &packet));
        ck_assert_int_eq(packet.system, system);
        ck_assert_str_eq(packet.message.param_value.param_id,
                         system == 1 ? "SYSID_THISMAV" : "MAV_SYS_ID");
        ck_assert(!mav_link_receive(station, &packet));
    }
    mav_link_close(station);
    free(address);
    finish(&run);
}
END_TEST

START_TEST(records_the_truth_on_every_tick)
{
    char path[] = "/tmp/skein-pose-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "r");
    ck_assert_ptr_nonnull(file);
    char *line =
        text_format(ORIGIN "--record %s --pose arducopter --start 0,0,25 --cue 1:fly", path);
    Run run;
    ck_assert(start(&run, line));
    unlink(path);
    airfield_advance(&run.airfield, 10.01);
    double north = run.airfield.stands.items[0].poser.aircraft.truth.position.y;
    finish(&run);

    char row[256];
    int rows = 0;
    while (fgets(row, sizeof row, file))
        rows++;
    ck_assert_int_eq(rows, 1 + 101);
    char *expected = text_format(",1,sticks,0.000,%.3f,25.000,0.00,", north);
    ck_assert_msg(strncmp(row, "10.0,", 5) == 0 && strstr(row, expected), "%s", row);
    ck_assert_ptr_nonnull(strstr(row, ",8.50000000,515.000\n"));
    free(expected);
    free(line);
    fclose(file);
}
END_TEST

SUITE("pose airfield", gives_options_to_all_or_to_one, explains_bad_command_lines,
      aircraft_share_a_port_and_answer_for_themselves, records_the_truth_on_every_tick)
