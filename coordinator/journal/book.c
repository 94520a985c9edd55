#include "coordinator/journal/book.h"

#include <string.h>

#define LIST_SPAN 1000000000LL // ids for each list: a round number, for people who read them

/// Stands for any ARRAY. It is copied to and from the real one, which has another type.
typedef ARRAY(char) AnyArray;

typedef ARRAY(uint64_t) Digests;

/// What the book knows of one table.
typedef struct Page {
    const Folio *folio;
    sqlite3_stmt *put, *cut, *get; // each is prepared when it is first needed
    ARRAY(Digests) lists;          // of the rows as they stand
    int logged;                    // rows, if it is a log
} Page;

struct Book {
    Database database;
    Glossary glossary;
    sqlite3_stmt *begin, *commit; // each is prepared when it is first needed
    ARRAY(Page) pages;            // one for each folio
    bool reading;
    int walked;   // rows of lists, in this walk
    bool changed; // a transaction is open
    bool failed;
    Error error; // why
};

Book *book_open(Database database, const Folio *folios, int count, const Scenario *scenario)
{
    Book *book = memory_allocate(1, sizeof *book);
    book->database = database;
    book->glossary = glossary_create(scenario);
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(&book->pages, (Page){.folio = &folios[i]});
    return book;
}

void book_revise(Book *book, const Scenario *scenario)
{
    if (book->glossary.names[NAMING_TARGET].texts.count == scenario->targets.count)
        return;
    glossary_free(&book->glossary);
    book->glossary = glossary_create(scenario);
}

void book_close(Book *book)
{
    ARRAY_EACH (Page, page, &book->pages) {
        sqlite3_finalize(page->put);
        sqlite3_finalize(page->cut);
        sqlite3_finalize(page->get);
        ARRAY_EACH (Digests, digests, &page->lists)
            ARRAY_FREE(digests);
        ARRAY_FREE(&page->lists);
    }
    ARRAY_FREE(&book->pages);
    sqlite3_finalize(book->begin);
    sqlite3_finalize(book->commit);
    glossary_free(&book->glossary);
    database_close(&book->database);
    free(book);
}

// Notes the failure of a call to SQLite. Returns whether all is still well.
static bool check(Book *book, bool succeeded)
{
    if (!succeeded && !book->failed)
        book->failed = !database_fail(book->database, &book->error);
    return !book->failed;
}

static void execute(Book *book, sqlite3_stmt *statement)
{
    check(book, sqlite3_step(statement) == SQLITE_DONE);
    sqlite3_reset(statement);
}

// Runs a statement that has no parameters, and keeps it for the next time.
static void repeat(Book *book, const char *sql, sqlite3_stmt **statement)
{
    if (!*statement && !book->failed)
        check(book,
              sqlite3_prepare_v2(book->database.handle, sql, -1, statement, NULL) == SQLITE_OK);
    if (!book->failed)
        execute(book, *statement);
}

static void run(Book *book, const char *sql)
{
    book->failed = book->failed || !database_run(book->database, sql, &book->error);
}

// Opens the transaction, if this is the walk's first change.
static bool change(Book *book)
{
    if (!book->changed)
        repeat(book, "BEGIN IMMEDIATE", &book->begin);
    book->changed = true;
    return !book->failed;
}

typedef enum Phrase {
    PHRASE_CREATE,
    PHRASE_PUT,
    PHRASE_CUT,
    PHRASE_GET
} Phrase;

// A statement about a table, as text to release with `sqlite3_free`.
static char *compose(const Folio *folio, Phrase phrase)
{
    sqlite3_str *columns = sqlite3_str_new(NULL);
    for (const Column *column = folio->columns; column < folio->columns + folio->count; column++) {
        sqlite3_str_appendf(columns, ", %s", phrase == PHRASE_PUT ? "?" : column->name);
        if (phrase == PHRASE_CREATE)
            sqlite3_str_appendf(columns, " %s", cell_type(column));
    }
    char *list = sqlite3_str_finish(columns);
    switch (phrase) {
    case PHRASE_CREATE:
        return sqlite3_mprintf("CREATE TABLE %s (id INTEGER PRIMARY KEY%z)", folio->name, list);
    case PHRASE_PUT:
        return sqlite3_mprintf("REPLACE INTO %s VALUES (?%z)", folio->name, list);
    case PHRASE_CUT:
        sqlite3_free(list);
        return sqlite3_mprintf("DELETE FROM %s WHERE id >= ? AND id < ?", folio->name);
    case PHRASE_GET:
        break;
    }
    return sqlite3_mprintf("SELECT id%z FROM %s WHERE id >= ? AND id < ? ORDER BY id", list,
                           folio->name);
}

static bool prepare(Book *book, const Folio *folio, Phrase phrase, sqlite3_stmt **statement)
{
    if (*statement || book->failed)
        return !book->failed;
    char *sql = compose(folio, phrase);
    check(book, sqlite3_prepare_v2(book->database.handle, sql, -1, statement, NULL) == SQLITE_OK);
    sqlite3_free(sql);
    return !book->failed;
}

// Has a statement apply to a list's rows from one place on.
static void bind_range(sqlite3_stmt *statement, int list, int first)
{
    sqlite3_bind_int64(statement, 1, list * LIST_SPAN + first);
    sqlite3_bind_int64(statement, 2, (list + 1) * LIST_SPAN);
}

void book_rule(Book *book)
{
    change(book);
    char *marks = text_format("PRAGMA application_id = %d; PRAGMA user_version = %d",
                              JOURNAL_APPLICATION, JOURNAL_VERSION);
    run(book, marks);
    free(marks);
    ARRAY_EACH (const Page, page, &book->pages) {
        char *sql = compose(page->folio, PHRASE_CREATE);
        run(book, sql);
        sqlite3_free(sql);
    }
}

void book_begin(Book *book, bool reading)
{
    book->reading = reading;
    book->walked = 0;
}

bool book_is_reading(const Book *book)
{
    return book->reading;
}

bool book_is_changed(const Book *book)
{
    return book->changed;
}

int book_rows(const Book *book)
{
    int rows = book->walked;
    ARRAY_EACH (const Page, page, &book->pages)
        rows += page->logged;
    return rows;
}

static uint64_t digest_row(const Folio *folio, const char *item)
{
    uint64_t digest = 0;
    for (const Column *column = folio->columns; column < folio->columns + folio->count; column++)
        if (column->offset >= 0)
            digest = cell_digest(column, item + column->offset, digest);
    return digest;
}

static void write_row(Book *book, Page *page, int list, int place, const char *item)
{
    if (!change(book) || !prepare(book, page->folio, PHRASE_PUT, &page->put))
        return;
    sqlite3_bind_int64(page->put, 1, list * LIST_SPAN + place);
    for (int i = 0; i < page->folio->count; i++) {
        const Column *column = &page->folio->columns[i];
        const void *label = column->offset == AT_LIST ? &list : &place;
        cell_bind(column, column->offset < 0 ? label : item + column->offset, &book->glossary,
                  page->put, 2 + i);
    }
    execute(book, page->put);
}

static bool read_row(Book *book, const Page *page, int list, int place, char *item, Error *error)
{
    if (sqlite3_column_int64(page->get, 0) != list * LIST_SPAN + place)
        return FAIL(error, "it is missing");
    for (int i = 0; i < page->folio->count; i++) {
        const Column *column = &page->folio->columns[i];
        int expected = column->offset == AT_LIST ? list : place, label = expected;
        if (!cell_read(column, page->get, 1 + i, &book->glossary,
                       column->offset < 0 ? (void *)&label : item, error))
            return FAIL_WITHIN(error, "%s", column->name);
        if (label != expected)
            return FAIL(error, "%s: it is out of place", column->name);
    }
    return true;
}

static void fail_at(Book *book, const Page *page, int list, int place)
{
    error_prefix(&book->error, "it is damaged: table %s, row %lld", page->folio->name,
                 list * LIST_SPAN + place);
    book->failed = true;
}

// Reads a list into an array, which grows to hold it unless it is `fixed`.
static void read_rows(Book *book, Page *page, int list, AnyArray *array, bool fixed)
{
    if (!prepare(book, page->folio, PHRASE_GET, &page->get))
        return;
    size_t size = page->folio->size;
    bind_range(page->get, list, 0);
    int place = 0, code = SQLITE_DONE;
    for (; !book->failed && (code = sqlite3_step(page->get)) == SQLITE_ROW; place++) {
        if (!fixed) {
            array->items = array_grow(array->items, &array->capacity, ++array->count, size);
            memset(array->items + (size_t)place * size, 0, size);
        }
        if (!(place < array->count || FAIL(&book->error, "it is one too many")) ||
            !read_row(book, page, list, place, array->items + (size_t)place * size, &book->error))
            fail_at(book, page, list, place);
    }
    if (check(book, code == SQLITE_DONE) && place < array->count) {
        error_format(&book->error, "it is missing");
        fail_at(book, page, list, place);
    }
    sqlite3_reset(page->get);
}

static void walk(Book *book, Page *page, int list, AnyArray *array, bool fixed)
{
    if (book->reading)
        read_rows(book, page, list, array, fixed);
    book->walked += array->count;
    while (page->lists.count <= list)
        ARRAY_PUSH(&page->lists, (Digests){0});

    // Write the rows that are new or have changed.
    Digests *digests = &page->lists.items[list];
    for (int place = 0; place < array->count && !book->failed; place++) {
        const char *item = array->items + (size_t)place * page->folio->size;
        uint64_t digest = digest_row(page->folio, item);
        if (place == digests->count)
            ARRAY_PUSH(digests, ~digest);
        if (digests->items[place] != digest && !book->reading)
            write_row(book, page, list, place, item);
        digests->items[place] = digest;
    }

    // Delete those that have gone.
    if (digests->count > array->count && change(book) &&
        prepare(book, page->folio, PHRASE_CUT, &page->cut)) {
        bind_range(page->cut, list, array->count);
        execute(book, page->cut);
        digests->count = array->count;
    }
}

void book_fixed(Book *book, int folio, int list, void *items, int count)
{
    walk(book, &book->pages.items[folio], list, &(AnyArray){items, count, count}, true);
}

void book_list(Book *book, int folio, int list, void *array)
{
    AnyArray any;
    memcpy(&any, array, sizeof any);
    walk(book, &book->pages.items[folio], list, &any, false);
    memcpy(array, &any, sizeof any);
}

void book_log(Book *book, int folio, void *array)
{
    Page *page = &book->pages.items[folio];
    AnyArray any;
    memcpy(&any, array, sizeof any);
    if (book->reading) {
        read_rows(book, page, 0, &any, false);
        memcpy(array, &any, sizeof any);
        page->logged = any.count;
    }
    while (page->logged < any.count)
        book_append(book, folio, any.items + (size_t)page->logged * page->folio->size);
}

void book_append(Book *book, int folio, const void *item)
{
    Page *page = &book->pages.items[folio];
    write_row(book, page, 0, page->logged++, item);
}

bool book_end(Book *book, Error *error)
{
    if (book->changed)
        repeat(book, "COMMIT", &book->commit);
    book->changed = false;
    return !book->failed || FAIL(error, "%s", book->error.message);
}
