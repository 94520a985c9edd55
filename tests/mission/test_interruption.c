// A flight that is interrupted, or loses a process, leaves nothing behind and spoils nothing.
#include "tests/support/suite.h"
#include "tests/support/trial.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#define FAMILY 5 // a simulator, an agent, perception, the coordinator and the janitor
#define LONG_FLIGHT "vehicles.a.end.at=500000" // minutes of work, so the signal comes first

static const char VIGIL[] =
    "vehicles:\n"
    "  - {id: a, start: {position: [0, 0, 50]}, end: {position: [50, 0, 50], at: 20},\n"
    "     speed: {min: 0, max: 10}, turn_radius: 0, camera: {}}\n";

/// A run of `skein` whose standard error is a terminal.
typedef struct Run {
    pid_t supervisor;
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

// Starts a long flight, and returns once its progress shows that it is in the air. `pace` is a
// flag, or NULL.
static Run take_off(Trial *trial, const char *pace)
{
    Run run = {.terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)};
    ck_assert(run.terminal >= 0 && grantpt(run.terminal) == 0 && unlockpt(run.terminal) == 0);
    trial->errors_path = ptsname(run.terminal);
    run.supervisor = trial_start(
        trial, (const char *[]){"run", SCENARIO, "--out", "out", "--set", LONG_FLIGHT, pace, NULL});
    await_text(&run, "flying");
    return run;
}

static const char *read_process(Trial *trial, pid_t process, const char *file)
{
    return trial_read(trial, trial_keep(trial, text_format("/proc/%d/%s", process, file)));
}

// Finds the child that runs a program, or for "skein" the coordinator.
// Returns 0 if there is none.
static pid_t find_child(Trial *trial, pid_t supervisor, const char *program)
{
    char *file = trial_keep(trial, text_format("task/%d/children", supervisor));
    const char *children = read_process(trial, supervisor, file);
    char *rest = NULL;
    pid_t found = 0;
    for (pid_t child; (child = (pid_t)strtol(children, &rest, 10)) > 0; children = rest) {
        char path[PATH_MAX] = "";
        char *link = trial_keep(trial, text_format("/proc/%d/exe", child));
        if (readlink(link, path, sizeof path - 1) > 0 && strcmp(basename(path), program) == 0 &&
            getsid(child) != child)
            found = child;
    }
    return found;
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

// Signals a child in mid-flight, or the supervisor if `program` is NULL. `farewell` is what the
// supervisor says, if it gets to.
static void interrupt(const char *program, int signal, int status, const char *farewell)
{
    ck_assert_int_eq(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
    Trial trial = trial_open(VIGIL);
    ck_assert(mkdir("scratch", S_IRWXU) == 0 && setenv("TMPDIR", "scratch", 1) == 0);
    assert_skein(&trial, 0, "run", SCENARIO, "--out", "out");
    const char *earlier = snapshot(&trial);

    // Note what the flight holds.
    Run run = take_off(&trial, NULL);
    assert_shares_only_nameless_memory(&trial, find_child(&trial, run.supervisor, "skein-agent"));
    assert_shares_only_nameless_memory(&trial, run.supervisor);
    ck_assert_int_ne(rmdir("scratch"), 0);

    // End it. The children of a supervisor that is killed outright die without its help.
    ck_assert_int_eq(
        kill(program ? find_child(&trial, run.supervisor, program) : run.supervisor, signal), 0);
    if (farewell)
        await_text(&run, farewell);
    ck_assert_int_eq(trial_wait(run.supervisor), status);
    ck_assert_int_eq(reap_orphans(), farewell ? 0 : FAMILY);
    ck_assert(strcmp(snapshot(&trial), earlier) == 0);
    ck_assert_int_eq(rmdir("scratch"), 0);

    close(run.terminal);
    ARRAY_FREE(&run.screen);
    trial_close(&trial);
}

// Kills a child in mid-flight, and waits until another has taken its place.
static void kill_and_await(Trial *trial, pid_t supervisor, const char *program)
{
    pid_t victim = find_child(trial, supervisor, program), heir = victim;
    ck_assert(victim > 0 && kill(victim, SIGKILL) == 0);
    for (; heir == victim || heir == 0; heir = find_child(trial, supervisor, program))
        usleep(1000);
}

START_TEST(the_run_is_interrupted)
{
    interrupt(NULL, SIGINT, -SIGINT, "interrupted");
}

START_TEST(the_run_is_terminated)
{
    interrupt(NULL, SIGTERM, -SIGTERM, "interrupted");
}

START_TEST(the_run_is_killed)
{
    interrupt(NULL, SIGKILL, -SIGKILL, NULL);
}

START_TEST(the_simulator_is_killed)
{
    interrupt("skein-sim", SIGKILL, 3, "skein-sim was killed");
}

START_TEST(any_other_process_is_started_again)
{
    Trial trial = trial_open(VIGIL);
    Run run = take_off(&trial, NULL);
    kill_and_await(&trial, run.supervisor, "skein-agent");
    kill_and_await(&trial, run.supervisor, "skein-perception");
    kill_and_await(&trial, run.supervisor, "skein");

    // Only a coordinator that has turns shows progress.
    tcflush(run.terminal, TCIFLUSH);
    run.screen.count = 0;
    await_text(&run, "flying");
    ck_assert_int_eq(kill(run.supervisor, SIGTERM), 0);
    ck_assert_int_eq(trial_wait(run.supervisor), -SIGTERM);
    close(run.terminal);
    ARRAY_FREE(&run.screen);
    trial_close(&trial);
}

START_TEST(one_that_keeps_dying_ends_the_run)
{
    // With a pace, the flight cannot run ahead far enough for the agent to count as cured.
    Trial trial = trial_open(VIGIL);
    Run run = take_off(&trial, "--pace=5");
    for (int life = 1; life < 5; life++)
        kill_and_await(&trial, run.supervisor, "skein-agent");
    ck_assert_int_eq(kill(find_child(&trial, run.supervisor, "skein-agent"), SIGKILL), 0);
    await_text(&run,
               "skein-agent of vehicle 'a' was killed by signal 9 (Killed), and has died 5 times");
    ck_assert_int_eq(trial_wait(run.supervisor), 3);
    close(run.terminal);
    ARRAY_FREE(&run.screen);
    trial_close(&trial);
}

SUITE("interruption", the_run_is_interrupted, the_run_is_terminated, the_run_is_killed,
      the_simulator_is_killed, any_other_process_is_started_again,
      one_that_keeps_dying_ends_the_run)
