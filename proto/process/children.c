#include "proto/process/children.h"

#include "core/base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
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

static _Noreturn void become(const Children *children, pid_t parent, const Child *child)
{
    // If the parent died before the request was made, no signal will come.
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(EXIT_NOT_RUN);

    // Outside the terminal's foreground group, printing an error must not stop the process.
    setpgid(0, 0);
    signal(SIGTTOU, SIG_IGN);
    sigprocmask(SIG_SETMASK, &children->former_mask, NULL);
    if (child->job.run)
        exit(child->job.run(child->job.context));
    if (fcntl(child->descriptor, F_SETFD, 0) == 0)
        execv(child->arguments.items[0], child->arguments.items);
    _exit(EXIT_NOT_RUN);
}

bool children_restart(Children *children, int child, Error *error)
{
    // A copy that exits would print whatever was still buffered.
    Child *own = &children->all.items[child];
    if (own->job.run)
        fflush(NULL);

    pid_t parent = getpid();
    pid_t id = fork();
    if (id < 0)
        return FAIL(error, "cannot start %s: %s", own->name, strerror(errno));
    if (id == 0)
        become(children, parent, own);
    own->id = id;
    own->started = clock_steady();
    children->running++;
    return true;
}

bool children_start(Children *children, const char *name, const char *const *arguments,
                    int descriptor, Error *error)
{
    if (access(arguments[0], X_OK) != 0)
        return FAIL(error, "cannot run %s: %s", arguments[0], strerror(errno));
    Child child = {.name = text_copy(name), .descriptor = descriptor};
    do
        ARRAY_PUSH(&child.arguments, text_copy(*arguments));
    while (*arguments++);
    ARRAY_PUSH(&children->all, child);
    return children_restart(children, children->all.count - 1, error);
}

bool children_fork(Children *children, const char *name, Job job, Error *error)
{
    ARRAY_PUSH(&children->all, (Child){.name = text_copy(name), .job = job});
    return children_restart(children, children->all.count - 1, error);
}

void children_signal(const Children *children, int child, int number)
{
    if (children->all.items[child].id != 0)
        kill(children->all.items[child].id, number);
}

bool children_listen(Children *children, int milliseconds, Error *error)
{
    const struct timespec at_once = {0};
    const struct timespec span = {milliseconds / 1000, milliseconds % 1000 * 1000000L};
    bool endless = milliseconds < 0 && children->interruption == 0;
    const struct timespec *first = milliseconds < 0 ? &at_once : &span;
    int number = sigtimedwait(&children->watched, NULL, endless ? NULL : first);
    for (; number > 0; number = sigtimedwait(&children->watched, NULL, &at_once))
        if (number != SIGCHLD && children->interruption == 0)
            children->interruption = number;
    return children->interruption == 0 ||
           FAIL(error, "interrupted by signal %d (%s)", children->interruption,
                strsignal(children->interruption));
}

static Demise demise_of(const Children *children, const Child *child, int status)
{
    Demise demise = {.child = (int)(child - children->all.items),
                     .signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0,
                     .status = WIFEXITED(status) ? WEXITSTATUS(status) : 0,
                     .lifetime = clock_steady() - child->started};
    if (demise.signal != 0)
        error_format(&demise.reason, "%s was killed by signal %d (%s)", child->name, demise.signal,
                     strsignal(demise.signal));
    else
        error_format(&demise.reason, "%s exited with status %d", child->name, demise.status);
    return demise;
}

bool children_reap(Children *children, Demise *demise)
{
    // One look tells whether any has ended, so that a large family is not asked one by one.
    siginfo_t ended = {0};
    if (waitid(P_ALL, 0, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || ended.si_pid == 0)
        return false;
    bool known = false;
    ARRAY_EACH (const Child, child, &children->all)
        known |= child->id == ended.si_pid;

    ARRAY_EACH (Child, child, &children->all) {
        int status = 0;
        if (child->id == 0 || (known && child->id != ended.si_pid) ||
            waitpid(child->id, &status, WNOHANG) != child->id)
            continue;
        child->id = 0;
        children->running--;
        *demise = demise_of(children, child, status);
        return true;
    }
    return false;
}

bool children_check(Children *children, Error *error)
{
    Demise demise;
    return children_listen(children, 0, error) &&
           (!children_reap(children, &demise) || FAIL(error, "%s", demise.reason.message));
}

bool children_await(Children *children, Error *error)
{
    for (int patience = 0; children_listen(children, patience, error); patience = -1) {
        for (Demise demise; children_reap(children, &demise);)
            if (demise.signal != 0 || demise.status != 0)
                return FAIL(error, "%s", demise.reason.message);
        if (children->running == 0)
            return true;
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
        for (int i = 0; i < child->arguments.count; i++)
            free(child->arguments.items[i]);
        ARRAY_FREE(&child->arguments);
    }
    ARRAY_FREE(&children->all);

    // A signal that is still pending goes to the caller, who may have cleaning up to do.
    children_listen(children, 0, NULL);
    sigaction(SIGCHLD, &children->former_action, NULL);
    sigprocmask(SIG_SETMASK, &children->former_mask, NULL);
    return children->interruption;
}
