// Child processes: how they end, and that none is left behind.
#include "proto/process/children.h"
#include "tests/support/suite.h"

#include <errno.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static void start_shell(Children *children, const char *command, int descriptor)
{
    const char *arguments[] = {"/bin/sh", "-c", command, NULL};
    ck_assert(children_start(children, "the shell", arguments, descriptor, NULL));
}

static void start_sleeper(Children *children)
{
    start_shell(children, "exec sleep 1000", STDERR_FILENO);
}

static void assert_no_children(void)
{
    ck_assert(waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD);
}

/// Asserts what is said when one child runs `command` while another lives on.
static void assert_noticed(const char *command, const char *expected)
{
    Children children;
    children_open(&children);
    start_sleeper(&children);
    start_shell(&children, command, STDERR_FILENO);
    Error error = {0};
    while (children_check(&children, &error))
        usleep(1000);
    ck_assert_str_eq(error.message, expected);
    ck_assert_int_eq(children_close(&children), 0);
    assert_no_children();
}

START_TEST(any_end_of_a_child_is_noticed_and_named)
{
    assert_noticed("exit 3", "the shell exited with status 3");
    assert_noticed("exit 0", "the shell exited with status 0");
    assert_noticed("kill -TERM $$", "the shell was killed by signal 15 (Terminated)");
}

START_TEST(a_stop_needs_every_exit_to_be_clean)
{
    // Even if the parent was started with SIGCHLD ignored.
    signal(SIGCHLD, SIG_IGN);
    Children children;
    children_open(&children);
    start_shell(&children, "exit 0", STDERR_FILENO);
    start_shell(&children, "exit 0", STDERR_FILENO);
    ck_assert(children_await(&children, NULL));
    start_shell(&children, "exit 23", STDERR_FILENO);
    ck_assert(!children_await(&children, NULL));
    children_close(&children);
}

START_TEST(a_missing_program_is_named)
{
    Children children;
    children_open(&children);
    Error error = {0};
    const char *arguments[] = {"/no/such/program", NULL};
    ck_assert(!children_start(&children, "it", arguments, STDERR_FILENO, &error));
    ck_assert_str_eq(error.message, "cannot run /no/such/program: No such file or directory");
    children_close(&children);
}

START_TEST(an_interruption_ends_every_wait_and_is_passed_on)
{
    const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (int i = 0; i < COUNT_OF(numbers); i++) {
        signal(numbers[i], SIG_DFL);
        Children children;
        children_open(&children);
        start_sleeper(&children);
        ck_assert(children_check(&children, NULL));
        raise(numbers[i]);
        ck_assert(!children_await(&children, NULL));
        ck_assert(!children_check(&children, NULL));
        ck_assert_int_eq(children_close(&children), numbers[i]);
        assert_no_children();

        sigset_t mask;
        sigprocmask(SIG_BLOCK, NULL, &mask);
        ck_assert(!sigismember(&mask, numbers[i]));
    }
}

START_TEST(an_ignored_hangup_stays_ignored)
{
    signal(SIGHUP, SIG_IGN);
    Children children;
    children_open(&children);
    raise(SIGHUP);
    ck_assert(children_check(&children, NULL));
    ck_assert_int_eq(children_close(&children), 0);
}

START_TEST(a_child_has_its_own_group_and_dies_with_a_killed_parent)
{
    // Orphans come to this process. The child writes its id once it is running.
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    pid_t parent = fork();
    if (parent == 0) {
        Children children;
        children_open(&children);
        dup2(ends[1], STDOUT_FILENO);
        start_shell(&children, "echo $$; exec sleep 1000", STDOUT_FILENO);
        pause();
    }

    char text[16] = {0};
    ck_assert_int_gt(read(ends[0], text, sizeof text - 1), 0);
    pid_t child = (pid_t)strtol(text, NULL, 10);
    ck_assert_int_eq(getpgid(child), child);

    int status = 0;
    kill(parent, SIGKILL);
    ck_assert_int_eq(waitpid(parent, NULL, 0), parent);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
}

SUITE("children", any_end_of_a_child_is_noticed_and_named, a_stop_needs_every_exit_to_be_clean,
      a_missing_program_is_named, an_interruption_ends_every_wait_and_is_passed_on,
      an_ignored_hangup_stays_ignored, a_child_has_its_own_group_and_dies_with_a_killed_parent)
