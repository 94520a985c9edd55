// Runs the built `skein` as a user would, in a temporary folder.
#pragma once

#include "tests/support/draft.h"

#include <jansson.h>
#include <stdbool.h>
#include <sys/types.h>

#define TOWN (SKEIN_SOURCE_DIR "/sim/scenarios/town.yaml")
#define SCENARIO "scenario.yaml" // where `trial_open` writes its text

typedef struct Trial {
    Draft draft;
    const char *output_path, *errors_path; // where the next command's two streams go
    const char *output, *errors;           // what the last `trial_expect` printed
    ARRAY(char *) texts;                   // handed out, and released on closing
    ARRAY(json_t *) documents;             // likewise
} Trial;

/// Makes a folder with `scenario` in it, and makes that the working directory.
Trial trial_open(const char *scenario);

/// Removes the folder with all that is in it, and releases what the trial has handed out.
void trial_close(Trial *trial);

/// Starts `skein` with arguments that end in NULL.
pid_t trial_start(const Trial *trial, const char *const *arguments);

/// Waits for a process, and returns its exit status, or minus the signal that ended it.
int trial_wait(pid_t process);

/// Runs `skein` to its end, and asserts its exit status.
void trial_expect(Trial *trial, int status, const char *const *arguments);

/// As `trial_expect`, with the arguments listed.
#define assert_skein(trial, status, ...)                                                           \
    trial_expect(trial, status, (const char *[]){__VA_ARGS__, NULL})

/// Takes over an allocated text, and returns it.
char *trial_keep(Trial *trial, char *text);

/// The contents of a file, which must exist.
const char *trial_read(Trial *trial, const char *path);

/// Whether two files, which must exist, hold the same text.
bool trial_files_match(Trial *trial, const char *first, const char *second);

/// Parses a text, which must be JSON.
json_t *trial_parse(Trial *trial, const char *text);

/// Parses a file, which must be JSON.
json_t *trial_load(Trial *trial, const char *path);

/// The number under a key, which must be there.
double field_number(const json_t *object, const char *key);

/// The string under a key, which must be there.
const char *field_text(const json_t *object, const char *key);

/// The first item of the list under `list` whose `key` is `value`. There must be one.
json_t *field_item(const json_t *object, const char *list, const char *key, const char *value);
