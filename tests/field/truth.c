#include "truth.h"

#include <check.h>
#include <sqlite3.h>
#include <stdio.h>
#include <string.h>

#define LONGEST_LINE 512 // bytes

/// The first columns of the record.
enum {
    COLUMN_UNIX = 1,
    COLUMN_X = 4,
    COLUMN_Y,
    COLUMN_Z,
    COLUMN_COUNT
};

double truth_launch(const char *journal)
{
    sqlite3 *database = NULL;
    sqlite3_stmt *query = NULL;
    ck_assert_int_eq(sqlite3_open_v2(journal, &database, SQLITE_OPEN_READONLY, NULL), SQLITE_OK);
    sqlite3_prepare_v2(database, "SELECT launched FROM cover", -1, &query, NULL);
    ck_assert_int_eq(sqlite3_step(query), SQLITE_ROW);
    double launch = sqlite3_column_double(query, 0);
    sqlite3_finalize(query);
    sqlite3_close(database);
    return launch;
}

Recording truth_read(const char *path, double launch)
{
    FILE *file = fopen(path, "re");
    ck_assert_ptr_nonnull(file);
    char line[LONGEST_LINE];
    ck_assert_ptr_nonnull(fgets(line, sizeof line, file));
    Recording recording = {0};
    while (fgets(line, sizeof line, file)) {
        double columns[COLUMN_COUNT];
        char *rest = line;
        for (int i = 0; i < COLUMN_COUNT; i++) {
            ck_assert_ptr_nonnull(rest);
            columns[i] = strtod(strsep(&rest, ","), NULL);
        }
        Row row = {.time = columns[COLUMN_UNIX] - launch,
                   .position = {columns[COLUMN_X], columns[COLUMN_Y], columns[COLUMN_Z]}};
        ARRAY_PUSH(&recording, row);
    }
    fclose(file);
    return recording;
}

Interval truth_distances(const Recording *first, const Recording *second, Interval times)
{
    double nearest = INFINITY, furthest = 0;
    ARRAY_EACH (const Row, row, first) {
        if (row->time < times.low || row->time > times.high)
            continue;
        double distance = vec3_distance(row->position, recording_position(second, row->time));
        nearest = fmin(nearest, distance);
        furthest = fmax(furthest, distance);
    }
    ck_assert_double_finite(nearest);
    return (Interval){nearest, furthest};
}
