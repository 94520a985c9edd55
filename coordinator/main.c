// skein: the coordinator, and the command that users run.
#include "coordinator/command/commands.h"

#include <gsl/gsl_errno.h>
#include <string.h>

#define SCENARIO_FLAGS                                                                             \
    (FLAG_SEED | FLAG_SET | FLAG_PLANNER | FLAG_ASSIGNER | FLAG_JSON | FLAG_QUIET | FLAG_HELP)
#define MISSION_FLAGS (SCENARIO_FLAGS | FLAG_TIME_LIMIT | FLAG_STEP)
#define FUSE_FLAGS                                                                                 \
    (FLAG_STEP | FLAG_GROUND | FLAG_GROUND_SIGMA | FLAG_DRIFT | FLAG_QUIET | FLAG_HELP)
#define VENUE_FLAGS (FLAG_LISTEN | FLAG_KEY | FLAG_ALLOW | FLAG_PACE)
#define KEYGEN_FLAGS                                                                               \
    (FLAG_VEHICLE | FLAG_OPERATOR | FLAG_OBSERVER | FLAG_SHOW | FLAG_SIGNING | FLAG_QUIET |        \
     FLAG_HELP)
#define UPLINK_FLAGS (FLAG_COORDINATOR | FLAG_COORDINATOR_KEY | FLAG_KEY | FLAG_HELP)
#define A_SCENARIO "a scenario file"

typedef struct Verb {
    const char *name;
    const char *usage;
    const char *summary;
    const char *example;
    int most_operands; // it needs at least one, if it takes any
    unsigned flags;    // it needs --out if that is among them
    ExitStatus (*run)(const Options *options);
    const char *operand; // what the first is
    const char *details; // for the help; whole lines
} Verb;

static const Verb VERBS[] = {
    {"run", "SCENARIO --out DIR", "Plans the mission and flies it.",
     "town.yaml --out out/town --seed 7", 1, MISSION_FLAGS | VENUE_FLAGS | FLAG_OUT, command_run,
     A_SCENARIO,
     "A vehicle with `real: true` joins through --listen. The others are simulated.\n\n"},
    {"plan", "SCENARIO --out DIR", "Plans the mission, without flying it.",
     "town.yaml --out out/plan --set airspace.separation=50", 1, MISSION_FLAGS | FLAG_OUT,
     command_plan, A_SCENARIO, ""},
    {"assign", "SCENARIO", "Prints who visits what, and when, as JSON.",
     "town.yaml --assigner greedy", 1, MISSION_FLAGS, command_assign, A_SCENARIO, ""},
    {"check", "SCENARIO [DIR]", "Validates a scenario, and a result of it.", "town.yaml out/town",
     2, SCENARIO_FLAGS, command_check, A_SCENARIO, ""},
    {"fuse", "BEARINGS.csv", "Prints the tracks of recorded bearings, as CSV.",
     "bearings.csv --step 0.5 > tracks.csv", 1, FUSE_FLAGS, command_fuse,
     "a file of bearings, or - for standard input",
     "The file, or - for standard input, has a header and rows in any order:\n\n"
     "  t,sensor,x,y,z,dx,dy,dz,sigma,position_sigma,label\n"
     "  0.0,west,0,0,2,0.70,0.70,0.14,0.1,0.5,drone\n"
     "  0.0,east,200,0,2,-0.70,0.70,0.14,0.1,0.5,drone\n\n"
     "x,y,z is the sensor's position in metres, dx,dy,dz the direction to the object and\n"
     "sigma its error in degrees. The last two columns are optional. A label names its\n"
     "track; rows without one are associated.\n\n"},
    {"status", "--coordinator ENDPOINT", "Shows the fleet of a running mission.",
     "--coordinator tcp://127.0.0.1:7400 --watch", 0, UPLINK_FLAGS | FLAG_WATCH | FLAG_JSON,
     command_status, NULL, ""},
    {"order", "ORDER [SUBJECT]", "Gives a running mission an order.",
     "hold a --coordinator tcp://127.0.0.1:7400", 2, UPLINK_FLAGS | FLAG_ALL | FLAG_QUIET,
     command_order, "hold, resume, recall or add-target",
     "  hold VEHICLE       go to the nearest safe hold, and stay there\n"
     "  resume VEHICLE     go back to work\n"
     "  recall VEHICLE     give up all work, and go to the end\n"
     "  add-target 'YAML'  add a target, written as in a scenario\n\n"},
    {"keygen", "FILE", "Makes a secret key, and prints its public key.",
     "a.key --vehicle a >> allowed.txt", 1, KEYGEN_FLAGS, command_keygen,
     "a file for the secret key",
     "Only its owner can read FILE, and it never replaces another.\n\n"},
};

static void print_commands(FILE *file)
{
    fputs("Skein plans and flies missions for fleets of sensing UAVs.\n\nUsage:\n", file);
    for (int i = 0; i < COUNT_OF(VERBS); i++)
        fprintf(file, "  skein %-6s %-22s %s\n", VERBS[i].name, VERBS[i].usage, VERBS[i].summary);
    fputs("  skein COMMAND --help\n  skein --version\n\n"
          "Exit status: 0 done and safe, 1 a safety rule or a required task could not be\n"
          "met, 2 bad input or usage, 3 the system failed.\n",
          file);
}

static ExitStatus print_help(const Verb *verb)
{
    printf("Usage: skein %s %s [FLAGS]\n\n%s\n\n%s", verb->name, verb->usage, verb->summary,
           verb->details);
    options_describe(verb->flags, stdout);
    printf("\nExample: skein %s %s\n", verb->name, verb->example);
    return EXIT_DONE;
}

static bool is_complete(const Verb *verb, const Options *options, Error *error)
{
    if (options->operands.count == 0 && verb->most_operands > 0)
        return FAIL(error, "expected %s", verb->operand);
    if (options->operands.count > verb->most_operands)
        return FAIL(error, "unexpected argument \"%s\"",
                    options->operands.items[verb->most_operands]);
    return options->out || !(verb->flags & FLAG_OUT) || FAIL(error, "expected --out DIR");
}

static ExitStatus perform(const Verb *verb, int count, char **arguments)
{
    Options options;
    Error error;
    ExitStatus status;
    if (options_parse(count, arguments, verb->flags, &options, &error) &&
        (options.help || is_complete(verb, &options, &error))) {
        status = options.help ? print_help(verb) : verb->run(&options);
    } else {
        status = command_fail(EXIT_BAD_INPUT, &error);
        fprintf(stderr, "Usage: skein %s %s [FLAGS]; see skein %s --help\n", verb->name,
                verb->usage, verb->name);
    }
    options_free(&options);
    return status;
}

static ExitStatus dispatch(const char *name, int count, char **arguments)
{
    // `skein help run` is `skein run --help`.
    bool explaining = strcmp(name, "help") == 0 && count > 0;
    if (explaining)
        name = arguments[0];
    for (int i = 0; i < COUNT_OF(VERBS); i++)
        if (strcmp(name, VERBS[i].name) == 0)
            return explaining ? print_help(&VERBS[i]) : perform(&VERBS[i], count, arguments);
    if (strcmp(name, "--version") == 0) {
        puts("skein " SKEIN_VERSION);
        return EXIT_DONE;
    }
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        print_commands(stdout);
        return EXIT_DONE;
    }
    fprintf(stderr, "skein: there is no command \"%s\"; see skein --help\n", name);
    return EXIT_BAD_INPUT;
}

int main(int argc, char **argv)
{
    gsl_set_error_handler_off();
    if (argc < 2) {
        print_commands(stderr);
        return EXIT_BAD_INPUT;
    }
    ExitStatus status = dispatch(argv[1], argc - 2, argv + 2);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fputs("skein: cannot write to standard output\n", stderr);
        return EXIT_FAILED;
    }
    return (int)status;
}
