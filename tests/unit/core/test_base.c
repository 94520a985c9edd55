// The heap, the table, roots, errors, angles and random streams.
#include "core/base/angle.h"
#include "core/base/error.h"
#include "core/base/heap.h"
#include "core/base/random.h"
#include "core/base/root.h"
#include "core/base/table.h"
#include "tests/support/suite.h"

#include <string.h>

START_TEST(heap_pops_what_a_linear_search_finds)
{
    Random *random = random_create(1, "heap", 0);
    Heap heap = {0};
    DoubleArray keys = {0}; // by value; infinite once popped
    for (int step = 0; step < 3000 || heap.count > 0; step++) {
        if (step < 3000 && (heap.count == 0 || random_chance(random, 0.6))) {
            ARRAY_PUSH(&keys, random_below(random, 50));
            heap_push(&heap, ARRAY_LAST(&keys), keys.count - 1);
            continue;
        }
        HeapEntry entry = heap_pop(&heap);
        HeapEntry expected = {INFINITY, -1};
        for (int i = 0; i < keys.count; i++)
            if (keys.items[i] < expected.key)
                expected = (HeapEntry){keys.items[i], i};
        ck_assert(entry.value == expected.value && entry.key == expected.key);
        for (int i = 0; i < keys.count; i++)
            keys.items[i] = i == entry.value ? INFINITY : keys.items[i];
    }
    ARRAY_FREE(&heap);
    ARRAY_FREE(&keys);
    random_destroy(random);
}
END_TEST

START_TEST(table_keeps_every_key_as_it_grows)
{
    // The keys differ only in their high bits, or only in their low ones, or are the extremes.
    Table table = {0};
    *table_at(&table, UINT64_MAX) = 7;
    *table_at(&table, 0) = 8;
    for (int i = 1; i <= 3000; i++) {
        *table_at(&table, (uint64_t)i << 40U) += i;
        *table_at(&table, (uint64_t)i) -= i;
    }
    for (int i = 1; i <= 3000; i++)
        ck_assert(*table_at(&table, (uint64_t)i << 40U) == i &&
                  *table_at(&table, (uint64_t)i) == -i);
    ck_assert_int_eq(*table_at(&table, UINT64_MAX), 7);
    ck_assert_int_eq(*table_at(&table, 0), 8);
    ck_assert_int_eq(table.count, 6002);
    table_free(&table);
}
END_TEST

static double cube_less_eight(double x, void *last)
{
    *(double *)last = x;
    return x * x * x - 8;
}

// Minus one, and then from x = 1 on whatever `after` points to.
static double jump(double x, void *after)
{
    return x < 1 ? -1 : *(double *)after;
}

START_TEST(root_is_found_by_the_last_call)
{
    const double brackets[][2] = {{0, 100}, {2, 5}, {-3, 2}};
    for (int i = 0; i < COUNT_OF(brackets); i++) {
        double last = NAN, root = NAN;
        ck_assert(root_find(cube_less_eight, &last, brackets[i][0], brackets[i][1], 1e-9, &root));
        ck_assert_double_eq_tol(root, 2, 1e-9);
        ck_assert_double_eq(last, root);
    }
}
END_TEST

START_TEST(root_is_not_invented)
{
    double root = 0;
    ck_assert(!root_find(cube_less_eight, &(double){0}, 3, 5, 1e-9, &root));
    ck_assert(!root_find(jump, &(double){1}, 0, 3, 1e-9, &root));
    ck_assert(!root_find(jump, &(double){NAN}, 0, 3, 1e-9, &root));
    ck_assert(!root_find(jump, &(double){INFINITY}, 0, 3, 1e-9, &root));
}
END_TEST

START_TEST(errors_gain_context_and_are_cut_between_characters)
{
    Error error;
    ck_assert(!FAIL(&error, "no %s", "path"));
    ck_assert(!FAIL_WITHIN(&error, "leg %d", 2));
    ck_assert_str_eq(error.message, "leg 2: no path");

    // The first of the three bytes of the euro sign is the last that fits.
    error_format(&error, "%510s€", "");
    ck_assert_uint_eq(strlen(error.message), 510);
}
END_TEST

START_TEST(headings_run_clockwise_from_north)
{
    assert_near(vec3_from_angles(yaw_from_heading(0), 0), ((Vec3){0, 1, 0}), 1e-15);
    assert_near(vec3_from_angles(yaw_from_heading(90), 0), ((Vec3){1, 0, 0}), 1e-15);
    ck_assert_double_eq_tol(heading_from_yaw(yaw_from_heading(-30)), 330, 1e-12);
    ck_assert_double_eq_tol(angle_signed(7.5 * PI), -PI / 2, 1e-12);
}
END_TEST

static double first_draw(uint64_t seed, const char *purpose, int index)
{
    Random *random = random_create(seed, purpose, index);
    double draw = random_uniform(random, 0, 1);
    random_destroy(random);
    return draw;
}

START_TEST(streams_depend_on_seed_purpose_and_index)
{
    double draw = first_draw(1, "wind", 0);
    ck_assert_double_eq(draw, first_draw(1, "wind", 0));
    ck_assert_double_ne(draw, first_draw(2, "wind", 0));
    ck_assert_double_ne(draw, first_draw(1, "noise", 0));
    ck_assert_double_ne(draw, first_draw(1, "wind", 1));
}
END_TEST

SUITE("base", heap_pops_what_a_linear_search_finds, table_keeps_every_key_as_it_grows,
      root_is_found_by_the_last_call, root_is_not_invented,
      errors_gain_context_and_are_cut_between_characters, headings_run_clockwise_from_north,
      streams_depend_on_seed_purpose_and_index)
