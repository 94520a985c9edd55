#include "reference.h"

#include "coordinator/results/csv.h"
#include "coordinator/scenario/source.h"

#include <errno.h>
#include <string.h>

static bool names(const char *field, const char *file)
{
    size_t length = strlen(field);
    return strncmp(field, file, length) == 0 &&
           (file[length] == '\0' || file + length == strrchr(file, '.'));
}

static bool read_rows(CsvReader *reader, HeatArray *heats, Error *error)
{
    for (bool first = true; csv_read(reader, error); first = false) {
        if (reader->starts.count == 0)
            return true;
        double score = 0;
        if (reader->starts.count < 2 || !source_number(csv_field(reader, 1), &score) || score < 0) {
            if (first)
                continue;
            return FAIL(error, "expected a file's name and a score of 0 or more");
        }
        ARRAY_EACH (Heat, heat, heats)
            if (names(csv_field(reader, 0), heat->name))
                heat->reference = score;
    }
    return false;
}

bool reference_read(const char *path, HeatArray *heats, Error *error)
{
    CsvReader reader = {.file = fopen(path, "r")};
    if (!reader.file)
        return FAIL(error, "%s: %s", path, strerror(errno));
    bool read = read_rows(&reader, heats, error) || FAIL_WITHIN(error, "%s:%d", path, reader.line);
    fclose(reader.file);
    csv_reader_free(&reader);
    return read;
}

void reference_print(const HeatArray *heats)
{
    puts("file,score");
    ARRAY_EACH (const Heat, heat, heats) {
        char *name = csv_quote(heat->name);
        if (heat->chosen.sound)
            printf("%s,%.12g\n", name, heat->chosen.score);
        free(name);
    }
}
