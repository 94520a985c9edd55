#include "coordinator/command/commands.h"

#include "coordinator/command/meter.h"
#include "coordinator/gateway/gateway.h"
#include "coordinator/inspect/inspect.h"
#include "coordinator/journal/journal.h"
#include "coordinator/mission/earliest.h"
#include "coordinator/process/scratch.h"
#include "coordinator/process/supervisor.h"
#include "coordinator/results/results.h"
#include "coordinator/search/coverage.h"

#include <errno.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#define JOURNAL_FILE "journal.sqlite"
#define FOLDER_MODE 0777 // before the umask

/// What the forks of `skein run` work from.
typedef struct Run {
    Scenario *scenario;
    Options options; // with the venue completed
    double start;    // s on the steady clock
} Run;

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
static ExitStatus carry_out(Scenario *scenario, const Options *options, Goal goal, double start)
{
    Outcome outcome = outcome_create(scenario->vehicles.count, options->step);
    outcome.timing.load = clock_steady() - start;
    Meter meter = {0};
    Error error;
    bool done = mission_run(scenario, goal, &options->venue, meter_listener(&meter, options->quiet),
                            &outcome, &error);
    if (done)
        earliest_confirm(scenario, goal, &outcome);
    meter_clear(&meter);
    outcome.timing.total = clock_steady() - start;

    done = done && (!options->out || results_write(scenario, &outcome, options->out, &error));
    ExitStatus failure = outcome.declined ? EXIT_BAD_INPUT : EXIT_FAILED;
    ExitStatus status =
        done ? present(scenario, &outcome, options, goal) : command_fail(failure, &error);
    outcome_free(&outcome);
    return status;
}

static int coordinate(void *context)
{
    const Run *run = context;
    ExitStatus status = carry_out(run->scenario, &run->options, GOAL_FLY, run->start);
    if (fflush(stdout) != 0 || ferror(stdout))
        status = command_fail(EXIT_FAILED, &(Error){"cannot write to standard output"});
    return (int)status;
}

static int keep_gate(void *context)
{
    const Run *run = context;
    Error error;
    bool served = gateway_serve(run->scenario, &run->options.venue, &error);
    return served ? EXIT_DONE : (int)command_fail(EXIT_FAILED, &error);
}

static bool has_real_vehicle(const Scenario *scenario)
{
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles)
        if (vehicle->real)
            return true;
    return false;
}

// Creates the folders that lead to a file.
static bool make_way(char *path, Error *error)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        bool there = mkdir(path, FOLDER_MODE) == 0 || errno == EEXIST ||
                     FAIL(error, "cannot create %s: %s", path, strerror(errno));
        *slash = '/';
        if (!there)
            return false;
    }
    return true;
}

// Sets where the journal is: with the results if real vehicles may outlast this run, and otherwise
// in a scratch folder. Returns the path, for the caller to free, or NULL on failure.
static char *place_journal(Run *run, Scratch *scratch, Error *error)
{
    bool lasting = has_real_vehicle(run->scenario);
    if (!lasting && !scratch_open(scratch, error))
        return NULL;
    Venue *venue = &run->options.venue;
    char *path = text_format("%s/" JOURNAL_FILE, lasting ? run->options.out : scratch->path);
    venue->journal = path;
    if (!lasting ||
        (journal_peek(path, run->scenario, &venue->launched, error) && make_way(path, error)))
        return path;
    free(path);
    return NULL;
}

// Flies a scenario under the supervisor.
static ExitStatus fly(Scenario *scenario, const Options *options, double start)
{
    Run run = {scenario, *options, start};
    Scratch scratch = {0};
    Error error;
    if (!gateway_check(scenario, &options->venue, &error))
        return command_fail(EXIT_BAD_INPUT, &error);
    char *journal = place_journal(&run, &scratch, &error);
    if (!journal)
        return command_fail(has_real_vehicle(scenario) ? EXIT_BAD_INPUT : EXIT_FAILED, &error);

    Closure closure;
    Staff staff = {.coordinator = {coordinate, &run}, .gateway = {keep_gate, &run}};
    bool finished = supervisor_run(scenario, &run.options.venue, staff, &closure, &error);
    scratch_close(&scratch);
    free(journal);
    if (finished)
        return (ExitStatus)closure.status;

    // The coordinator had no chance to wipe its line of progress.
    if (!options->quiet && isatty(STDERR_FILENO))
        meter_clear(&(Meter){.drawn = start});

    // Everything has been cleared away, so end as the signal would have, for the shell to see.
    if (closure.interruption != 0) {
        fputs(has_real_vehicle(scenario) ? "skein: interrupted; if the mission was launched, the "
                                           "same command carries it on\n"
                                         : "skein: interrupted; nothing was written\n",
              stderr);
        signal(closure.interruption, SIG_DFL);
        raise(closure.interruption);
    }
    return command_fail(EXIT_FAILED, &error);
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
    Scenario known = scenario_at_launch(&scenario);
    ExitStatus status =
        goal == GOAL_FLY ? fly(&scenario, options, start) : carry_out(&known, options, goal, start);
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

static ExitStatus check_result(Scenario *scenario, const Options *options)
{
    Outcome outcome;
    Error error;
    if (!results_read_additions(scenario, options->operands.items[1], &error) ||
        !results_read(scenario, options->operands.items[1], &outcome, &error))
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
