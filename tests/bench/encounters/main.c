// bench-encounters: flies generated encounters with `skein run`, and counts those that end badly.
#include "../flag.h"
#include "outcome.h"
#include "tests/support/encounter/moving.h"
#include "tests/support/encounter/standing.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <spawn.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define FILE_MODE 0666
#define FOLDER_MODE 0777
#define OPEN_FOLDERS 8 // at once, while removing a tree

static const char USAGE[] =
    "Usage: bench-encounters [-k KIND] [-s SEED] [-n COUNT] [-j JOBS] [-o FOLDER]\n"
    "  -k  standing, moving, or both in turn (default both)\n"
    "  -s  the first seed (default 1)\n"
    "  -n  how many encounters (default 20)\n"
    "  -j  how many to fly at once (default 1)\n"
    "  -o  keep the scenarios, results and messages in this folder\n"
    "Exits 1 if any flight was unsafe, and 3 if any could not be flown.\n";

typedef struct Kind {
    const char *name;
    void (*write)(uint64_t seed, FILE *scenario);
} Kind;

static const Kind KINDS[] = {{"standing", encounter_standing}, {"moving", encounter_moving}};

typedef struct Settings {
    const Kind *kind; // NULL for each in turn
    int first, count, jobs;
    const char *folder;
    bool keeping; // the folder is the user's
} Settings;

typedef struct Run {
    char *name;
    char *results; // the path of their folder
    pid_t process;
} Run;

static bool read_flag(int flag, const char *value, Settings *settings)
{
    switch (flag) {
    case 'k':
        settings->kind = NULL;
        for (int i = 0; i < COUNT_OF(KINDS); i++)
            if (strcmp(value, KINDS[i].name) == 0)
                settings->kind = &KINDS[i];
        return settings->kind || strcmp(value, "both") == 0;
    case 's':
        return flag_count(value, 0, &settings->first);
    case 'n':
        return flag_count(value, 1, &settings->count);
    case 'j':
        return flag_count(value, 1, &settings->jobs);
    case 'o':
        settings->folder = value;
        settings->keeping = true;
        return true;
    default:
        return false;
    }
}

static bool read_settings(int argc, char **argv, Settings *settings)
{
    *settings = (Settings){.first = 1, .count = 20, .jobs = 1};
    for (int flag; (flag = getopt(argc, argv, "k:s:n:j:o:")) != -1;)
        if (!read_flag(flag, optarg, settings))
            return false;
    return optind == argc;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static void remove_tree(const char *path)
{
    nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

// Starts `skein run`, with all that it prints going to a file. Returns its process, or 0.
static pid_t spawn(char *scenario, char *results, const char *log)
{
    char program[] = SKEIN_BIN_DIR "/skein";
    char *words[] = {program, "run", scenario, "--out", results, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
                                     FILE_MODE);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    pid_t process = 0;
    bool started = posix_spawn(&process, words[0], &actions, NULL, words, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    return started ? process : 0;
}

// Writes the encounter for a seed, and starts to fly it.
static Run start(const Settings *settings, int seed)
{
    const Kind *kind = settings->kind ? settings->kind : &KINDS[seed % COUNT_OF(KINDS)];
    Run run = {.name = text_format("%s-%d", kind->name, seed)};
    run.results = text_format("%s/%s", settings->folder, run.name);
    char *scenario = text_format("%s.yaml", run.results);
    char *log = text_format("%s.log", run.results);
    FILE *file = fopen(scenario, "we");
    if (file) {
        kind->write((uint64_t)seed, file);
        if (fclose(file) == 0)
            run.process = spawn(scenario, run.results, log);
    }
    free(scenario);
    free(log);
    return run;
}

// Waits for a run, and counts it.
static void finish(const Settings *settings, Run run, Outcomes *outcomes)
{
    int status = 0;
    bool flown = run.process > 0 && waitpid(run.process, &status, 0) == run.process &&
                 WIFEXITED(status) && WEXITSTATUS(status) <= 1;
    outcomes_add(outcomes, run.name, flown ? run.results : NULL);
    if (!settings->keeping)
        remove_tree(run.results);
    free(run.name);
    free(run.results);
}

static void fly_all(const Settings *settings, Outcomes *outcomes)
{
    int jobs = settings->jobs < settings->count ? settings->jobs : settings->count;
    Run *runs = memory_allocate((size_t)jobs, sizeof *runs);
    for (int i = 0; i < settings->count + jobs; i++) {
        if (i >= jobs)
            finish(settings, runs[i % jobs], outcomes);
        if (i < settings->count)
            runs[i % jobs] = start(settings, settings->first + i);
    }
    free(runs);
}

int main(int argc, char **argv)
{
    Settings settings;
    if (!read_settings(argc, argv, &settings)) {
        fputs(USAGE, stderr);
        return 2;
    }
    char scratch[] = P_tmpdir "/skein-encounters-XXXXXX";
    if (!settings.keeping)
        settings.folder = scratch;
    if (settings.keeping ? mkdir(settings.folder, FOLDER_MODE) != 0 && errno != EEXIST
                         : !mkdtemp(scratch)) {
        fprintf(stderr, "bench-encounters: cannot make %s: %s\n", settings.folder, strerror(errno));
        return 2;
    }

    Outcomes outcomes = outcomes_make();
    fly_all(&settings, &outcomes);
    if (!settings.keeping)
        remove_tree(scratch);
    int status = outcomes_print(&outcomes);
    outcomes_free(&outcomes);
    return status;
}
