// Errors are values: a function that can fail returns false and says why in an `Error`.
#pragma once

#include <stdbool.h>

typedef struct Error {
    char message[512]; // for a person; starts in lower case and has no full stop
} Error;

/// Writes the message, formatted as by printf. `error` may be NULL.
void error_format(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/// Puts "context: " before the message. `error` may be NULL.
void error_prefix(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/// Writes the message and is false, as in `return FAIL(error, "no path")`.
#define FAIL(...) (error_format(__VA_ARGS__), false)

/// Adds context to the message and is false.
#define FAIL_WITHIN(...) (error_prefix(__VA_ARGS__), false)
