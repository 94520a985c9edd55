// trajectories.csv: where each vehicle is at each step.
#include "coordinator/results/csv.h"
#include "coordinator/results/formats.h"
#include "core/base/angle.h"

#include <string.h>
#include <strings.h>

#define TIME_RESOLUTION 1e-6    // s, the last decimal of a time
#define HEADING_RESOLUTION 1e-3 // degrees, the last decimal of a heading

typedef enum Column {
    COLUMN_TIME,
    COLUMN_VEHICLE,
    COLUMN_X,
    COLUMN_Y,
    COLUMN_Z,
    COLUMN_HEADING,
    COLUMN_PITCH,
    COLUMN_ROLL,
    COLUMN_SPEED,
    COLUMN_COUNT,
} Column;

static const char *const column_names[COLUMN_COUNT] = {"t",       "vehicle", "x",    "y",    "z",
                                                       "heading", "pitch",   "roll", "speed"};

/// Where a file has its columns.
typedef struct Layout {
    int places[COLUMN_COUNT]; // the index of each column's field
    int width;                // fields in a row
} Layout;

// A flight's first and last samples are rows, and so are those at multiples of the step. Of two
// that would be written with one time, the first or last is kept.
static bool is_row(const Flight *flight, const Sample *sample, double step)
{
    const Sample *first = flight->items, *last = &ARRAY_LAST(flight);
    if (sample == first)
        return true;
    if (sample->time - first->time < TIME_RESOLUTION)
        return false;
    return sample == last || (last->time - sample->time >= TIME_RESOLUTION &&
                              fabs(remainder(sample->time, step)) < TIME_RESOLUTION);
}

static void write_row(const Sample *sample, const char *vehicle, FILE *file)
{
    double heading = heading_from_yaw(sample->attitude.yaw);
    csv_put_number(file, sample->time, 6, ',');
    fputs_unlocked(vehicle, file);
    putc_unlocked(',', file);
    csv_put_number(file, sample->position.x, 6, ',');
    csv_put_number(file, sample->position.y, 6, ',');
    csv_put_number(file, sample->position.z, 6, ',');
    csv_put_number(file, heading < 360 - HEADING_RESOLUTION ? heading : 0, 3, ',');
    csv_put_number(file, degrees(sample->attitude.pitch), 3, ',');
    csv_put_number(file, degrees(sample->attitude.roll), 3, ',');
    csv_put_number(file, sample->speed, 3, '\n');
}

void trajectories_write(const Scenario *scenario, const Outcome *outcome, FILE *file)
{
    for (int column = 0; column < COLUMN_COUNT; column++)
        fprintf(file, "%s%c", column_names[column], column + 1 < COLUMN_COUNT ? ',' : '\n');

    for (int i = 0; i < outcome->sorties.count && !ferror(file); i++) {
        const Flight *flight = &outcome->sorties.items[i].flight;
        char *vehicle = csv_quote(scenario->vehicles.items[i].id);
        ARRAY_EACH (const Sample, sample, flight)
            if (is_row(flight, sample, outcome->step))
                write_row(sample, vehicle, file);
        free(vehicle);
    }
}

// Whether a field is a column's name, in any case and with any spaces round it.
static bool names_column(const char *field, const char *name)
{
    field += strspn(field, " ");
    size_t length = strlen(name);
    return strncasecmp(field, name, length) == 0 &&
           field[length + strspn(field + length, " ")] == '\0';
}

static bool read_header(CsvReader *reader, Layout *layout, Error *error)
{
    if (!csv_read(reader, error))
        return false;
    layout->width = reader->starts.count;
    for (int column = 0; column < COLUMN_COUNT; column++) {
        int place = 0;
        while (place < layout->width &&
               !names_column(csv_field(reader, place), column_names[column]))
            place++;
        if (place == layout->width)
            return FAIL(error, "expected a comma-separated header with a column '%s'",
                        column_names[column]);
        layout->places[column] = place;
    }
    return true;
}

static bool read_numbers(const CsvReader *reader, const Layout *layout, double *numbers,
                         Error *error)
{
    for (int column = 0; column < COLUMN_COUNT; column++) {
        if (column == COLUMN_VEHICLE)
            continue;
        const char *field = csv_field(reader, layout->places[column]);
        char *end = NULL;
        numbers[column] = strtod(field, &end);
        if (end == field || end[strspn(end, " ")] != '\0' ||
            !(fabs(numbers[column]) <= LARGEST_NUMBER))
            return FAIL(error, "%s: expected a number within %g of zero, found '%.40s'",
                        column_names[column], LARGEST_NUMBER, field);
    }
    return true;
}

static bool read_row(const CsvReader *reader, const Layout *layout, const json_t *vehicles,
                     Outcome *outcome, Error *error)
{
    if (reader->starts.count != layout->width)
        return FAIL(error, "expected %d fields, found %d", layout->width, reader->starts.count);
    const char *id = csv_field(reader, layout->places[COLUMN_VEHICLE]);
    const json_t *vehicle = json_object_get(vehicles, id);
    if (!vehicle)
        return FAIL(error, "vehicle: expected one of the scenario's, found '%.40s'", id);
    double numbers[COLUMN_COUNT];
    if (!read_numbers(reader, layout, numbers, error))
        return false;

    Flight *flight = &outcome->sorties.items[json_integer_value(vehicle)].flight;
    if (flight->count > 0 && numbers[COLUMN_TIME] <= ARRAY_LAST(flight).time)
        return FAIL(error, "t: expected a time after %.6f, that of the previous row of %s",
                    ARRAY_LAST(flight).time, id);
    Sample sample = {
        .time = numbers[COLUMN_TIME],
        .position = {numbers[COLUMN_X], numbers[COLUMN_Y], numbers[COLUMN_Z]},
        .attitude = {yaw_from_heading(numbers[COLUMN_HEADING]), radians(numbers[COLUMN_PITCH]),
                     radians(numbers[COLUMN_ROLL])},
        .speed = numbers[COLUMN_SPEED],
    };
    ARRAY_PUSH(flight, sample);
    return true;
}

bool trajectories_read(FILE *file, const json_t *vehicles, Outcome *outcome, Error *error)
{
    CsvReader reader = {.file = file};
    Layout layout = {0};
    bool good = read_header(&reader, &layout, error) && csv_read(&reader, error);
    while (good && reader.starts.count > 0)
        good = read_row(&reader, &layout, vehicles, outcome, error) && csv_read(&reader, error);
    if (!good)
        error_prefix(error, "line %d", reader.line);
    csv_reader_free(&reader);
    return good;
}
