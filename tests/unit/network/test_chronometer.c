// The chronometer, against clocks whose true offset and drift are known.
#include "agent/host/chronometer.h"
#include "core/base/random.h"
#include "tests/support/suite.h"

#define STEP 0.2 // s between pings

/// The gateway's clock, as a function of the host's.
typedef struct Remote {
    double offset, drift; // s, and s a second
    double epoch;         // s on it at mission time zero
} Remote;

static double read_remote(Remote remote, double now)
{
    return remote.offset + now * (1 + remote.drift);
}

static void ping(Chronometer *chronometer, Remote remote, double now, double up, double down)
{
    Pong pong = {now - up - down, read_remote(remote, now - down), remote.epoch, false};
    chronometer_sample(chronometer, &pong, now);
}

static void assert_bounded(const Chronometer *chronometer, Remote remote, double now)
{
    double truth = read_remote(remote, now) - remote.epoch;
    double slip = fabs(remote.drift) * chronometer_error(chronometer) + 1e-9;
    ck_assert_double_le(fabs(now - chronometer->epoch - truth),
                        chronometer_error(chronometer) + slip);
}

START_TEST(the_bound_holds_through_any_asymmetry_drift_and_silence)
{
    Random *random = random_create(1, "clocks", 0);
    for (int trial = 0; trial < 200; trial++) {
        Remote remote = {random_uniform(random, 0, 1e6),
                         random_uniform(random, -1, 1) * CHRONOMETER_DRIFT, 0};
        remote.epoch = read_remote(remote, 100);
        double up = random_uniform(random, 0, 0.5), down = trial % 2 ? 0 : 0.5 - up;
        Chronometer chronometer = {0};
        double time = -INFINITY;
        for (int step = 0; step < 1000; step++) {
            double now = 100 + step * STEP;
            chronometer_advance(&chronometer, now);
            if (step % 500 < 300)
                ping(&chronometer, remote, now, up + random_uniform(random, 0, 1), down);
            assert_bounded(&chronometer, remote, now);
            if (step > 0)
                ck_assert_double_eq_tol(now - chronometer.epoch - time, STEP,
                                        1.001 * CHRONOMETER_SLEW * STEP);
            time = now - chronometer.epoch;
        }
    }
    random_destroy(random);
}

START_TEST(the_quickest_trip_each_way_sets_the_bound_which_then_grows)
{
    Remote remote = {5000, 0, NAN};
    Chronometer chronometer = {0};
    ping(&chronometer, remote, 10, 0.002, 0.4);
    ping(&chronometer, remote, 11, 0.4, 0.002);
    ping(&chronometer, remote, 12, 0.9, 0.9);
    double error = chronometer_error(&chronometer);
    ck_assert_double_lt(error, 0.004);
    chronometer_advance(&chronometer, 112);
    ck_assert_double_eq_tol(chronometer_error(&chronometer), error + 100 * CHRONOMETER_DRIFT, 1e-9);
}

START_TEST(a_coordinator_that_reboots_a_second_out_is_slewed_to)
{
    Chronometer chronometer = {0};
    ping(&chronometer, (Remote){5000, 0, 5010}, 50, 0.01, 0.01);
    ping(&chronometer, (Remote){-40, 0, NAN}, 59, 0.01, 0.01);
    Remote rebooted = {-40, 0, -31};
    ping(&chronometer, rebooted, 60, 0.01, 0.01);
    ck_assert_double_eq_tol(chronometer.epoch, 10, 1e-6);
    for (int second = 60; second < 120; second++) {
        ping(&chronometer, rebooted, second, 0.01, 0.01);
        assert_bounded(&chronometer, rebooted, second);
    }
    ck_assert_double_lt(chronometer_error(&chronometer), 0.02);
}

SUITE("chronometer", the_bound_holds_through_any_asymmetry_drift_and_silence,
      the_quickest_trip_each_way_sets_the_bound_which_then_grows,
      a_coordinator_that_reboots_a_second_out_is_slewed_to)
