// Writing a result: which files it has, and who writes each.
#include "coordinator/results/folder.h"
#include "coordinator/results/formats.h"
#include "coordinator/results/results.h"

#include <errno.h>
#include <string.h>

typedef struct ResultFile {
    const char *name;
    void (*write)(const Scenario *scenario, const Outcome *outcome, FILE *file);
    bool needs_flights; // it is left out if nothing could be planned
    bool needs_run;     // it is left out of a plan
} ResultFile;

// The summary is last, as it seals the set.
static const ResultFile files[] = {
    {TRAJECTORIES_FILE, trajectories_write, .needs_flights = true},
    {TRACKS_FILE, tracks_write, .needs_flights = true, .needs_run = true},
    {EVENTS_FILE, events_write, .needs_run = true},
    {.name = REPORT_FILE, .write = report_write},
    {.name = SUMMARY_FILE, .write = results_print_summary},
};

// Names the entries, and checks that the folder can take them.
static bool prepare(const char *path, FolderEntry *entries, Error *error)
{
    for (int i = 0; i < COUNT_OF(files); i++)
        entries[i] = (FolderEntry){.name = files[i].name};
    return folder_check(path, entries, COUNT_OF(files), error);
}

bool results_check_folder(const char *path, Error *error)
{
    FolderEntry entries[COUNT_OF(files)];
    return prepare(path, entries, error);
}

static bool write_drafts(const Scenario *scenario, const Outcome *outcome, const char *path,
                         FolderEntry *entries, Error *error)
{
    for (int i = 0; i < COUNT_OF(files); i++) {
        if ((files[i].needs_flights && !outcome_has_flights(outcome)) ||
            (files[i].needs_run && !outcome->flown))
            continue;
        FILE *draft = entries[i].draft = folder_draft(path);
        if (draft)
            files[i].write(scenario, outcome, draft);
        if (!draft || ferror(draft))
            return FAIL(error, "cannot write %s/%s: %s", path, files[i].name, strerror(errno));
    }
    return true;
}

bool results_write(const Scenario *scenario, const Outcome *outcome, const char *path, Error *error)
{
    FolderEntry entries[COUNT_OF(files)];
    bool written = prepare(path, entries, error) &&
                   write_drafts(scenario, outcome, path, entries, error) &&
                   folder_commit(path, entries, COUNT_OF(files), error);
    for (int i = 0; i < COUNT_OF(files); i++)
        if (entries[i].draft)
            fclose(entries[i].draft);
    return written;
}
