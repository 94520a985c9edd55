// A small mission whose flights are known in closed form, for the tests of results and inspection.
#pragma once

#include "coordinator/inspect/inspect.h"
#include "coordinator/results/results.h"
#include "core/base/angle.h"
#include "tests/support/draft.h"
#include "tests/support/suite.h"

#include <ftw.h>

#define MISSION_SECONDS 50.0
#define MISSION_SPEED 20.0 // m/s
#define MISSION_LANE 100.0 // m between neighbours

typedef struct SampleMission {
    Scenario scenario;
    Outcome outcome;
    Draft draft;  // holds the scenario's file
    char *folder; // for the result; it does not exist at first
} SampleMission;

/// Samples a trajectory into a sortie, as a plan is sampled.
static inline void sample_mission_fly(SampleMission *mission, int vehicle,
                                      const Trajectory *trajectory, Vec3 wind)
{
    Flight *flight = &mission->outcome.sorties.items[vehicle].flight;
    double spacing = outcome_spacing(&mission->outcome);
    double start = trajectory_start_time(trajectory), end = trajectory_last_time(trajectory);
    flight->count = 0;
    ARRAY_PUSH(flight, sample_of_trajectory(trajectory, start, wind, false));
    for (int k = (int)floor(start / spacing + 1e-9) + 1; k * spacing < end - 1e-9; k++)
        ARRAY_PUSH(flight, sample_of_trajectory(trajectory, k * spacing, wind, false));
    ARRAY_PUSH(flight, sample_of_trajectory(trajectory, end, wind, false));
}

/// Flies a vehicle straight and steadily between two points.
static inline void sample_mission_fly_straight(SampleMission *mission, int vehicle, Interval times,
                                               Vec3 from, Vec3 to)
{
    Trajectory trajectory = {0};
    trajectory_add_waypoint(&trajectory, times.low, from);
    trajectory_add_waypoint(&trajectory, times.high, to);
    sample_mission_fly(mission, vehicle, &trajectory, (Vec3){0});
    trajectory_free(&trajectory);
}

/// Loads a scenario, with an outcome that has no flights yet.
static inline SampleMission sample_mission_load(const char *text, double step)
{
    SampleMission mission = {0};
    Error error = {0};
    const char *path = draft_write(&mission.draft, "mission.yaml", text);
    ck_assert_msg(scenario_load(path, NULL, &mission.scenario, &error), "%s", error.message);
    mission.outcome = outcome_create(mission.scenario.vehicles.count, step);
    mission.folder = text_format("%s/out/result", mission.draft.folder);
    return mission;
}

/// Aeroplanes a and b fly 1,000 m east in two lanes at 60 m. At 25 s, a passes over the bridge. The
/// tower is skipped. `more` is added to the scenario.
static inline SampleMission sample_mission_create(const char *more, double step)
{
    char *text = text_format(
        "vehicles:\n"
        "  - {id: a, start: {position: [0, 0, 60], heading: 90}, turn_radius: 40,\n"
        "     end: {position: [1000, 0, 60], heading: 90, at: 50, then: exit},\n"
        "     speed: {min: 15, cruise: 20, max: 25}}\n"
        "  - {id: b, start: {position: [0, 100, 60]}, turn_radius: 40,\n"
        "     speed: {min: 15, cruise: 20, max: 25}}\n"
        "targets:\n"
        "  - {id: bridge, position: [500, 0, 0], value: 100, decay: 0.01, window: [20, 25]}\n"
        "  - {id: tower, position: [500, 900, 0]}\n%s\n",
        more);
    SampleMission mission = sample_mission_load(text, step);
    free(text);

    for (int i = 0; i < 2; i++)
        sample_mission_fly_straight(&mission, i, (Interval){0, MISSION_SECONDS},
                                    (Vec3){0, i * MISSION_LANE, 60},
                                    (Vec3){MISSION_SPEED * MISSION_SECONDS, i * MISSION_LANE, 60});
    Outcome *outcome = &mission.outcome;
    outcome->duration = outcome->sorties.items[0].arrival = MISSION_SECONDS;
    ARRAY_PUSH(&outcome->visits, (Visit){.target = 0, .vehicle = 0, .time = 25, .quality = 1});
    ARRAY_PUSH(&outcome->skips, (Skip){1, text_copy("it is out of the way")});
    return mission;
}

/// Writes the result to the mission's folder.
static inline void sample_mission_write(const SampleMission *mission)
{
    Error error = {0};
    ck_assert_msg(results_write(&mission->scenario, &mission->outcome, mission->folder, &error),
                  "%s", error.message);
}

/// Replaces the outcome with the one in the mission's folder, and inspects it.
static inline void sample_mission_check(SampleMission *mission)
{
    Error error = {0};
    outcome_free(&mission->outcome);
    ck_assert_msg(results_read(&mission->scenario, mission->folder, &mission->outcome, &error),
                  "%s", error.message);
    inspect_outcome(&mission->scenario, &mission->outcome);
}

/// The text of a file of the result. The caller frees it.
static inline char *sample_mission_text(const SampleMission *mission, const char *name)
{
    char *path = text_format("%s/%s", mission->folder, name);
    struct stat status;
    FILE *file = fopen(path, "re");
    ck_assert_msg(file && fstat(fileno(file), &status) == 0, "cannot read %s", path);
    char *text = memory_allocate((size_t)status.st_size + 1, 1);
    ck_assert_int_eq(fread(text, 1, (size_t)status.st_size, file), status.st_size);
    fclose(file);
    free(path);
    return text;
}

/// The first violation of a rule, or NULL.
static inline const Violation *sample_mission_violation(const SampleMission *mission,
                                                        const char *rule)
{
    ARRAY_EACH (const Violation, violation, &mission->outcome.violations)
        if (strcmp(violation->rule, rule) == 0)
            return violation;
    return NULL;
}

/// Asserts that there is a violation of a rule, and that its message holds `part`.
static inline void assert_violates(const SampleMission *mission, const char *rule, const char *part)
{
    const Violation *violation = sample_mission_violation(mission, rule);
    ck_assert_msg(violation != NULL, "no violation of %s", rule);
    assert_says(violation->message, part);
}

/// Asserts that there is no violation.
static inline void assert_passes(const SampleMission *mission)
{
    ARRAY_EACH (const Violation, violation, &mission->outcome.violations)
        ck_abort_msg("at a step of %g s: %s", mission->outcome.step, violation->message);
}

static inline int sample_mission_remove(const char *path, const struct stat *status, int kind,
                                        struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

/// Releases a mission and removes its files.
static inline void sample_mission_free(SampleMission *mission)
{
    nftw(mission->draft.folder, sample_mission_remove, 8, FTW_DEPTH | FTW_PHYS);
    draft_remove(&mission->draft);
    outcome_free(&mission->outcome);
    scenario_free(&mission->scenario);
    free(mission->folder);
}
