#include "proto/process/children.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define EXIT_NOT_RUN 127 // as a shell reports a program that it could not run

void children_open(Children *children)
{
    *children = (Children){0};
    sigemptyset(&children->watched);
    sigaddset(&children->watched, SIGCHLD);
    sigaddset(&children->watched, SIGINT);
    sigaddset(&children->watched, SIGTERM);

    // Under nohup, a hang-up stays ignored.
    struct sigaction hangup;
    sigaction(SIGHUP, NULL, &hangup);
    if (hangup.sa_handler != SIG_IGN)
        sigaddset(&children->watched, SIGHUP);

    // If SIGCHLD were ignored, children would vanish without a status.
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, &children->former_action);
    sigprocmask(SIG_BLOCK, &children->watched, &children->former_mask);
}

/// Runs between fork and exec, so it makes only system calls.
static _Noreturn void become(const Children *children, pid_t parent, const char *const *arguments,
                             int descriptor)
{
    // If the parent died before the request was made, no signal will come.
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(EXIT_NOT_RUN);

    // Outside the terminal's foreground group, printing an error must not stop the process.
    setpgid(0, 0);
    signal(SIGTTOU, SIG_IGN);
    sigprocmask(SIG_SETMASK, &children->former_mask, NULL);
    if (fcntl(descriptor, F_SETFD, 0) == 0)
        execv(arguments[0], (char *const *)arguments);
    _exit(EXIT_NOT_RUN);
}

bool children_start(Children *children, const char *name, const char *const *arguments,
                    int descriptor, Error *error)
{
    if (access(arguments[0], X_OK) != 0)
        return FAIL(error, "cannot run %s: %s", arguments[0], strerror(errno));

    pid_t parent = getpid();
    pid_t id = fork();
    if (id < 0)
        return FAIL(error, "cannot start %s: %s", name, strerror(errno));
    if (id == 0)
        become(children, parent, arguments, descriptor);

    ARRAY_PUSH(&children->all, (Child){id, text_copy(name)});
    children->running++;
    return true;
}

/// Reaps the children that have ended. A clean exit is a failure too, unless it is `expected`.
static bool reap(Children *children, bool expected, Error *error)
{
    ARRAY_EACH (Child, child, &children->all) {
        int status = 0;
        if (child->id == 0 || waitpid(child->id, &status, WNOHANG) != child->id)
            continue;
        child->id = 0;
        children->running--;
        if (WIFSIGNALED(status))
            return FAIL(error, "%s was killed by signal %d (%s)", child->name, WTERMSIG(status),
                        strsignal(WTERMSIG(status)));
        if (WEXITSTATUS(status) != 0 || !expected)
            return FAIL(error, "%s exited with status %d", child->name, WEXITSTATUS(status));
    }
    return true;
}

/// Takes every pending signal, after waiting for one if told to. Returns whether a child has ended.
static bool take_signals(Children *children, bool wait)
{
    const struct timespec at_once = {0};
    bool ended = false;
    int number = sigtimedwait(&children->watched, NULL, wait ? NULL : &at_once);
    for (; number > 0; number = sigtimedwait(&children->watched, NULL, &at_once)) {
        if (number == SIGCHLD)
            ended = true;
        else if (children->interruption == 0)
            children->interruption = number;
    }
    return ended;
}

static bool check_uninterrupted(const Children *children, Error *error)
{
    return children->interruption == 0 ||
           FAIL(error, "interrupted by signal %d (%s)", children->interruption,
                strsignal(children->interruption));
}

bool children_check(Children *children, Error *error)
{
    bool ended = take_signals(children, false);
    return check_uninterrupted(children, error) && (!ended || reap(children, false, error));
}

bool children_await(Children *children, Error *error)
{
    while (check_uninterrupted(children, error) && reap(children, true, error)) {
        if (children->running == 0)
            return true;
        take_signals(children, true);
    }
    return false;
}

int children_close(Children *children)
{
    // Kill them all before waiting for any, so that they die together.
    ARRAY_EACH (const Child, child, &children->all)
        if (child->id != 0)
            kill(child->id, SIGKILL);
    ARRAY_EACH (Child, child, &children->all) {
        while (child->id != 0 && waitpid(child->id, NULL, 0) < 0 && errno == EINTR)
            continue;
        free(child->name);
    }
    ARRAY_FREE(&children->all);

    // A signal that is still pending goes to the caller, who may have cleaning up to do.
    take_signals(children, false);
    sigaction(SIGCHLD, &children->former_action, NULL);
    sigprocmask(SIG_SETMASK, &children->former_mask, NULL);
    return children->interruption;
}
