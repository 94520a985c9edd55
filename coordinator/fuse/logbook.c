#include "coordinator/fuse/logbook.h"

#include "coordinator/results/sheet.h"
#include "coordinator/scenario/source.h"
#include "core/base/angle.h"

#include <jansson.h>
#include <string.h>

#define LATEST 4e9              // s: Unix time fits, to the microsecond
#define FURTHEST 1e8            // m
#define MOST_SIGMA 30.0         // degrees
#define MOST_POSITION_SIGMA 1e4 // m
#define MOST_NAMES 10000        // of sensors, and of labels
#define LONGEST_NAME 200        // bytes
#define METRES "m metres meters"

enum {
    TIME,
    SENSOR,
    X,
    Y,
    Z,
    DX,
    DY,
    DZ,
    SIGMA,
    POSITION_SIGMA,
    LABEL
};

static const SheetColumn COLUMNS[] = {
    [TIME] = {"t", .units = "s sec seconds"},
    [SENSOR] = {.name = "sensor"},
    [X] = {"x", .units = METRES},
    [Y] = {"y", .units = METRES},
    [Z] = {"z", .units = METRES},
    [DX] = {.name = "dx"},
    [DY] = {.name = "dy"},
    [DZ] = {.name = "dz"},
    [SIGMA] = {"sigma", .units = "deg degrees \xC2\xB0"},
    [POSITION_SIGMA] = {"position_sigma", .units = METRES, .optional = true},
    [LABEL] = {"label", .optional = true},
};

// Finds the number, from 0, of the name in a cell. `numbers` maps the names met so far to theirs.
static bool read_name(const Sheet *sheet, int column, json_t *numbers, int *number, Error *error)
{
    const char *name = sheet_text(sheet, column);
    const json_t *known = json_object_get(numbers, name);
    *number = known ? (int)json_integer_value(known) : (int)json_object_size(numbers);
    if (known)
        return true;
    if (*name && strlen(name) <= LONGEST_NAME && source_is_printable(name) && *number < MOST_NAMES)
        return json_object_set_new(numbers, name, json_integer(*number)) == 0;
    char *expected = *number < MOST_NAMES
                         ? text_format("a printable name of at most %d bytes", LONGEST_NAME)
                         : text_format("one of at most %d different names", MOST_NAMES);
    sheet_refuse(sheet, column, expected, error);
    free(expected);
    return false;
}

static bool read_vector(Sheet *sheet, int first, Vec3 *vector, Error *error)
{
    return sheet_number(sheet, first, -FURTHEST, FURTHEST, &vector->x, error) &&
           sheet_number(sheet, first + 1, -FURTHEST, FURTHEST, &vector->y, error) &&
           sheet_number(sheet, first + 2, -FURTHEST, FURTHEST, &vector->z, error);
}

static bool read_bearing(Sheet *sheet, json_t *sensors, json_t *labels, Bearing *bearing,
                         Error *error)
{
    *bearing = (Bearing){.label = -1};
    if (!sheet_number(sheet, TIME, -LATEST, LATEST, &bearing->time, error) ||
        !read_name(sheet, SENSOR, sensors, &bearing->sensor, error) ||
        !read_vector(sheet, X, &bearing->origin, error) ||
        !read_vector(sheet, DX, &bearing->direction, error) ||
        !sheet_number(sheet, SIGMA, 0, MOST_SIGMA, &bearing->sigma, error) ||
        !sheet_number(sheet, POSITION_SIGMA, 0, MOST_POSITION_SIGMA, &bearing->position_sigma,
                      error) ||
        (*sheet_text(sheet, LABEL) && !read_name(sheet, LABEL, labels, &bearing->label, error)))
        return false;
    if (vec3_length(bearing->direction) == 0)
        return sheet_refuse(sheet, DX, "a direction in which dx, dy or dz is other than zero",
                            error);
    if (bearing->sigma == 0)
        return sheet_refuse(sheet, SIGMA, "an error of more than 0 degrees", error);
    bearing->direction = vec3_unit(bearing->direction);
    bearing->sigma = radians(bearing->sigma);
    bearing->label++;
    return true;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

// Lists names in order. Returns the place in that order of each number; the caller frees it.
static int *sort_names(json_t *numbers, NameArray *names)
{
    for (void *entry = json_object_iter(numbers); entry;
         entry = json_object_iter_next(numbers, entry))
        ARRAY_PUSH(names, text_copy(json_object_iter_key(entry)));
    if (names->count)
        qsort(names->items, names->count, sizeof *names->items, compare_names);
    int *places = memory_allocate(names->count, sizeof *places);
    for (int i = 0; i < names->count; i++)
        places[json_integer_value(json_object_get(numbers, names->items[i]))] = i;
    return places;
}

static int compare_times(const void *first, const void *second)
{
    const Bearing *a = first, *b = second;
    return (a->time > b->time) - (a->time < b->time);
}

// Takes away every trace of the order of the rows.
static void put_in_order(Logbook *logbook, json_t *sensors, json_t *labels)
{
    int *sensor_places = sort_names(sensors, &logbook->sensors);
    int *label_places = sort_names(labels, &logbook->labels);
    ARRAY_EACH (Bearing, bearing, &logbook->bearings) {
        bearing->sensor = sensor_places[bearing->sensor];
        bearing->label = bearing->label ? label_places[bearing->label - 1] + 1 : 0;
    }
    if (logbook->bearings.count)
        qsort(logbook->bearings.items, logbook->bearings.count, sizeof(Bearing), compare_times);
    free(sensor_places);
    free(label_places);
}

bool logbook_read(const char *path, Logbook *logbook, Error *error)
{
    *logbook = (Logbook){0};
    json_t *sensors = json_object(), *labels = json_object();
    Sheet sheet;
    bool good = sheet_open(&sheet, path, LOGBOOK_MEBIBYTES, COLUMNS, COUNT_OF(COLUMNS), error);
    for (bool ended = false; good && !ended;) {
        Bearing bearing;
        good = sheet_next(&sheet, &ended, error) &&
               (ended || read_bearing(&sheet, sensors, labels, &bearing, error));
        if (good && !ended)
            ARRAY_PUSH(&logbook->bearings, bearing);
    }
    sheet_close(&sheet);
    if (good)
        put_in_order(logbook, sensors, labels);
    json_decref(sensors);
    json_decref(labels);
    return good;
}

static void free_names(NameArray *names)
{
    ARRAY_EACH (char *, name, names)
        free(*name);
    ARRAY_FREE(names);
}

void logbook_free(Logbook *logbook)
{
    ARRAY_FREE(&logbook->bearings);
    free_names(&logbook->sensors);
    free_names(&logbook->labels);
}
