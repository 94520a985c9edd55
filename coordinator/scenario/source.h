// Source text: users' files as UTF-8, however they were saved, and the words and numbers in them.
#pragma once

#include "core/base/error.h"

/// Returns the text of a file of at most `mebibytes`, as UTF-8 with no byte-order mark. UTF-16 and
/// UTF-32 are converted. Release it with `free`. On failure returns NULL; the error names the file.
char *source_read(const char *path, int mebibytes, Error *error);

/// The path of a file that a scenario names. Release it with `free`.
char *source_path_beside(const char *scenario, const char *file);

/// Whether the text is valid UTF-8 with no control characters.
bool source_is_printable(const char *text);

/// Replaces each control character, and each byte that is not UTF-8, with '?'.
void source_make_printable(char *text);

/// Reads text that is one finite decimal number and nothing else.
bool source_number(const char *text, double *number);

/// How many letters must be added, dropped, changed or swapped to turn `word` into `name`. Letter
/// case counts for nothing.
int source_spelling_distance(const char *word, const char *name);
