#include "proto/program.h"

#include "proto/endpoint.h"

#include <errno.h>
#include <getopt.h>
#include <gsl/gsl_errno.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#define EXIT_USAGE 2
#define EXIT_SYSTEM 3

/// What the command line asks for.
typedef struct Request {
    PortOptions port;
    bool help, version;
} Request;

static void print_help(const Program *program)
{
    printf("Usage: %s --memory DESCRIPTOR [--index N]\n\n"
           "%s\n"
           "It is started by `skein`, which supplies these options.\n\n"
           "  --memory DESCRIPTOR     the mission's shared memory, already open\n"
           "  --index N               the vehicle's place in the scenario, from 0 (default 0)\n"
           "  --id ID                 the vehicle's id\n",
           role_program(program->role), program->summary);
    if (program->role == ROLE_PERCEPTION)
        puts("  --detector ENDPOINT     an outside detector: ipc://PATH or tcp://127.0.0.1:PORT");
    puts("  --help                  print this text\n"
         "  --version               print the version");
}

static bool parse_natural(const char *option, const char *text, int *value, Error *error)
{
    char *end = NULL;
    long number = strtol(text, &end, 10);
    if (end == text || *end != '\0' || number < 0 || number > INT_MAX)
        return FAIL(error, "%s: expected a whole number from 0, not '%s'", option, text);
    *value = (int)number;
    return true;
}

static bool parse_option(int option, const char *word, Request *request, Error *error)
{
    switch (option) {
    case 'm':
        return parse_natural("--memory", optarg, &request->port.memory, error);
    case 'i':
        return parse_natural("--index", optarg, &request->port.address.vehicle, error);
    case 'n':
        request->port.id = optarg;
        return true;
    case 'd':
        if (request->port.address.role != ROLE_PERCEPTION)
            return FAIL(error, "--detector is only for %s", role_program(ROLE_PERCEPTION));
        request->port.detector = optarg;
        return endpoint_check_local(optarg, error) || FAIL_WITHIN(error, "--detector");
    case 'h':
        request->help = true;
        return true;
    case 'v':
        request->version = true;
        return true;
    case ':':
        return FAIL(error, "%s needs a value", word);
    default:
        return FAIL(error, "unknown option '%s'", word);
    }
}

static bool parse_request(int argc, char **argv, Request *request, Error *error)
{
    static const struct option options[] = {
        {"memory", required_argument, NULL, 'm'},
        {"index", required_argument, NULL, 'i'},
        {"id", required_argument, NULL, 'n'},
        {"detector", required_argument, NULL, 'd'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},
        {0},
    };
    while (optind < argc) {
        const char *word = argv[optind];
        int option = getopt_long(argc, argv, "+:h", options, NULL);
        if (option < 0)
            return FAIL(error, "unexpected argument '%s'", word);
        if (!parse_option(option, word, request, error))
            return false;
    }

    if (request->help || request->version)
        return true;
    if (request->port.memory < 0)
        return FAIL(error, "--memory is required");
    if (request->port.address.role == ROLE_SIMULATOR && request->port.address.vehicle != 0)
        return FAIL(error, "--index: the simulator's is 0");
    return true;
}

static int run(const Program *program, const PortOptions *options)
{
    gsl_set_error_handler_off();
    Error error = {0};
    Port *port = port_open(options, &error);
    bool succeeded = port && program->run(port, &error);
    if (!succeeded)
        fprintf(stderr, "%s: %s\n", role_program(program->role), error.message);
    port_close(port);
    return succeeded ? EXIT_SUCCESS : EXIT_SYSTEM;
}

int program_main(const Program *program, int argc, char **argv)
{
    const char *name = role_program(program->role);
    Request request = {.port = {.address.role = program->role, .memory = -1, .id = ""}};
    Error error = {0};
    if (!parse_request(argc, argv, &request, &error)) {
        fprintf(stderr, "%s: %s\nTry '%s --help'.\n", name, error.message, name);
        return EXIT_USAGE;
    }

    if (request.help)
        print_help(program);
    else if (request.version)
        printf("%s %s\n", name, SKEIN_VERSION);
    else
        return run(program, &request.port);
    return EXIT_SUCCESS;
}

bool program_start(Children *children, const PortOptions *options, Error *error)
{
    char folder[PATH_MAX];
    ssize_t length = readlink("/proc/self/exe", folder, sizeof folder);
    const char *slash = length > 0 ? memrchr(folder, '/', (size_t)length) : NULL;
    if (!slash)
        return FAIL(error, "cannot find this program's folder: %s", strerror(errno));

    const char *program = role_program(options->address.role);
    char *name = options->address.role == ROLE_SIMULATOR
                     ? text_copy(program)
                     : text_format("%s of vehicle '%s'", program, options->id);
    char *arguments[] = {
        text_format("%.*s/%s", (int)(slash - folder), folder, program),
        text_format("--memory=%d", options->memory),
        text_format("--index=%d", options->address.vehicle),
        text_format("--id=%s", options->id),
        options->detector ? text_format("--detector=%s", options->detector) : NULL,
        NULL,
    };
    bool started =
        children_start(children, name, (const char *const *)arguments, options->memory, error);
    for (int i = 0; i < COUNT_OF(arguments); i++)
        free(arguments[i]);
    free(name);
    return started;
}
