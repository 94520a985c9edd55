// A flight that is interrupted, or loses a process, leaves nothing behind and spoils nothing.
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define CREW_SIZE 3                            // a simulator, an agent and a perception process
#define LONG_FLIGHT "vehicles.a.end.at=500000" // minutes of work, so the signal comes first

static const char VIGIL[] =
    "vehicles:\n"
    "  - {id: a, start: {position: [0, 0, 50]}, end: {position: [50, 0, 50], at: 20},\n"
    "     speed: {min: 0, max: 10}, turn_radius: 0, camera: {}}\n";

/// A run of `skein` whose standard error is a terminal.
typedef struct Run {
    pid_t coordinator;
    int terminal;       // the end to read from
    ARRAY(char) screen; // all that has been read
} Run;

// Reads the terminal until it shows a text.
static void await_text(Run *run, const char *text)
{
    do {
        char next;
        ck_assert_msg(read(run->terminal, &next, 1) == 1, "no \"%s\" in: %.*s", text,
                      run->screen.count, run->screen.items);
        ARRAY_PUSH(&run->screen, next);
    } while (!memmem(run->screen.items, (size_t)run->screen.count, text, strlen(text)));
}

// Starts a long flight, and returns once its progress shows that it is in the air.
static Run take_off(Trial *trial)
{
    Run run = {.terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)};
    ck_assert(run.terminal >= 0 && grantpt(run.terminal) == 0 && unlockpt(run.terminal) == 0);
    trial->errors_path = ptsname(run.terminal);
    run.coordinator = trial_start(
        trial, (const char *[]){"run", SCENARIO, "--out", "out", "--set", LONG_FLIGHT, NULL});
    await_text(&run, "flying");
    return run;
}

static const char *read_process(Trial *trial, pid_t process, const char *file)
{
    return trial_read(trial, trial_keep(trial, text_format("/proc/%d/%s", process, file)));
}

// Finds the coordinator, or the one of its children that runs a program.
static pid_t find_process(Trial *trial, pid_t coordinator, const char *program)
{
    if (strcmp(program, "skein") == 0)
        return coordinator;
    char *file = trial_keep(trial, text_format("task/%d/children", coordinator));
    const char *children = read_process(trial, coordinator, file);
    for (char *rest = NULL;; children = rest) {
        pid_t child = (pid_t)strtol(children, &rest, 10);
        ck_assert_msg(child > 0, "no child runs %s", program);
        if (strcmp(basename(read_process(trial, child, "cmdline")), program) == 0)
            return child;
    }
}

// The name of the coordinator's socket, as its children are told it.
static const char *socket_name(Trial *trial, pid_t child)
{
    FILE *file = fopen(trial_keep(trial, text_format("/proc/%d/cmdline", child)), "re");
    ck_assert_ptr_nonnull(file);
    char *argument = NULL;
    size_t capacity = 0;
    do
        ck_assert_int_gt(getdelim(&argument, &capacity, '\0', file), 0);
    while (!strstr(argument, "ipc://"));
    fclose(file);
    return strstr(trial_keep(trial, argument), "ipc://") + strlen("ipc://");
}

// Shared memory that has no name cannot outlive the processes that map it.
static void assert_shares_only_nameless_memory(Trial *trial, pid_t process)
{
    const char *mapping = strstr(read_process(trial, process, "maps"), " rw-s ");
    ck_assert_ptr_nonnull(mapping);
    for (; mapping; mapping = strstr(mapping + 1, " rw-s "))
        assert_says(trial_keep(trial, strndup(mapping, strcspn(mapping, "\n"))), "memfd:");
}

// The names and contents of the files in the result's folder, and the names of those beside it.
static const char *snapshot(Trial *trial)
{
    glob_t found;
    ck_assert_int_eq(glob("{,out/}{*,.[!.]*}", GLOB_BRACE, NULL, &found), 0);
    const char *all = "";
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        const char *contents = strchr(path, '/') ? trial_read(trial, path) : "";
        all = trial_keep(trial, text_format("%s%s\n%s", all, path, contents));
    }
    globfree(&found);
    return all;
}

// Waits for every process that has passed to this one, and counts them.
static int reap_orphans(void)
{
    int count = 0;
    while (wait(NULL) > 0)
        count++;
    ck_assert_int_eq(errno, ECHILD);
    return count;
}

// Signals one process in mid-flight. `farewell` is what the coordinator says, if it gets to.
static void interrupt(const char *program, int signal, int status, const char *farewell)
{
    ck_assert_int_eq(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
    Trial trial = trial_open(VIGIL);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out");
    const char *earlier = snapshot(&trial);

    // Note what the flight holds.
    Run run = take_off(&trial);
    pid_t agent = find_process(&trial, run.coordinator, "skein-agent");
    const char *socket = socket_name(&trial, agent);
    ck_assert_ptr_nonnull(strstr(trial_read(&trial, "/proc/net/unix"), socket));
    assert_shares_only_nameless_memory(&trial, agent);
    assert_shares_only_nameless_memory(&trial, run.coordinator);

    // End it. The children of a coordinator that is killed outright die without its help.
    ck_assert_int_eq(kill(find_process(&trial, run.coordinator, program), signal), 0);
    if (farewell)
        await_text(&run, farewell);
    ck_assert_int_eq(trial_wait(run.coordinator), status);
    ck_assert_int_eq(reap_orphans(), farewell ? 0 : CREW_SIZE);
    ck_assert_ptr_null(strstr(trial_read(&trial, "/proc/net/unix"), socket));
    ck_assert(strcmp(snapshot(&trial), earlier) == 0);

    close(run.terminal);
    ARRAY_FREE(&run.screen);
    trial_close(&trial);
}

START_TEST(the_coordinator_is_interrupted)
{
    interrupt("skein", SIGINT, -SIGINT, "interrupted");
}

START_TEST(the_coordinator_is_terminated)
{
    interrupt("skein", SIGTERM, -SIGTERM, "interrupted");
}

START_TEST(the_coordinator_is_killed)
{
    interrupt("skein", SIGKILL, -SIGKILL, NULL);
}

START_TEST(the_simulator_is_killed)
{
    interrupt("skein-sim", SIGKILL, 3, "skein-sim was killed");
}

START_TEST(an_agent_is_killed)
{
    interrupt("skein-agent", SIGKILL, 3, "skein-agent of vehicle 'a' was killed");
}

START_TEST(a_perception_process_is_killed)
{
    interrupt("skein-perception", SIGKILL, 3, "skein-perception of vehicle 'a' was killed");
}

SUITE("interruption", the_coordinator_is_interrupted, the_coordinator_is_terminated,
      the_coordinator_is_killed, the_simulator_is_killed, an_agent_is_killed,
      a_perception_process_is_killed)
