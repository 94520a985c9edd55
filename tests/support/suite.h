// What every test program shares: its `main`, and assertions on vectors.
#pragma once

#include "core/base/vec.h"

#include <check.h>

/// Runs the tests, each in a process of its own, and returns the program's exit status.
int suite_run(const char *name, const TTest *const *tests, int count);

/// Defines `main` to run the listed tests.
#define SUITE(name, ...)                                                                           \
    int main(void)                                                                                 \
    {                                                                                              \
        const TTest *const tests[] = {__VA_ARGS__};                                                \
        return suite_run(name, tests, (int)(sizeof tests / sizeof(const TTest *)));                \
    }

/// Asserts that two points lie within `tolerance` of each other.
#define assert_near(a, b, tolerance) ck_assert_double_le(vec3_distance(a, b), tolerance)
