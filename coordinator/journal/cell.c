#include "coordinator/journal/cell.h"

#include "coordinator/journal/digest.h"
#include "coordinator/mission/change/roster.h"
#include "core/vision/track_point.h"

#include <limits.h>

// A strip of a search may have the id of a target, and then gets a prime.
static void add_name(Names *names, const char *name)
{
    char *text = text_copy(name);
    while (*table_at(&names->indices, digest_text(0, text)) != 0) {
        char *primed = text_format("%s'", text);
        free(text);
        text = primed;
    }
    ARRAY_PUSH(&names->texts, text);
    *table_at(&names->indices, digest_text(0, text)) = names->texts.count;
}

Glossary glossary_create(const Scenario *scenario)
{
    static const char *const fates[] = {
        [FATE_UNASSIGNED] = "unassigned", [FATE_HELD] = "held",           [FATE_LOOSE] = "loose",
        [FATE_SHELVED] = "shelved",       [FATE_ABANDONED] = "abandoned", [FATE_DONE] = "done"};
    static const char *const tracks[] = {
        [TRACK_HAZARD] = "hazard", [TRACK_INTRUDER] = "intruder", [TRACK_SUBJECT] = "subject"};

    Glossary glossary = {0};
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles)
        add_name(&glossary.names[NAMING_VEHICLE], vehicle->id);
    ARRAY_EACH (const Target, target, &scenario->targets)
        add_name(&glossary.names[NAMING_TARGET], target->id);
    ARRAY_EACH (const WatchTask, task, &scenario->watches)
        add_name(&glossary.names[NAMING_WATCH], task->id);
    for (int i = 0; i < COUNT_OF(fates); i++)
        add_name(&glossary.names[NAMING_FATE], fates[i]);
    for (int i = 0; i < COUNT_OF(tracks); i++)
        add_name(&glossary.names[NAMING_TRACK], tracks[i]);
    for (OrderKind kind = 0; kind < ORDER_KIND_COUNT; kind++)
        add_name(&glossary.names[NAMING_ORDER], order_name(kind));
    return glossary;
}

void glossary_free(Glossary *glossary)
{
    for (Names *names = glossary->names; names < glossary->names + NAMING_COUNT; names++) {
        for (int i = 0; i < names->texts.count; i++)
            free(names->texts.items[i]);
        ARRAY_FREE(&names->texts);
        table_free(&names->indices);
    }
    ARRAY_FREE(&glossary->bytes);
}

const char *cell_type(const Column *column)
{
    static const char *const types[] = {
        [CELL_INT] = "INTEGER", [CELL_WIDE] = "INTEGER", [CELL_FLAG] = "INTEGER",
        [CELL_REAL] = "REAL",   [CELL_TEXT] = "TEXT",    [CELL_NOTE] = "TEXT",
        [CELL_WORD] = "TEXT",   [CELL_NAME] = "TEXT",    [CELL_MAYBE] = "TEXT",
        [CELL_PARCEL] = "BLOB"};
    return types[column->kind];
}

// A plan is only ever replaced whole, or loses a visit. Its segments are too many to go through on
// every turn, so where they lie in memory and where they end stand for them.
static uint64_t digest_plan(uint64_t digest, const Plan *plan)
{
    const Trajectory *trajectory = &plan->trajectory;
    digest = digest_word(digest, (uintptr_t)trajectory->path.items);
    digest = digest_word(digest, (uint64_t)trajectory->knots.count);
    digest = digest_word(digest, (uint64_t)plan->visits.count);
    if (trajectory->knots.count > 0) {
        digest = digest_number(digest, trajectory->knots.items[0].time);
        digest = digest_number(digest, ARRAY_LAST(&trajectory->knots).time);
        digest = digest_number(digest, ARRAY_LAST(&trajectory->knots).distance);
    }
    return digest;
}

uint64_t cell_digest(const Column *column, const void *value, uint64_t digest)
{
    switch (column->kind) {
    case CELL_INT:
    case CELL_NAME:
    case CELL_MAYBE:
        return digest_word(digest, (uint64_t)(*(const int *)value));
    case CELL_WIDE:
        return digest_word(digest, *(const uint64_t *)value);
    case CELL_FLAG:
        return digest_word(digest, *(const bool *)value);
    case CELL_REAL:
        return digest_number(digest, *(const double *)value);
    case CELL_TEXT:
    case CELL_NOTE:
    case CELL_WORD:
        return digest_text(digest, *(const char *const *)value);
    case CELL_PARCEL:
        break;
    }
    return column->detail == PARCEL_PLAN ? digest_plan(digest, value) : digest;
}

// A report on the wire must name a vehicle. The column after it says if it is in fact an orphan.
static void encode(ParcelKind kind, const void *value, Bytes *bytes)
{
    if (kind != PARCEL_TRACK_REPORT) {
        parcel_encode(kind, value, bytes);
        return;
    }
    TrackReport report = *(const TrackReport *)value;
    report.vehicle = report.vehicle < 0 ? 0 : report.vehicle;
    parcel_encode(kind, &report, bytes);
}

void cell_bind(const Column *column, const void *value, Glossary *glossary, sqlite3_stmt *statement,
               int parameter)
{
    switch (column->kind) {
    case CELL_INT:
        sqlite3_bind_int(statement, parameter, *(const int *)value);
        break;
    case CELL_WIDE:
        sqlite3_bind_int64(statement, parameter, *(const int64_t *)value);
        break;
    case CELL_FLAG:
        sqlite3_bind_int(statement, parameter, *(const bool *)value);
        break;
    case CELL_REAL:
        sqlite3_bind_double(statement, parameter, *(const double *)value);
        break;
    case CELL_TEXT:
    case CELL_NOTE:
    case CELL_WORD:
        sqlite3_bind_text(statement, parameter, *(const char *const *)value, -1, SQLITE_STATIC);
        break;
    case CELL_NAME:
    case CELL_MAYBE: {
        int index = *(const int *)value;
        const char *name = index < 0 ? NULL : glossary->names[column->detail].texts.items[index];
        sqlite3_bind_text(statement, parameter, name, -1, SQLITE_STATIC);
        break;
    }
    case CELL_PARCEL:
        encode(column->detail, value, &glossary->bytes);
        sqlite3_bind_blob(statement, parameter, glossary->bytes.items, glossary->bytes.count,
                          SQLITE_TRANSIENT);
        break;
    }
}

static bool read_integer(CellKind kind, int64_t number, void *value, Error *error)
{
    if (kind == CELL_WIDE)
        *(int64_t *)value = number;
    else if (kind == CELL_FLAG && (number == 0 || number == 1))
        *(bool *)value = number;
    else if (kind == CELL_INT && number >= INT_MIN && number < INT_MAX)
        *(int *)value = (int)number;
    else
        return FAIL(error, "%lld is out of range", (long long)number);
    return true;
}

// Nothing owns a fixed word, so it goes behind a text that is released when its struct is.
static const char *keep_behind(char **text, const char *word)
{
    size_t length = strlen(*text);
    char *both = text_format("%s %s", *text, word);
    both[length] = '\0';
    free(*text);
    *text = both;
    return both + length + 1;
}

static bool read_parcel(const Column *column, sqlite3_stmt *query, int index, Glossary *glossary,
                        void *value, Error *error)
{
    Bytes bytes = {.items = (uint8_t *)sqlite3_column_blob(query, index)};
    bytes.count = sqlite3_column_bytes(query, index);
    Census census = {glossary->names[NAMING_VEHICLE].texts.count,
                     glossary->names[NAMING_TARGET].texts.count};
    return parcel_decode(column->detail, &bytes, census, value, error);
}

static bool has_type(const Column *column, int type)
{
    static const char *const names[] = {[SQLITE_INTEGER] = "INTEGER",
                                        [SQLITE_FLOAT] = "REAL",
                                        [SQLITE_TEXT] = "TEXT",
                                        [SQLITE_BLOB] = "BLOB"};
    if (type == SQLITE_NULL)
        return column->kind == CELL_REAL || column->kind == CELL_NOTE || column->kind == CELL_MAYBE;
    return strcmp(names[type], cell_type(column)) == 0;
}

bool cell_read(const Column *column, sqlite3_stmt *query, int index, Glossary *glossary, void *item,
               Error *error)
{
    int type = sqlite3_column_type(query, index);
    if (!has_type(column, type))
        return FAIL(error, "expected a value of type %s", cell_type(column));
    void *value = (char *)item + (column->offset < 0 ? 0 : column->offset);
    const char *text = type == SQLITE_TEXT ? (const char *)sqlite3_column_text(query, index) : NULL;

    switch (column->kind) {
    case CELL_INT:
    case CELL_WIDE:
    case CELL_FLAG:
        return read_integer(column->kind, sqlite3_column_int64(query, index), value, error);
    case CELL_REAL:
        *(double *)value = type == SQLITE_NULL ? NAN : sqlite3_column_double(query, index);
        return true;
    case CELL_TEXT:
    case CELL_NOTE:
        *(char **)value = text_copy(text);
        return true;
    case CELL_WORD:
        *(const char **)value = keep_behind((void *)((char *)item + column[-1].offset), text);
        return true;
    case CELL_NAME:
    case CELL_MAYBE: {
        Table *indices = &glossary->names[column->detail].indices;
        *(int *)value = text ? *table_at(indices, digest_text(0, text)) - 1 : -1;
        return !text || *(int *)value >= 0 || FAIL(error, "the mission has no '%s'", text);
    }
    case CELL_PARCEL:
        break;
    }
    return read_parcel(column, query, index, glossary, value, error);
}
