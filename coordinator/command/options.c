#include "coordinator/command/options.h"

#include <string.h>

#define DEFAULT_STEP 0.1 // s
#define LEAST_STEP 0.001 // s
#define MOST_STEP 60.0   // s
#define MOST_HEIGHT 1e5  // m
#define LEAST_DRIFT 0.1  // s
#define MOST_DRIFT 1e6   // s
#define LEAST_PACE 0.01
#define MOST_PACE 1000.0

typedef struct FlagRow {
    Flag flag;
    const char *name;
    const char *value;   // what it takes, or NULL
    const char *summary; // for the help
} FlagRow;

static const FlagRow FLAGS[] = {
    {FLAG_OUT, "--out", "DIR", "write the results here"},
    {FLAG_SEED, "--seed", "N", "seed every random choice, in place of the scenario's"},
    {FLAG_SET, "--set", "KEY=VALUE", "change a key, as in airspace.floor=50; repeatable"},
    {FLAG_PLANNER, "--planner", "NAME", "plan every vehicle with this planner"},
    {FLAG_ASSIGNER, "--assigner", "NAME", "assign the targets with this method"},
    {FLAG_TIME_LIMIT, "--time-limit", "S", "search for an assignment for this many seconds"},
    {FLAG_STEP, "--step", "S", "seconds between rows of the CSV files (default 0.1)"},
    {FLAG_GROUND, "--ground", "Z",
     "objects are on level ground at this height: one camera will do"},
    {FLAG_GROUND_SIGMA, "--ground-sigma", "M", "how far their heights stray from it (default 0.5)"},
    {FLAG_DRIFT, "--drift", "S", "the sensors' errors last for about this many seconds"},
    {FLAG_LISTEN, "--listen", "ENDPOINT", "admit real vehicles here, as in tcp://0.0.0.0:7400"},
    {FLAG_COORDINATOR, "--coordinator", "ENDPOINT", "where `skein run` listens"},
    {FLAG_COORDINATOR_KEY, "--coordinator-key", "KEY", "its public key; needed beyond loopback"},
    {FLAG_KEY, "--key", "FILE", "this end's secret key; needed beyond loopback"},
    {FLAG_ALLOW, "--allow", "FILE", "the list of the keys that are admitted"},
    {FLAG_PACE, "--pace", "X", "keep to the clock, at X simulated seconds to one"},
    {FLAG_VEHICLE, "--vehicle", "ID", "print the list's line for this vehicle"},
    {FLAG_OPERATOR, "--operator", "NAME", "or for an operator, who may give orders"},
    {FLAG_OBSERVER, "--observer", "NAME", "or for an observer, who may only ask"},
    {FLAG_SHOW, "--show", NULL, "read the key that is in FILE, in place of making one"},
    {FLAG_SIGNING, "--signing", NULL, "make a key for signing MAVLink"},
    {FLAG_WATCH, "--watch", NULL, "print it afresh every second"},
    {FLAG_ALL, "--all", NULL, "give the order to every vehicle"},
    {FLAG_JSON, "--json", NULL, "print the summary as JSON, in place of the table"},
    {FLAG_QUIET, "--quiet", NULL, "print no progress, table or remarks"},
    {FLAG_HELP, "--help", NULL, "print this and exit"},
};

static const FlagRow *find_flag(const char *argument, size_t length)
{
    for (int i = 0; i < COUNT_OF(FLAGS); i++)
        if (strlen(FLAGS[i].name) == length && strncmp(FLAGS[i].name, argument, length) == 0)
            return &FLAGS[i];
    return NULL;
}

static bool parse_number(const FlagRow *row, const char *text, const char *unit, double low,
                         double high, double *number, Error *error)
{
    char *end;
    *number = strtod(text, &end);
    if (*end != '\0' || !(*number >= low && *number <= high))
        return FAIL(error, "%s: expected %s from %g to %g, not \"%s\"", row->name, unit, low, high,
                    text);
    return true;
}

static bool set_holder(Options *options, Privilege privilege, const char *name, Error *error)
{
    if (options->holder)
        return FAIL(error, "a key has one role: give --vehicle, --operator or --observer once");
    options->holder = name;
    options->privilege = privilege;
    return true;
}

static bool apply(Options *options, const FlagRow *row, const char *value, Error *error)
{
    switch (row->flag) {
    case FLAG_OUT:
        options->out = value;
        break;
    case FLAG_SEED:
        options->overrides.seed = value;
        break;
    case FLAG_SET:
        ARRAY_PUSH(&options->overrides.settings, value);
        break;
    case FLAG_PLANNER:
        options->overrides.planner = value;
        break;
    case FLAG_ASSIGNER:
        options->overrides.assigner = value;
        break;
    case FLAG_TIME_LIMIT:
        options->overrides.time_limit = value;
        break;
    case FLAG_STEP:
        return parse_number(row, value, "seconds", LEAST_STEP, MOST_STEP, &options->step, error);
    case FLAG_GROUND:
        return parse_number(row, value, "metres", -MOST_HEIGHT, MOST_HEIGHT, &options->ground,
                            error);
    case FLAG_GROUND_SIGMA:
        return parse_number(row, value, "metres", 0, MOST_HEIGHT, &options->ground_sigma, error);
    case FLAG_DRIFT:
        return parse_number(row, value, "seconds", LEAST_DRIFT, MOST_DRIFT, &options->drift, error);
    case FLAG_LISTEN:
        options->venue.listen = value;
        break;
    case FLAG_KEY:
        options->venue.key = value;
        break;
    case FLAG_ALLOW:
        options->venue.allowed = value;
        break;
    case FLAG_PACE:
        return parse_number(row, value, "a factor", LEAST_PACE, MOST_PACE, &options->venue.pace,
                            error);
    case FLAG_VEHICLE:
        return set_holder(options, PRIVILEGE_VEHICLE, value, error);
    case FLAG_OPERATOR:
        return set_holder(options, PRIVILEGE_OPERATOR, value, error);
    case FLAG_OBSERVER:
        return set_holder(options, PRIVILEGE_OBSERVER, value, error);
    case FLAG_SIGNING:
        options->signing = true;
        break;
    case FLAG_SHOW:
        options->show = true;
        break;
    case FLAG_COORDINATOR:
        options->coordinator = value;
        break;
    case FLAG_COORDINATOR_KEY:
        options->coordinator_key = value;
        break;
    case FLAG_WATCH:
        options->watch = true;
        break;
    case FLAG_ALL:
        options->all = true;
        break;
    case FLAG_JSON:
        options->json = true;
        break;
    case FLAG_QUIET:
        options->quiet = true;
        break;
    case FLAG_HELP:
        options->help = true;
        break;
    }
    return true;
}

// Reads the flag at `*index`, with its value after "=" or in the next argument.
static bool parse_flag(int count, char **arguments, int *index, unsigned allowed, Options *options,
                       Error *error)
{
    const char *argument = strcmp(arguments[*index], "-h") == 0 ? "--help" : arguments[*index];
    size_t length = strcspn(argument, "=");
    const FlagRow *row = find_flag(argument, length);
    if (!row)
        return FAIL(error, "there is no flag %.*s", (int)length, argument);
    if (!(allowed & row->flag))
        return FAIL(error, "%s does not apply to this command", row->name);
    if (!row->value)
        return argument[length] == '=' ? FAIL(error, "%s takes no value", row->name)
                                       : apply(options, row, "", error);

    const char *value = "";
    if (argument[length] == '=')
        value = argument + length + 1;
    else if (*index + 1 < count && strncmp(arguments[*index + 1], "--", 2) != 0)
        value = arguments[++*index];
    if (*value == '\0')
        return FAIL(error, "%s needs a value, as in %s %s", row->name, row->name, row->value);
    return apply(options, row, value, error);
}

bool options_parse(int count, char **arguments, unsigned allowed, Options *options, Error *error)
{
    *options = (Options){.step = DEFAULT_STEP, .ground = NAN, .ground_sigma = NAN};
    bool only_operands = false;
    for (int i = 0; i < count; i++) {
        if (only_operands || arguments[i][0] != '-' || arguments[i][1] == '\0')
            ARRAY_PUSH(&options->operands, arguments[i]);
        else if (strcmp(arguments[i], "--") == 0)
            only_operands = true;
        else if (!parse_flag(count, arguments, &i, allowed, options, error))
            return false;
    }
    return true;
}

void options_free(Options *options)
{
    ARRAY_FREE(&options->operands);
    ARRAY_FREE(&options->overrides.settings);
}

void options_describe(unsigned allowed, FILE *file)
{
    for (int i = 0; i < COUNT_OF(FLAGS); i++) {
        const FlagRow *row = &FLAGS[i];
        if (allowed & row->flag)
            fprintf(file, "  %s %-*s%s\n", row->name, 23 - (int)strlen(row->name),
                    row->value ? row->value : "", row->summary);
    }
}
