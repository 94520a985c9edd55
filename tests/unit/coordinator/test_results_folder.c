// A folder holds the whole of the old result or the whole of the new one, whatever goes wrong.
//
// This program stands in for the C library's `open`, `linkat`, `renameat` and `fdatasync`, so that
// it can make each step of a write fail, or kill the writer at that step.
#include "sample_mission.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define PLAN_FILES "report.html summary.json trajectories.csv "
#define RUN_FILES "events.jsonl report.html summary.json tracks.csv trajectories.csv "

/// What to do to a write. It is shared between processes.
typedef struct Mishap {
    int countdown;    // steps until it happens; 0 for never
    int signal;       // to send to `writer` and its group; 0 for a full disk instead
    pid_t writer;     // a child of the test that leads its own group
    bool needs_names; // the file system has no nameless files
} Mishap;

static Mishap *mishap;

// Counts a step, and says whether it fails.
static bool step_fails(void)
{
    if (!mishap || mishap->countdown == 0 || --mishap->countdown > 0)
        return false;
    if (mishap->signal)
        kill(-mishap->writer, mishap->signal);
    errno = ENOSPC;
    return !mishap->signal;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved.
int open(const char *path, int flags, ...)
{
    bool nameless = (flags & O_TMPFILE) == O_TMPFILE;
    if (nameless && step_fails())
        return -1;
    if (nameless && mishap && mishap->needs_names) {
        errno = EOPNOTSUPP;
        return -1;
    }
    return openat(AT_FDCWD, path, flags, 0666);
}

int linkat(int from_folder, const char *from, int to_folder, const char *to, int flags)
{
    return step_fails() ? -1 : (int)syscall(SYS_linkat, from_folder, from, to_folder, to, flags);
}

int renameat(int from_folder, const char *from, int to_folder, const char *to)
{
    return step_fails() ? -1 : (int)syscall(SYS_renameat2, from_folder, from, to_folder, to, 0);
}

int fdatasync(int file)
{
    (void)file;
    return step_fails() ? -1 : 0;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

// The names in a folder, hidden ones included, each followed by a space or by the file's text.
static char *listing(const SampleMission *mission, const char *folder, bool with_text)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    char *list = text_copy("");
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0) {
            char *text = with_text ? sample_mission_text(mission, name) : text_copy(" ");
            char *longer = text_format("%s%s%s", list, name, text);
            free(text);
            free(list);
            list = longer;
        }
        free(entries[i]);
    }
    free(entries);
    return list;
}

static void assert_holds(const char *folder, const char *names)
{
    char *list = listing(NULL, folder, false);
    ck_assert_str_eq(list, names);
    free(list);
}

static void assert_refused(const SampleMission *mission, const char *path, const char *reason)
{
    Error error;
    ck_assert(!results_check_folder(path, &error));
    assert_says(error.message, reason);
    ck_assert(!results_write(&mission->scenario, &mission->outcome, path, &error));
}

START_TEST(check_refuses_early_and_leaves_nothing)
{
    SampleMission mission = sample_mission_create("", 1);
    ck_assert(results_check_folder(mission.folder, NULL));
    assert_holds(mission.draft.folder, "mission.yaml ");

    const char *file = mission.draft.paths.items[0];
    char *within = text_format("%s/out", file),
         *blocker = text_format("%s/summary.json", mission.draft.folder);
    ck_assert_int_eq(mkdir(blocker, 0700), 0);
    assert_refused(&mission, "", "expected the name of a folder");
    assert_refused(&mission, file, "it is a file");
    assert_refused(&mission, within, "lies within one");
    assert_refused(&mission, mission.draft.folder, "summary.json: it is a folder");
    assert_holds(mission.draft.folder, "mission.yaml summary.json ");
    free(blocker);
    free(within);
    sample_mission_free(&mission);
}
END_TEST

START_TEST(stale_files_go_and_others_stay)
{
    SampleMission mission = sample_mission_create("", 1);
    mission.outcome.flown = true;
    sample_mission_write(&mission);
    assert_holds(mission.folder, RUN_FILES);
    draft_write(&mission.draft, "out/result/a-note", "mine");

    mission.outcome.flown = false;
    sample_mission_write(&mission);
    assert_holds(mission.folder, "a-note " PLAN_FILES);

    ARRAY_EACH (Sortie, sortie, &mission.outcome.sorties)
        sortie->flight.count = 0;
    outcome_add_violation(&mission.outcome, "arrival", false, 0, NAN, "too early");
    sample_mission_write(&mission);
    assert_holds(mission.folder, "a-note report.html summary.json ");
    sample_mission_check(&mission);
    assert_violates(&mission, "status", "too early");
    sample_mission_free(&mission);
}
END_TEST

START_TEST(tracks_of_no_result_are_not_stale)
{
    SampleMission mission = sample_mission_create("", 1);
    draft_write(&mission.draft, "tracks.csv", "mine");
    ck_assert(results_write(&mission.scenario, &mission.outcome, mission.draft.folder, NULL));
    assert_holds(mission.draft.folder,
                 "mission.yaml report.html summary.json tracks.csv trajectories.csv ");
    sample_mission_free(&mission);
}
END_TEST

// Writes in a child that meets the mishap, and waits for it and for any child of its own. Returns
// the child's status.
static int write_in_child(const SampleMission *mission, rlim_t largest_file)
{
    int channel[2];
    ck_assert_int_eq(pipe(channel), 0);
    pid_t child = fork();
    ck_assert_int_ge(child, 0);
    if (child == 0) {
        mishap->writer = setsid();
        signal(SIGINT, SIG_DFL);
        signal(SIGXFSZ, SIG_IGN);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){largest_file, largest_file});
        _exit(mishap->writer < 0 ||
              !results_write(&mission->scenario, &mission->outcome, mission->folder, NULL));
    }

    char byte = 0;
    int status = 0;
    close(channel[1]);
    ck_assert_int_eq(read(channel[0], &byte, 1), 0);
    close(channel[0]);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    return status;
}

// Leaves a run, or no folder at all, for a plan to replace.
static SampleMission mission_before(bool has_old)
{
    SampleMission mission = sample_mission_create("", 1);
    mission.outcome.flown = true;
    mission.outcome.step = 2;
    if (has_old)
        sample_mission_write(&mission);
    mission.outcome.flown = false;
    mission.outcome.step = 1;
    return mission;
}

// Lets one mishap happen, and says whether the write got as far as that step.
static bool survives(Mishap planned, bool has_old, rlim_t largest_file, const char *new)
{
    *mishap = (Mishap){0};
    SampleMission mission = mission_before(has_old);
    char *old = listing(&mission, mission.folder, true);
    *mishap = planned;
    int status = write_in_child(&mission, largest_file);

    // A writer that lives to tell says truly which of the two the folder holds.
    char *now = listing(&mission, mission.folder, true);
    bool is_old = strcmp(now, old) == 0, is_new = strcmp(now, new) == 0;
    bool expected = WIFSIGNALED(status) ? is_old || is_new : status == 0 ? is_new : is_old;
    ck_assert_msg(expected, "step %d, signal %d", planned.countdown, planned.signal);
    ck_assert(largest_file == RLIM_INFINITY || is_old);
    assert_holds(mission.draft.folder, has_old || is_new ? "mission.yaml out " : "mission.yaml ");
    free(now);
    free(old);
    sample_mission_free(&mission);
    return mishap->countdown == 0;
}

START_TEST(any_mishap_leaves_one_whole_result)
{
    SampleMission mission = mission_before(false);
    sample_mission_write(&mission);
    char *new = listing(&mission, mission.folder, true);
    sample_mission_free(&mission);

    mishap = mmap(NULL, sizeof *mishap, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    static const int signals[] = {0, SIGINT, SIGKILL};
    for (int i = 0; i < 4 * COUNT_OF(signals); i++) {
        Mishap planned = {.countdown = 1, .signal = signals[i / 4], .needs_names = i & 1};
        while (survives(planned, i & 2, RLIM_INFINITY, new))
            planned.countdown++;
        ck_assert_int_gt(planned.countdown, 12);
    }

    // The disk fills while the first file is written, and while the second is.
    for (int i = 0; i < 8; i++)
        survives((Mishap){.needs_names = i & 1}, i & 2, i & 4 ? 20000 : 100, new);
    free(new);
}
END_TEST

SUITE("results_folder", check_refuses_early_and_leaves_nothing, stale_files_go_and_others_stay,
      tracks_of_no_result_are_not_stale, any_mishap_leaves_one_whole_result)
