// Results: an outcome as a folder of files, and as text for a terminal or a script.
#pragma once

#include "coordinator/results/outcome.h"
#include "coordinator/scenario/scenario.h"

#include <stdio.h>

/// Whether a result could be written to the folder at `path`, which need not exist. It changes
/// nothing, so call it before the mission.
bool results_check_folder(const char *path, Error *error);

/// Writes a result to a folder, creating it and its parents if need be. Whatever happens, the
/// folder holds either the whole of the earlier result or the whole of this one, and other files
/// in it are left alone. It forks a short-lived child, and waits for it.
bool results_write(const Scenario *scenario, const Outcome *outcome, const char *path,
                   Error *error);

/// Reads a result back into a new outcome, for `inspect_outcome` to judge. A status other than ok
/// and a score that the visits do not earn become violations. An error names the file and the
/// place in it, and leaves nothing to release.
bool results_read(const Scenario *scenario, const char *path, Outcome *outcome, Error *error);

/// Prints what summary.json holds. Like every printer here, it leaves failure to `ferror`.
void results_print_summary(const Scenario *scenario, const Outcome *outcome, FILE *file);

/// Prints only the summary's `visits`, `skipped`, `score` and `search`.
void results_print_assignment(const Scenario *scenario, const Outcome *outcome, FILE *file);

/// Prints a short table of visits, skips, safety margins and violations for a person.
void results_print_table(const Scenario *scenario, const Outcome *outcome, FILE *file);

/// Adds to a scenario the targets that operators added to the flight in a folder of results.
bool results_read_additions(Scenario *scenario, const char *path, Error *error);
