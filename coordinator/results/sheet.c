#include "coordinator/results/sheet.h"

#include "coordinator/scenario/source.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

#define SEPARATORS ",;\t|"
#define HEADER_ROWS 50  // the header is among the first so many
#define LONGEST_CELL 64 // bytes of a heading or a number, and of a cell in a message
#define MINUS_SIGN "\xE2\x88\x92"

// A heading in lower case, with underscores between its words, and the unit in its brackets.
typedef struct Heading {
    char name[LONGEST_CELL], unit[LONGEST_CELL];
} Heading;

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

// The length of the space that starts a text, or 0. Some spaces do not break, or have no width.
static size_t space_length(const char *text)
{
    static const char *const SPACES[] = {"\xC2\xA0", "\xE2\x80\x8B", "\xE2\x80\xAF",
                                         "\xEF\xBB\xBF"};
    for (int i = 0; i < COUNT_OF(SPACES) && (unsigned char)*text > 0x7F; i++)
        if (starts_with(text, SPACES[i]))
            return strlen(SPACES[i]);
    return isspace((unsigned char)*text) != 0;
}

// Takes the spaces off both ends of a cell, and makes the unusual ones within it plain.
static void trim(char *cell)
{
    char *to = cell, *end = cell;
    for (const char *from = cell; *from;) {
        size_t space = space_length(from);
        if (!space || to > cell)
            *to++ = (char)(space > 1 ? ' ' : *from);
        from += space ? space : 1;
        end = space ? end : to;
    }
    *end = '\0';
}

// Reads a record and trims its cells.
static bool read_row(Sheet *sheet, Error *error)
{
    CsvReader *reader = &sheet->reader;
    if (!csv_read(reader, error))
        return FAIL_WITHIN(error, "%s:%d", sheet->path, reader->line);
    ARRAY_EACH (const int, start, &reader->starts)
        trim(reader->text.items + *start);
    return true;
}

static Heading parse_heading(const char *cell)
{
    Heading heading = {0};
    cell += strspn(cell, "# ");
    int length = (int)strcspn(cell, "([");
    snprintf(heading.name, sizeof heading.name, "%.*s", length, cell);
    trim(heading.name);
    for (char *letter = heading.name; *letter; letter++)
        *letter =
            (char)(*letter == '-' || space_length(letter) ? '_' : tolower((unsigned char)*letter));
    const char *unit = cell + length + (cell[length] != '\0');
    snprintf(heading.unit, sizeof heading.unit, "%.*s", (int)strcspn(unit, ")]"), unit);
    return heading;
}

// The known column that a cell names, or -1.
static int column_named(const Sheet *sheet, int place)
{
    Heading heading = parse_heading(csv_field(&sheet->reader, place));
    for (int column = 0; column < sheet->column_count; column++)
        if (strcmp(heading.name, sheet->columns[column].name) == 0)
            return column;
    return -1;
}

static void restart(Sheet *sheet, char separator)
{
    rewind(sheet->reader.file);
    sheet->reader.lines_read = 0;
    sheet->reader.separator = separator;
}

// Reads up to the row that names the most columns, under the separator that makes it so.
static bool find_header(Sheet *sheet, Error *error)
{
    int most = 0, rows = 0;
    char best = ',';
    for (const char *separator = SEPARATORS; *separator; separator++) {
        restart(sheet, *separator);
        for (int row = 1; row <= HEADER_ROWS && read_row(sheet, NULL); row++) {
            int named = 0;
            for (int place = 0; place < sheet->reader.starts.count; place++)
                named += column_named(sheet, place) >= 0;
            if (named > most) {
                most = named;
                rows = row;
                best = *separator;
            }
        }
    }
    restart(sheet, best);
    for (int row = 0; row < rows || row == 0; row++)
        if (!read_row(sheet, error))
            return false;
    sheet->width = sheet->reader.starts.count;
    return true;
}

static bool is_listed(const char *word, const char *list)
{
    while (list && *list) {
        size_t length = strcspn(list, " ");
        if (length == strlen(word) && strncasecmp(word, list, length) == 0)
            return true;
        list += length + (list[length] == ' ');
    }
    return false;
}

// A cell as it may be shown in a message.
static const char *shown(const char *cell, char text[LONGEST_CELL])
{
    snprintf(text, LONGEST_CELL, "%s", cell);
    source_make_printable(text);
    return text;
}

// Notes where a heading's column is, if it is a known one.
static bool place_column(Sheet *sheet, int place, Error *error)
{
    int column = column_named(sheet, place);
    if (column < 0)
        return true;
    const SheetColumn *known = &sheet->columns[column];
    if (sheet->places.items[column] >= 0)
        return FAIL(error, "%s:%d: columns %d and %d are both named %s", sheet->path,
                    sheet->reader.line, sheet->places.items[column] + 1, place + 1, known->name);
    sheet->places.items[column] = place;
    Heading heading = parse_heading(csv_field(&sheet->reader, place));
    if (!*heading.unit || !known->units || is_listed(heading.unit, known->units))
        return true;
    char expected[LONGEST_CELL];
    snprintf(expected, sizeof expected, "the unit %.*s", (int)strcspn(known->units, " "),
             known->units);
    return sheet_refuse(sheet, column, expected, error);
}

// Says which columns the header must have, and returns false.
static bool refuse_header(const Sheet *sheet, const char *lacking, Error *error)
{
    char names[sizeof error->message] = "";
    for (int column = 0; column < sheet->column_count; column++)
        if (!sheet->columns[column].optional)
            snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", *names ? "," : "",
                     sheet->columns[column].name);
    return FAIL(error, "%s:%d: no column is named %s; expected a header with %s", sheet->path,
                sheet->width ? sheet->reader.line : 1, lacking, names);
}

// Other columns are ignored, so a misspelt optional one would be lost without a word.
static bool check_absence(const Sheet *sheet, const SheetColumn *absent, Error *error)
{
    if (!absent->optional)
        return refuse_header(sheet, absent->name, error);
    for (int place = 0; place < sheet->width; place++) {
        char text[LONGEST_CELL];
        const char *cell = csv_field(&sheet->reader, place);
        int slips = source_spelling_distance(parse_heading(cell).name, absent->name);
        if (column_named(sheet, place) < 0 && 5 * slips <= (int)strlen(absent->name))
            return FAIL(error, "%s:%d: column %d is named \"%s\"; did you mean %s?", sheet->path,
                        sheet->reader.line, place + 1, shown(cell, text), absent->name);
    }
    return true;
}

bool sheet_open(Sheet *sheet, const char *path, int mebibytes, const SheetColumn *columns,
                int count, Error *error)
{
    *sheet = (Sheet){.path = path, .columns = columns, .column_count = count};
    sheet->text = source_read(path, mebibytes, error);
    if (!sheet->text)
        return false;
    sheet->reader.file = fmemopen(sheet->text, strlen(sheet->text), "r");
    if (!sheet->reader.file)
        return FAIL(error, "%s: %s", path, strerror(errno));
    for (int column = 0; column < count; column++)
        ARRAY_PUSH(&sheet->places, -1);

    bool good = find_header(sheet, error);
    for (int place = 0; good && place < sheet->width; place++)
        good = place_column(sheet, place, error);
    for (int column = 0; good && column < count; column++)
        good = sheet->places.items[column] >= 0 || check_absence(sheet, &columns[column], error);
    return good;
}

// Whether the row is blank, a comment, or the header again where files were joined.
static bool is_filler(const Sheet *sheet)
{
    int filled = 0, required = 0;
    for (int place = 0; place < sheet->reader.starts.count; place++)
        filled += *csv_field(&sheet->reader, place) != '\0';
    bool header = true;
    for (int column = 0; column < sheet->column_count; column++) {
        int place = sheet->places.items[column];
        required += !sheet->columns[column].optional;
        header = header && (place < 0 || (place < sheet->reader.starts.count &&
                                          column_named(sheet, place) == column));
    }
    return header || filled == 0 || (filled < required && *csv_field(&sheet->reader, 0) == '#');
}

bool sheet_next(Sheet *sheet, bool *ended, Error *error)
{
    const CsvReader *reader = &sheet->reader;
    do {
        if (!read_row(sheet, error))
            return false;
        *ended = reader->starts.count == 0;
    } while (!*ended && is_filler(sheet));

    for (int place = sheet->width; place < reader->starts.count; place++)
        if (*csv_field(reader, place))
            return FAIL(error,
                        "%s:%d: expected %d cells as in the header, not %d; quote a cell that has "
                        "a '%c' in it",
                        sheet->path, reader->line, sheet->width, reader->starts.count,
                        reader->separator);
    return true;
}

const char *sheet_text(const Sheet *sheet, int column)
{
    int place = sheet->places.items[column];
    return place >= 0 && place < sheet->reader.starts.count ? csv_field(&sheet->reader, place) : "";
}

// A file has one decimal mark. With two, one of them may be grouping thousands.
static bool check_mark(Sheet *sheet, int column, char mark, Error *error)
{
    if (!sheet->mark) {
        sheet->mark = mark;
        sheet->mark_line = sheet->reader.line;
    }
    if (!mark || mark == sheet->mark)
        return true;
    char expected[2 * LONGEST_CELL];
    snprintf(expected, sizeof expected,
             "the decimal mark '%c' as on line %d, and no grouping of thousands", sheet->mark,
             sheet->mark_line);
    return sheet_refuse(sheet, column, expected, error);
}

bool sheet_number(Sheet *sheet, int column, double low, double high, double *number, Error *error)
{
    const char *cell = sheet_text(sheet, column);
    if (!*cell && sheet->columns[column].optional)
        return true;

    // Respell it with a plain minus and a point.
    char text[LONGEST_CELL] = "-", mark = 0;
    bool negative = starts_with(cell, MINUS_SIGN);
    bool whole = memccpy(text + negative, cell + negative * strlen(MINUS_SIGN), 0, sizeof text - 1);
    char *point = strpbrk(text, ".,");
    if (point) {
        mark = *point;
        *point = '.';
    }
    if (whole && source_number(text, number) && *number >= low && *number <= high)
        return check_mark(sheet, column, mark, error);
    snprintf(text, sizeof text, "a number from %g to %g", low, high);
    return sheet_refuse(sheet, column, text, error);
}

bool sheet_refuse(const Sheet *sheet, int column, const char *expected, Error *error)
{
    char text[LONGEST_CELL];
    const char *cell = sheet_text(sheet, column), *quote = *cell ? "\"" : "";
    return FAIL(error, "%s:%d: column %d (%s): expected %s, not %s%s%s", sheet->path,
                sheet->reader.line, sheet->places.items[column] + 1, sheet->columns[column].name,
                expected, quote, *cell ? shown(cell, text) : "an empty cell", quote);
}

void sheet_close(Sheet *sheet)
{
    if (sheet->reader.file)
        fclose(sheet->reader.file);
    csv_reader_free(&sheet->reader);
    ARRAY_FREE(&sheet->places);
    free(sheet->text);
    *sheet = (Sheet){0};
}
