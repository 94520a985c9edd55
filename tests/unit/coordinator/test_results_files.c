// What the files of a result hold, and what reading them back accepts and refuses.
#include "sample_mission.h"

#include "coordinator/results/csv.h"
#include "core/base/random.h"

#include <jansson.h>

#define AWKWARD_ID "=a,\"b\" </script><!--"

typedef void Printer(const Scenario *, const Outcome *, FILE *);

static char *printed(const SampleMission *mission, Printer *print)
{
    enum {
        ROOM = 1 << 16
    };
    char *text = memory_allocate(ROOM, 1);
    FILE *file = fmemopen(text, ROOM - 1, "w");
    print(&mission->scenario, &mission->outcome, file);
    ck_assert_int_eq(fclose(file), 0);
    return text;
}

static int occurrences(const char *text, const char *part)
{
    int count = 0;
    for (const char *found = strstr(text, part); found; found = strstr(found + 1, part))
        count++;
    return count;
}

static void assert_file_says(const SampleMission *mission, const char *name, const char *part)
{
    char *text = sample_mission_text(mission, name);
    ck_assert_msg(strstr(text, part) != NULL, "%s does not say %s", name, part);
    free(text);
}

// Replaces the first `old` in a file of the result; or the whole file, if `old` is NULL.
static void edit(SampleMission *mission, const char *name, const char *old, const char *new)
{
    char *text = sample_mission_text(mission, name), *path = text_format("out/result/%s", name);
    const char *found = strstr(text, old ? old : text);
    ck_assert_msg(found != NULL, "%s does not say %s", name, old);
    char *edited =
        text_format("%.*s%s%s", (int)(found - text), text, new, found + strlen(old ? old : text));
    draft_write(&mission->draft, path, edited);
    free(edited);
    free(path);
    free(text);
}

START_TEST(stride_keeps_samples_close)
{
    static const double cases[][2] = {{0.01, 1}, {0.1, 1}, {0.11, 2}, {0.1 * 3, 3}, {2, 20}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        ck_assert_int_eq(outcome_create(0, cases[i][0]).stride, (int)cases[i][1]);
}
END_TEST

START_TEST(numbers_are_written_as_printf_would)
{
    Random *random = random_create(1, "numbers", 0);
    for (int i = 0; i < 20000; i++) {
        double value = random_normal(random, pow(10, i % 12 - 7)) * (i % 1000 ? 1 : 1e20);
        char text[64] = {0}, *expected = text_format("%.6f,", value);
        FILE *file = fmemopen(text, sizeof text, "w");
        csv_put_number(file, value, 6, ',');
        fclose(file);
        ck_assert_str_eq(text, strcmp(expected, "-0.000000,") == 0 ? "0.000000," : expected);
        free(expected);
    }
    random_destroy(random);
}
END_TEST

START_TEST(rows_are_the_start_the_steps_and_the_exit)
{
    SampleMission mission = sample_mission_create("", 2);
    sample_mission_fly_straight(&mission, 0, (Interval){0.55, 4.25}, (Vec3){0, -1e-9, 60},
                                (Vec3){74, 0, 60});
    sample_mission_fly_straight(&mission, 1, (Interval){0, 2 + 1e-7}, (Vec3){0, 0, 9},
                                (Vec3){-1e-9, 40, 9});
    sample_mission_write(&mission);
    char *text = sample_mission_text(&mission, "trajectories.csv");
    ck_assert_str_eq(text, "t,vehicle,x,y,z,heading,pitch,roll,speed\n"
                           "0.550000,a,0.000000,0.000000,60.000000,90.000,0.000,0.000,20.000\n"
                           "2.000000,a,29.000000,0.000000,60.000000,90.000,0.000,0.000,20.000\n"
                           "4.000000,a,69.000000,0.000000,60.000000,90.000,0.000,0.000,20.000\n"
                           "4.250000,a,74.000000,0.000000,60.000000,90.000,0.000,0.000,20.000\n"
                           "0.000000,b,0.000000,0.000000,9.000000,0.000,0.000,0.000,20.000\n"
                           "2.000000,b,0.000000,40.000000,9.000000,0.000,0.000,0.000,20.000\n");
    free(text);
    sample_mission_free(&mission);
}
END_TEST

START_TEST(summary_is_strict_and_tidy)
{
    SampleMission mission = sample_mission_create("", 0.1);
    mission.outcome.duration = 0.1 + 0.2;
    outcome_add_violation(&mission.outcome, "arrival", false, 1, NAN, "cut \xC3")->earliest = 61.5;
    char *text = printed(&mission, results_print_summary);
    json_t *summary = json_loads(text, 0, NULL);
    ck_assert_ptr_nonnull(summary);
    static const char *const parts[] = {"\"status\": \"infeasible\"",
                                        "\"duration\": 0.3,",
                                        "\"score\": 77.880078,",
                                        "\"quality\": 1.0",
                                        "\"min_clearance\": null",
                                        "\"arrival\": null",
                                        "\"earliest\": 61.5",
                                        "\"cut ?\"",
                                        "\"timing\""};
    for (int i = 0; i < COUNT_OF(parts); i++)
        assert_says(text, parts[i]);
    json_decref(summary);
    free(text);

    text = printed(&mission, results_print_assignment);
    summary = json_loads(text, 0, NULL);
    ck_assert_uint_eq(json_object_size(summary), 3);
    ck_assert_uint_eq(json_array_size(json_object_get(summary, "skipped")), 1);
    json_decref(summary);
    free(text);
    sample_mission_free(&mission);
}
END_TEST

START_TEST(run_has_events_in_order_and_tracks)
{
    SampleMission mission = sample_mission_create("name: trial", 0.1);
    Outcome *outcome = &mission.outcome;
    outcome->flown = true;
    outcome_add_event(outcome, 9, "replan", 1, "second");
    outcome_add_event(outcome, 9, "hazard", -1, "third")->track = 4;
    outcome_add_event(outcome, 2.5, "visit", 0, "first")->target = 0;
    ARRAY_PUSH(
        &outcome->tracks,
        (TrackPoint){9, 4, {1, 2, 3}, {0, -1e-9, 0}, {1, -0.0, 0, 2e-9, 0, 3}, TRACK_HAZARD});
    sample_mission_write(&mission);

    assert_file_says(
        &mission, "events.jsonl",
        "{\"time\": 0.0, \"kind\": \"mission\", \"message\": \"trial\", \"version\": 1, \"seed\": "
        "0}\n"
        "{\"time\": 2.5, \"kind\": \"visit\", \"vehicle\": \"a\", \"target\": \"bridge\", "
        "\"message\": \"first\"}\n"
        "{\"time\": 9.0, \"kind\": \"replan\", \"vehicle\": \"b\", \"message\": \"second\"}\n"
        "{\"time\": 9.0, \"kind\": \"hazard\", \"track\": 4, \"message\": \"third\"}\n");
    assert_file_says(
        &mission, "tracks.csv",
        "t,track,x,y,z,vx,vy,vz,cxx,cxy,cxz,cyy,cyz,czz\n"
        "9.000000,4,1.000000,2.000000,3.000000,0.000000,0.000000,0.000000,1,0,0,2e-09,0,3\n");
    sample_mission_free(&mission);
}
END_TEST

START_TEST(ids_stay_text)
{
    SampleMission mission = sample_mission_create("", 0.1);
    free(mission.scenario.vehicles.items[0].id);
    mission.scenario.vehicles.items[0].id = text_copy(AWKWARD_ID);
    sample_mission_write(&mission);
    assert_file_says(&mission, "trajectories.csv", ",\"=a,\"\"b\"\" </script><!--\",");

    // The page has its own two scripts and no more, and a straight flight is thinned to its ends.
    char *page = sample_mission_text(&mission, "report.html");
    ck_assert_int_eq(occurrences(page, "</script"), 2);
    ck_assert_int_eq(occurrences(page, "<!--"), 0);
    ck_assert_int_eq(occurrences(page, "\"flight\":[[0.0,0.0,60.0,0.0],[1000.0,0.0,60.0,50.0]]"),
                     1);
    free(page);

    sample_mission_check(&mission);
    assert_passes(&mission);
    ck_assert_int_eq(mission.outcome.sorties.items[0].flight.count, 501);
    sample_mission_free(&mission);
}
END_TEST

START_TEST(table_stays_short)
{
    SampleMission mission = sample_mission_create("", 0.1);
    inspect_outcome(&mission.scenario, &mission.outcome);
    for (int i = 0; i < 1000; i++) {
        ARRAY_PUSH(&mission.outcome.visits, (Visit){.time = 30});
        ARRAY_PUSH(&mission.outcome.skips, (Skip){1, text_copy("far")});
        outcome_add_violation(&mission.outcome, "speed", true, 0, 1, "\033[2J");
    }
    char *text = printed(&mission, results_print_table);
    ck_assert_int_lt(occurrences(text, "\n"), 60);
    assert_says(text, "  bridge  a            25.0 s     77.88\n");
    assert_says(text, "  speed: ?[2J\n  and 990 more\n");
    assert_says(text, "Separation  100.0 m at least (30 m required)\n");
    assert_says(text, "Status      unsafe\n");
    free(text);
    sample_mission_free(&mission);
}
END_TEST

/// A change to a file, and the violation (or with no rule, the error) that it must cause.
typedef struct Edit {
    const char *file, *old, *new;
    const char *rule, *says;
} Edit;

static const Edit edits[] = {
    {"trajectories.csv", "b,200.000000,100.0", "b,200.000000,20.0", "separation", "20.00 m apart"},
    {"trajectories.csv", "b,200.000000,100.0", "b,200.000000,100.2", "turn_radius", "at 10.0 s"},
    {"trajectories.csv", NULL, "t,vehicle,x,y,z,heading,pitch,roll,speed\n", "rows", "no rows"},
    {"summary.json", "\"time\": 25.0", "\"time\": 25.05", "visit", "0.05 s late"},
    {"summary.json", "77.88", "78.88", "score", "claims a score of 78.880"},
    {"summary.json", "\"ok\"", "\"failed\"", "status", "is failed"},
    {"summary.json", "\"violations\": []", "\"violations\": [{\"message\": \"m\"}]", "status",
     ": m"},
    {"trajectories.csv", ",roll", ",bank", NULL,
     "trajectories.csv: line 1: expected a comma-separated header with a column 'roll'"},
    {"trajectories.csv", "a,2.000000", "a,nan", NULL, "line 3: x: expected a number"},
    {"trajectories.csv", "a,2.000000", "a,2 m", NULL, "found '2 m'"},
    {"trajectories.csv", "a,2.000000", "a,", NULL, "found ''"},
    {"trajectories.csv", "a,2.000000", "a", NULL, "line 3: expected 9 fields, found 8"},
    {"trajectories.csv", "a,2.000000", "c,2", NULL, "line 3: vehicle: expected one of"},
    {"trajectories.csv", "a,2.000000", "\"a,2", NULL, "line 3: expected a closing quote"},
    {"trajectories.csv", "\n0.200000", "\r\n\r\n0.1", NULL, "line 5: t: expected a time after"},
    {"summary.json", "\"status\"", "status", NULL, "summary.json: line 4: expected JSON"},
    {"summary.json", NULL, "[]", NULL, "version: expected 1"},
    {"summary.json", "\"ok\"", "\"fine\"", NULL, "status: expected ok"},
    {"summary.json", "\"step\": 0.1", "\"step\": 0", NULL, "step: expected"},
    {"summary.json", "25.0", "\"25\"", NULL, "visits[0]: time: expected a number"},
    {"summary.json", "\"tower\"", "\"spire\"", NULL, "skipped[0]: target: expected one of"},
};

START_TEST(edited_results_are_rejected)
{
    for (const Edit *change = edits; change < edits + COUNT_OF(edits); change++) {
        SampleMission mission = sample_mission_create("", 0.1);
        sample_mission_write(&mission);
        edit(&mission, change->file, change->old, change->new);
        if (change->rule) {
            sample_mission_check(&mission);
            assert_violates(&mission, change->rule, change->says);
        } else {
            Outcome outcome;
            Error error;
            ck_assert(!results_read(&mission.scenario, mission.folder, &outcome, &error));
            assert_says(error.message, change->says);
        }
        sample_mission_free(&mission);
    }
}
END_TEST

START_TEST(files_from_other_programs_are_read)
{
    SampleMission mission = sample_mission_load(
        "vehicles: [{id: a, start: {position: [0, 0, 60]}, speed: 20, turn_radius: 40}]", 0.1);
    sample_mission_fly_straight(&mission, 0, (Interval){0, 1}, (Vec3){0}, (Vec3){1, 0, 0});
    sample_mission_write(&mission);
    edit(&mission, "summary.json", NULL, "\xEF\xBB\xBF{\"version\": 1,\r\n\"status\": \"ok\"}");
    edit(&mission, "trajectories.csv", NULL,
         "\xEF\xBB\xBF\"Vehicle\",note, T,speed,roll,pitch,heading,z,y,x\r\n"
         "a,\"two\r\nlines\",0,20,0,0,90,60,0,0\r\n,,,,,,,,,\r\n"
         "a,,0.5,20,0,0,90,60,0,10\r\n\"a\",,1,20,0,0,90,60,0,2e1");
    sample_mission_check(&mission);
    assert_passes(&mission);
    ck_assert_double_eq(mission.outcome.step, 0.5);
    assert_near(ARRAY_LAST(&mission.outcome.sorties.items[0].flight).position, ((Vec3){20, 0, 60}),
                0);
    sample_mission_free(&mission);
}
END_TEST

SUITE("results_files", stride_keeps_samples_close, numbers_are_written_as_printf_would,
      rows_are_the_start_the_steps_and_the_exit, summary_is_strict_and_tidy,
      run_has_events_in_order_and_tracks, ids_stay_text, table_stays_short,
      edited_results_are_rejected, files_from_other_programs_are_read)
