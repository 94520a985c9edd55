// The commands, flags and exit statuses that scripts rely on.
#include "tests/support/recording.h"
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#include <unistd.h>

// The bridge is 50 s away at cruise, and 40 s at full speed. The island cannot be reached in time.
static const char ERRAND[] = "vehicles:\n"
                             "  - {id: a, start: {position: [0, 0, 60], heading: 90},\n"
                             "     end: {position: [1500, 200, 60], then: exit},\n"
                             "     speed: {min: 15, cruise: 20, max: 25}, turn_radius: 40}\n"
                             "targets:\n"
                             "  - {id: bridge, position: [1000, 0, 0], value: 7, required: true}\n"
                             "  - {id: island, position: [0, 5000, 0], window: [0, 10]}\n";

static double visit_time(const json_t *summary)
{
    return field_number(field_item(summary, "visits", "target", "bridge"), "time");
}

// The latest of the times that a summary's violations suggest.
static double suggested_time(const json_t *summary)
{
    const json_t *violations = json_object_get(summary, "violations");
    double time = 0;
    for (size_t i = 0; i < json_array_size(violations); i++) {
        const json_t *earliest = json_object_get(json_array_get(violations, i), "earliest");
        time = greatest(time, json_number_value(earliest));
    }
    return time;
}

// Sets a time too early, and then to what is suggested, which must beat a flight at cruise.
static void assert_suggestion_works(const char *key, double at_cruise)
{
    const char *const commands[] = {"plan", "run"};
    Trial trial = trial_open(ERRAND);
    for (int i = 0; i < COUNT_OF(commands); i++) {
        char *setting = trial_keep(&trial, text_format("%s=20", key));
        assert_skein(&trial, 1, commands[i], SCENARIO, "--out", "out", "--set", setting);
        const json_t *summary = trial_load(&trial, "out/summary.json");
        ck_assert_str_eq(field_text(summary, "status"), "infeasible");
        ck_assert_double_lt(suggested_time(summary), at_cruise);

        setting = trial_keep(&trial, text_format("%s=%f", key, suggested_time(summary)));
        assert_skein(&trial, 0, commands[i], SCENARIO, "--out", "out", "--set", setting);
    }
    trial_close(&trial);
}

START_TEST(a_visit_too_early_gives_the_earliest_that_works)
{
    assert_suggestion_works("targets.bridge.at", 50);
}

START_TEST(an_end_too_early_gives_the_earliest_that_works)
{
    assert_suggestion_works("vehicles.a.end.at", 77);
    assert_suggestion_works("vehicles.a.end.by", 77);
}

START_TEST(bad_input_is_explained_and_writes_nothing)
{
    const struct {
        const char *arguments[7];
        const char *complaint;
    } cases[] = {
        {{NULL}, "Usage"},
        {{"fly", SCENARIO}, "no command \"fly\""},
        {{"help", "fly"}, "no command \"fly\""},
        {{"run", "--out", "out"}, "expected a scenario"},
        {{"run", SCENARIO}, "expected --out"},
        {{"run", SCENARIO, "--out"}, "--out needs a value"},
        {{"run", SCENARIO, "extra", "--out", "out"}, "\"extra\""},
        {{"run", "absent.yaml", "--out", "out"}, "absent.yaml"},
        {{"run", "typo.yaml", "--out", "out"}, "typo.yaml:2"},
        {{"run", SCENARIO, "--out", SCENARIO}, "it is a file"},
        {{"run", SCENARIO, "--out", "out", "--fast"}, "no flag --fast"},
        {{"run", SCENARIO, "--out", "out", "--json=yes"}, "takes no value"},
        {{"run", SCENARIO, "--out", "out", "--step", "0"}, "--step"},
        {{"run", SCENARIO, "--out", "out", "--seed", "many"}, "--seed"},
        {{"run", SCENARIO, "--out", "out", "--planner", "psychic"}, "psychic"},
        {{"run", SCENARIO, "--out", "out", "--assigner", "psychic"}, "psychic"},
        {{"plan", SCENARIO, "--out", "out", "--set", "airspace.flor=1"}, "'floor'"},
        {{"plan", SCENARIO, "--out", "out", "--time-limit", "0"}, "--time-limit 0"},
        {{"assign", SCENARIO, "--out", "out"}, "does not apply"},
        {{"check", SCENARIO, "out"}, "out"},
    };
    Trial trial = trial_open(ERRAND);
    draft_write(&trial.draft, "typo.yaml", "version: 1\nvehicels: []\n");
    for (int i = 0; i < COUNT_OF(cases); i++) {
        trial_expect(&trial, 2, cases[i].arguments);
        assert_says(trial.errors, cases[i].complaint);
        ck_assert_str_eq(trial.output, "");
        ck_assert_int_ne(access("out", F_OK), 0);
    }
    trial_close(&trial);
}

START_TEST(output_that_is_lost_is_a_failure)
{
    Trial trial = trial_open(ERRAND);
    trial.output_path = "/dev/full";
    ck_assert_int_eq(trial_wait(trial_start(&trial, (const char *[]){"assign", SCENARIO, NULL})),
                     3);
    assert_says(trial_read(&trial, trial.errors_path), "cannot write");
    trial_close(&trial);
}

START_TEST(the_outcome_is_a_table_or_json_or_nothing)
{
    Trial trial = trial_open(ERRAND);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out");
    assert_says(trial.output, "bridge");
    assert_says(trial.output, "Status      ok");
    ck_assert_str_eq(trial.errors, "");

    assert_skein(&trial, 0, "run", SCENARIO, "--out=out", "--json");
    ck_assert(
        json_equal(trial_parse(&trial, trial.output), trial_load(&trial, "out/summary.json")));

    assert_skein(&trial, 0, "run", "--quiet", "--out", "out", SCENARIO);
    ck_assert_str_eq(trial.output, "");
    ck_assert_str_eq(trial.errors, "");

    // Even a quiet command says what went wrong.
    assert_skein(&trial, 1, "plan", SCENARIO, "--out=out", "--quiet", "--set=targets.bridge.at=1");
    ck_assert_str_eq(trial.output, "");
    assert_says(trial.errors, "bridge");
    trial_close(&trial);
}

START_TEST(settings_change_the_mission)
{
    Trial trial = trial_open(ERRAND);
    assert_skein(&trial, 0, "plan", SCENARIO, "--out", "out", "--json", "--set",
                 "targets.bridge.at=90", "--set", "targets.bridge.value=3");
    const json_t *summary = trial_parse(&trial, trial.output);
    ck_assert_double_eq_tol(visit_time(summary), 90, 0.01);
    ck_assert_double_eq(field_number(summary, "score"), 3);
    trial_close(&trial);
}

START_TEST(the_step_samples_one_and_the_same_flight)
{
    const char *const steps[] = {"0.05", "0.25", "1"};
    Trial trial = trial_open(ERRAND);
    for (int i = 0; i < 2 * COUNT_OF(steps); i++) {
        const char *command = i % 2 == 0 ? "plan" : "run", *step = steps[i / 2];
        assert_skein(&trial, 0, command, SCENARIO, "--out", "usual");
        assert_skein(&trial, 0, command, SCENARIO, "--out", "out", "--step", step);
        assert_skein(&trial, 0, "check", SCENARIO, "out");

        // Every row is at a multiple of the step, but for the one at the exit.
        Recording usual = recording_read_vehicle("usual/trajectories.csv", "a");
        Recording rows = recording_read_vehicle("out/trajectories.csv", "a");
        ck_assert_double_eq(ARRAY_LAST(&rows).time, ARRAY_LAST(&usual).time);
        for (int j = 0; j < rows.count - 1; j++) {
            const Row *row = &rows.items[j];
            ck_assert_double_eq_tol(row->time, j * strtod(step, NULL), 1e-6);
            assert_near(row->position, recording_position(&usual, row->time), 0.02);
        }
        ARRAY_FREE(&usual);
        ARRAY_FREE(&rows);
    }
    trial_close(&trial);
}

START_TEST(assign_prints_visits_skips_and_score)
{
    Trial trial = trial_open(ERRAND);
    assert_skein(&trial, 0, "assign", SCENARIO, "--assigner", "greedy");
    const json_t *assignment = trial_parse(&trial, trial.output);
    ck_assert_double_eq_tol(visit_time(assignment), 50, 1);
    ck_assert_double_eq(field_number(assignment, "score"), 7);
    ck_assert_str_ne(field_text(field_item(assignment, "skipped", "target", "island"), "reason"),
                     "");

    assert_skein(&trial, 1, "assign", SCENARIO, "--set", "targets.island.required=true");
    assert_says(trial.errors, "island");
    trial_close(&trial);
}

START_TEST(exact_gives_a_bound_or_declines_and_writes_nothing)
{
    Trial trial = trial_open(ERRAND);
    assert_skein(&trial, 0, "assign", SCENARIO, "--assigner", "exact");
    ck_assert_double_eq(field_number(trial_parse(&trial, trial.output), "bound"), 7);

    char *many = text_copy("targets=[");
    for (int i = 0; i < 50; i++) {
        char *more =
            text_format("%s{id: t%d, position: [%d, 0, 0]}%c", many, i, 10 * i, i < 49 ? ',' : ']');
        free(many);
        many = more;
    }
    assert_skein(&trial, 2, "plan", SCENARIO, "--out", "out", "--assigner", "exact", "--set", many);
    assert_says(trial.errors, "give it a --time-limit");
    ck_assert_int_ne(access("out", F_OK), 0);
    free(many);
    trial_close(&trial);
}

START_TEST(check_counts_what_a_scenario_holds)
{
    Trial trial = trial_open(ERRAND);
    assert_skein(&trial, 0, "check", SCENARIO);
    assert_says(trial.output, "valid");
    assert_skein(&trial, 0, "check", SCENARIO, "--json");
    ck_assert_double_eq(field_number(trial_parse(&trial, trial.output), "targets"), 2);
    trial_close(&trial);
}

START_TEST(help_lists_commands_and_their_flags)
{
    Trial trial = trial_open("");
    assert_skein(&trial, 0, "--version");
    ck_assert_str_eq(trial.output, "skein " SKEIN_VERSION "\n");
    assert_skein(&trial, 0, "--help");
    assert_says(trial.output, "skein assign");
    assert_skein(&trial, 0, "run", "--help");
    assert_says(trial.output, "--step S");
    assert_skein(&trial, 0, "help", "plan");
    assert_says(trial.output, "Usage: skein plan");
    trial_close(&trial);
}

SUITE("command line", a_visit_too_early_gives_the_earliest_that_works,
      an_end_too_early_gives_the_earliest_that_works, bad_input_is_explained_and_writes_nothing,
      output_that_is_lost_is_a_failure, the_outcome_is_a_table_or_json_or_nothing,
      settings_change_the_mission, the_step_samples_one_and_the_same_flight,
      assign_prints_visits_skips_and_score, exact_gives_a_bound_or_declines_and_writes_nothing,
      check_counts_what_a_scenario_holds, help_lists_commands_and_their_flags)
