#include "tests/support/recording.h"

#include <check.h>
#include <stdio.h>
#include <string.h>

#define HEADER "t,vehicle,x,y,z,heading,pitch,roll,speed\n"
#define LONGEST_LINE 256 // bytes

// Cuts the next column off a line.
static const char *take_text(char **line)
{
    const char *text = strsep(line, ",");
    if (!*line)
        ck_abort_msg("a row ends at \"%s\"", text);
    return text;
}

static double take_number(char **line)
{
    return strtod(take_text(line), NULL);
}

static Row parse_row(char *line)
{
    Row row = {.time = take_number(&line)};
    snprintf(row.vehicle, sizeof row.vehicle, "%s", take_text(&line));
    row.position.x = take_number(&line);
    row.position.y = take_number(&line);
    row.position.z = take_number(&line);
    snprintf(row.rest, sizeof row.rest, "%s", line);
    return row;
}

static int compare_rows(const void *left, const void *right)
{
    const Row *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return strcmp(a->vehicle, b->vehicle);
}

Recording recording_read(const char *path)
{
    FILE *file = fopen(path, "re");
    ck_assert_ptr_nonnull(file);
    char line[LONGEST_LINE];
    ck_assert_pstr_eq(fgets(line, sizeof line, file), HEADER);
    Recording recording = {0};
    while (fgets(line, sizeof line, file))
        ARRAY_PUSH(&recording, parse_row(line));
    fclose(file);
    if (recording.count > 0)
        qsort(recording.items, (size_t)recording.count, sizeof(Row), compare_rows);
    return recording;
}

void recording_write(const Recording *recording, const char *path)
{
    FILE *file = fopen(path, "we");
    ck_assert_ptr_nonnull(file);
    fputs(HEADER, file);
    ARRAY_EACH (const Row, row, recording)
        fprintf(file, "%f,%s,%f,%f,%f,%s", row->time, row->vehicle, row->position.x,
                row->position.y, row->position.z, row->rest);
    ck_assert_int_eq(fclose(file), 0);
}

Recording recording_read_vehicle(const char *path, const char *vehicle)
{
    Recording all = recording_read(path), own = {0};
    ARRAY_EACH (const Row, row, &all)
        if (strcmp(row->vehicle, vehicle) == 0)
            ARRAY_PUSH(&own, *row);
    ARRAY_FREE(&all);
    ck_assert_msg(own.count > 0, "%s has no row of %s", path, vehicle);
    return own;
}

Vec3 recording_position(const Recording *recording, double time)
{
    ck_assert_double_ge(time, recording->items[0].time);
    ck_assert_double_le(time, ARRAY_LAST(recording).time);
    const Row *row = recording->items;
    while (row[1].time < time)
        row++;
    return vec3_lerp(row->position, row[1].position,
                     (time - row->time) / (row[1].time - row->time));
}

double recording_separation(const Recording *recording)
{
    double separation = INFINITY;
    const Row *rows = recording->items;
    for (int i = 0; i < recording->count; i++)
        for (int j = i + 1; j < recording->count && rows[j].time == rows[i].time; j++)
            separation = least(separation, vec3_distance(rows[i].position, rows[j].position));
    ck_assert_double_finite(separation);
    return separation;
}

double recording_approach(const Recording *recording, Vec2 point)
{
    double approach = INFINITY;
    ARRAY_EACH (const Row, row, recording)
        approach = least(approach, vec2_distance(vec3_xy(row->position), point));
    return approach;
}
