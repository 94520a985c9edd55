// The files of a result, one by one. Writers leave failure to `ferror`.
#pragma once

#include "coordinator/results/outcome.h"
#include "coordinator/scenario/scenario.h"

#include <jansson.h>
#include <stdio.h>

#define SUMMARY_FILE "summary.json"
#define TRAJECTORIES_FILE "trajectories.csv"
#define TRACKS_FILE "tracks.csv"
#define EVENTS_FILE "events.jsonl"
#define REPORT_FILE "report.html"

// No time or position that is read back is larger, which keeps every sum and product finite.
#define LARGEST_NUMBER 1e9

/// Writes trajectories.csv.
void trajectories_write(const Scenario *scenario, const Outcome *outcome, FILE *file);

/// Reads trajectories.csv into the flights. `vehicles` maps each id to its index. An error starts
/// with the line.
bool trajectories_read(FILE *file, const json_t *vehicles, Outcome *outcome, Error *error);

/// Writes tracks.csv.
void tracks_write(const Scenario *scenario, const Outcome *outcome, FILE *file);

/// What summary.json holds, apart from `timing`.
json_t *summary_json(const Scenario *scenario, const Outcome *outcome);

/// The key under which a summary lists the times of an authority other than the agent's.
const char *summary_spell_key(Authority authority);

/// The summary's `search`, as an array.
json_t *searches_json(const Scenario *scenario, const Outcome *outcome);

/// The summary's `tracking`, as an array.
json_t *watches_json(const Scenario *scenario, const Outcome *outcome);

/// The summary's `orders`.
json_t *orders_json(const Scenario *scenario, const Outcome *outcome);

/// The events in order of time, as an array.
json_t *events_json(const Scenario *scenario, const Outcome *outcome);

/// Writes events.jsonl.
void events_write(const Scenario *scenario, const Outcome *outcome, FILE *file);

/// Writes report.html.
void report_write(const Scenario *scenario, const Outcome *outcome, FILE *file);
