#include "coordinator/results/csv.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#define LARGEST_QUICK_NUMBER 1e9 // below it, a count of millionths is exact in a double
#define LONGEST_RECORD (1 << 20) // bytes; far beyond any row, but it stops a runaway quote
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

void csv_put_number(FILE *file, double value, int decimals, char after)
{
    static const double scales[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6};
    if (!(fabs(value) < LARGEST_QUICK_NUMBER)) {
        fprintf(file, "%.*f%c", decimals, value, after);
        return;
    }

    // A large fleet has millions of numbers, and this is ten times as fast as printf.
    char text[24];
    char *first = text + sizeof text;
    long long units = llround(value * scales[decimals]), rest = llabs(units);
    *--first = after;
    for (int digit = 0; rest > 0 || digit <= decimals; digit++, rest /= 10) {
        if (digit == decimals && digit > 0)
            *--first = '.';
        *--first = (char)('0' + rest % 10);
    }
    if (units < 0)
        *--first = '-';
    fwrite_unlocked(first, 1, (size_t)(text + sizeof text - first), file);
}

void csv_put_track(FILE *file, const char *name, const TrackPoint *point)
{
    Vec3 position = point->position, velocity = point->velocity;
    double numbers[] = {position.x, position.y, position.z, velocity.x, velocity.y, velocity.z};
    csv_put_number(file, point->time, 6, ',');
    fprintf(file, "%s,", name);
    for (int i = 0; i < COUNT_OF(numbers); i++)
        csv_put_number(file, numbers[i], 6, ',');

    // Covariances span many orders, so they keep digits and not decimals. Adding zero turns a
    // negative zero into a plain one.
    for (int i = 0; i < COUNT_OF(point->covariance); i++)
        fprintf(file, "%.9g%c", point->covariance[i] + 0.0,
                i + 1 < COUNT_OF(point->covariance) ? ',' : '\n');
}

static bool is_plain_word(const char *text)
{
    if (!isalnum((unsigned char)*text))
        return false;
    while (isalnum((unsigned char)*text) || *text == '_' || *text == '-' || *text == '.')
        text++;
    return *text == '\0';
}

char *csv_quote(const char *text)
{
    if (is_plain_word(text))
        return text_copy(text);
    char *field = memory_allocate(2 * strlen(text) + sizeof "\"\"", 1), *next = field;
    *next++ = '"';
    for (; *text; text++) {
        if (*text == '"')
            *next++ = '"';
        *next++ = *text;
    }
    *next = '"';
    return field;
}

// Takes the next character if it is the one expected.
static bool take(CsvReader *reader, int expected)
{
    int next = getc_unlocked(reader->file);
    if (next != expected)
        ungetc(next, reader->file);
    return next == expected;
}

static void append(CsvReader *reader, int character)
{
    if (reader->text.count == reader->text.capacity)
        ARRAY_RESERVE(&reader->text, reader->text.count + 1);
    reader->text.items[reader->text.count++] = (char)character;
}

// Drops a byte-order mark as soon as it has been read, so that a quote may follow it.
static void drop_mark(CsvReader *reader)
{
    int size = (int)strlen(BYTE_ORDER_MARK);
    if (reader->line == 1 && reader->text.count == size &&
        memcmp(reader->text.items, BYTE_ORDER_MARK, (size_t)size) == 0)
        reader->text.count = 0;
}

static int separator_of(const CsvReader *reader)
{
    return reader->separator ? reader->separator : ',';
}

// Whether the field that begins at `start` has only spaces so far.
static bool is_unbegun(const CsvReader *reader, int start)
{
    int end = reader->text.count;
    while (end > start && reader->text.items[end - 1] == ' ')
        end--;
    return end == start;
}

// Reads one field, and sets `end` to the separator, line ending or EOF after it.
static bool read_field(CsvReader *reader, int *end, Error *error)
{
    int start = reader->text.count;
    ARRAY_PUSH(&reader->starts, start);
    for (bool quoted = false; reader->text.count < LONGEST_RECORD;) {
        int next = *end = getc_unlocked(reader->file);
        reader->lines_read += next == '\n';
        if (next == EOF && ferror(reader->file))
            return FAIL(error, "%s", strerror(errno));
        if (next == EOF && quoted)
            return FAIL(error, "expected a closing quote");
        if (next == '\0')
            return FAIL(error, "expected text in UTF-8, found a zero byte");
        if (!quoted &&
            (next == EOF || next == separator_of(reader) || next == '\n' || next == '\r')) {
            append(reader, '\0');
            return true;
        }

        // A quote opens a field or closes it; two of them inside stand for one.
        if (next == '"' && (quoted ? !take(reader, '"') : is_unbegun(reader, start))) {
            quoted = !quoted;
            reader->text.count = quoted ? start : reader->text.count;
        } else {
            append(reader, next);
        }
        drop_mark(reader);
    }
    return FAIL(error, "expected a row of at most %d bytes", LONGEST_RECORD);
}

bool csv_read(CsvReader *reader, Error *error)
{
    for (int end = 0; end != EOF;) {
        reader->line = reader->lines_read + 1;
        reader->text.count = reader->starts.count = 0;
        do {
            if (!read_field(reader, &end, error))
                return false;
        } while (end == separator_of(reader));
        if (end == '\r') {
            take(reader, '\n');
            reader->lines_read++;
        }

        // A blank row holds nothing but the zero that ends each field.
        if (reader->text.count > reader->starts.count)
            return true;
    }
    reader->starts.count = 0;
    return true;
}

const char *csv_field(const CsvReader *reader, int column)
{
    return reader->text.items + reader->starts.items[column];
}

void csv_reader_free(CsvReader *reader)
{
    ARRAY_FREE(&reader->text);
    ARRAY_FREE(&reader->starts);
}
