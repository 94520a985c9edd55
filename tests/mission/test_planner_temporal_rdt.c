// Kumar's two examples, planned and flown.
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#define PAPERS SKEIN_SOURCE_DIR "/sim/scenarios/papers/"

static void assert_on_time(const char *scenario, const char *vehicle, double time)
{
    const char *const commands[] = {"plan", "run"};
    const double tolerances[] = {0.01, 1};
    Trial trial = trial_open("");
    for (int i = 0; i < COUNT_OF(commands); i++) {
        assert_skein(&trial, 0, commands[i], scenario, "--out", "out");
        const json_t *summary = trial_load(&trial, "out/summary.json");
        double arrival = field_number(field_item(summary, "vehicles", "id", vehicle), "arrival");
        ck_assert_double_eq_tol(arrival, time, tolerances[i]);
    }
    trial_close(&trial);
}

START_TEST(the_car_arrives_on_time)
{
    assert_on_time(PAPERS "timed_planar.yaml", "car", 30);
}
END_TEST

START_TEST(the_airplane_arrives_on_time)
{
    assert_on_time(PAPERS "timed_spatial.yaml", "plane", 40);
}
END_TEST

SUITE("planner temporal_rdt", the_car_arrives_on_time, the_airplane_arrives_on_time)
