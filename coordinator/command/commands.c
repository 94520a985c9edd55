#include "coordinator/command/commands.h"

#include "coordinator/command/meter.h"
#include "coordinator/inspect/inspect.h"
#include "coordinator/mission/earliest.h"
#include "coordinator/results/results.h"
#include "coordinator/search/coverage.h"

#include <signal.h>

ExitStatus command_fail(ExitStatus status, const Error *error)
{
    fprintf(stderr, "skein: %s\n", error->message);
    return status;
}

// Prints an outcome as the options ask, and returns its exit status.
static ExitStatus present(const Scenario *scenario, const Outcome *outcome, const Options *options,
                          Goal goal)
{
    bool tabled = goal != GOAL_ASSIGN && !options->json && !options->quiet;
    if (goal == GOAL_ASSIGN)
        results_print_assignment(scenario, outcome, stdout);
    else if (options->json)
        results_print_summary(scenario, outcome, stdout);
    else if (tabled)
        results_print_table(scenario, outcome, stdout);
    if (tabled && options->out)
        printf("Results     %s\n", options->out);

    if (outcome_status(outcome) == STATUS_OK)
        return EXIT_DONE;
    if (!tabled && outcome->violations.count > 0)
        fprintf(stderr, "skein: %s: %s\n", status_name(outcome_status(outcome)),
                outcome->violations.items[0].message);
    return EXIT_UNMET;
}

// Takes a loaded scenario as far as the goal, and writes and prints the outcome.
static ExitStatus carry_out(const Scenario *scenario, const Options *options, Goal goal,
                            double start)
{
    Outcome outcome = outcome_create(scenario->vehicles.count, options->step);
    outcome.timing.load = clock_steady() - start;
    Meter meter = {0};
    Error error;
    int interruption;
    bool done = mission_run(scenario, goal, &options->venue, meter_listener(&meter, options->quiet),
                            &outcome, &interruption, &error);
    if (done)
        earliest_confirm(scenario, goal, &outcome);
    meter_clear(&meter);
    outcome.timing.total = clock_steady() - start;

    // Everything has been cleared away, so end as the signal would have, for the shell to see.
    if (interruption != 0) {
        fputs("skein: interrupted; nothing was written\n", stderr);
        signal(interruption, SIG_DFL);
        raise(interruption);
    }

    done = done && (!options->out || results_write(scenario, &outcome, options->out, &error));
    ExitStatus failure = outcome.declined ? EXIT_BAD_INPUT : EXIT_FAILED;
    ExitStatus status =
        done ? present(scenario, &outcome, options, goal) : command_fail(failure, &error);
    outcome_free(&outcome);
    return status;
}

static ExitStatus undertake(const Options *options, Goal goal)
{
    double start = clock_steady();
    Scenario scenario;
    Error error;
    if ((options->out && !results_check_folder(options->out, &error)) ||
        !scenario_load(options->operands.items[0], &options->overrides, &scenario, &error))
        return command_fail(EXIT_BAD_INPUT, &error);

    // Incidents, and the targets that they add, belong to a flight alone.
    Scenario known = goal == GOAL_FLY ? scenario : scenario_at_launch(&scenario);
    ExitStatus status = goal == GOAL_FLY && scenario.unflyable.message[0]
                            ? command_fail(EXIT_BAD_INPUT, &scenario.unflyable)
                            : carry_out(&known, options, goal, start);
    scenario_free(&scenario);
    return status;
}

ExitStatus command_run(const Options *options)
{
    return undertake(options, GOAL_FLY);
}

ExitStatus command_plan(const Options *options)
{
    return undertake(options, GOAL_PLAN);
}

ExitStatus command_assign(const Options *options)
{
    return undertake(options, GOAL_ASSIGN);
}

static ExitStatus check_result(const Scenario *scenario, const Options *options)
{
    Outcome outcome;
    Error error;
    if (!results_read(scenario, options->operands.items[1], &outcome, &error))
        return command_fail(EXIT_BAD_INPUT, &error);

    // A plan knows of no target that is added in flight, and may name none.
    Scenario known = scenario_at_launch(scenario);
    if (!outcome.flown && known.targets.count < scenario->targets.count) {
        outcome_free(&outcome);
        scenario = &known;
        if (!results_read(scenario, options->operands.items[1], &outcome, &error))
            return command_fail(EXIT_BAD_INPUT, &error);
    }
    inspect_outcome(scenario, &outcome);
    coverage_measure(scenario, &outcome);
    ExitStatus status = present(scenario, &outcome, options, GOAL_PLAN);
    outcome_free(&outcome);
    return status;
}

static ExitStatus describe(const Scenario *scenario, const Options *options)
{
    int vehicles = scenario->vehicles.count;
    int targets = scenario->targets.count;
    int obstacles = scenario->world.obstacles.count;
    if (options->json)
        printf("{\"status\": \"ok\", \"vehicles\": %d, \"targets\": %d, \"obstacles\": %d}\n",
               vehicles, targets, obstacles);
    else if (!options->quiet)
        printf("The scenario is valid. Vehicles: %d, targets: %d, obstacles: %d.\n", vehicles,
               targets, obstacles);
    return EXIT_DONE;
}

ExitStatus command_check(const Options *options)
{
    Scenario scenario;
    Error error;
    if (!scenario_load(options->operands.items[0], &options->overrides, &scenario, &error))
        return command_fail(EXIT_BAD_INPUT, &error);
    ExitStatus status = options->operands.count > 1 ? check_result(&scenario, options)
                                                    : describe(&scenario, options);
    scenario_free(&scenario);
    return status;
}
