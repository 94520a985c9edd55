#include "coordinator/journal/journal.h"

#include "coordinator/journal/contents.h"
#include "coordinator/journal/fingerprint.h"
#include "coordinator/journal/folios.h"
#include "coordinator/mission/operator/orders.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

struct Journal {
    const Venue *venue;
    const Scenario *scenario, *whole;
    Book *book; // NULL until it has a file
    Cover cover;
    Seal seal;
    bool timed; // the cover has the true time of the launch, and not that of the commit before it
    int *kept;  // for each vehicle, how many samples of its flight are in the book
};

static bool fits(const Cover *cover, const Scenario *scenario, Error *error)
{
    if (cover->fingerprint != fingerprint_of(scenario))
        return FAIL(error, "it is of another scenario, or of '%s' before it was changed",
                    cover->name);
    if (cover->seed != scenario->seed)
        return FAIL(error, "it is of seed %" PRIu64 ", not %" PRIu64, cover->seed, scenario->seed);
    return (cover->launched > 0 && cover->launched < INFINITY) ||
           FAIL(error, "it is damaged: it has no time of launch");
}

static bool is_durable(const Scenario *scenario)
{
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles)
        if (vehicle->real)
            return true;
    return false;
}

// Opens the file and reads its cover. A file that has never had a commit leaves no book.
static bool open_book(Journal *journal, Error *error)
{
    Database database;
    bool blank;
    if (!database_open(journal->venue->journal, is_durable(journal->whole), &database, &blank,
                       error))
        return false;
    if (blank) {
        database_close(&database);
        return true;
    }
    journal->book = book_open(database, journal_folios, FOLIO_COUNT, journal->whole);
    book_begin(journal->book, true);
    book_fixed(journal->book, FOLIO_COVER, 0, &journal->cover, 1);
    return book_end(journal->book, error);
}

static bool blame(const char *path, Error *error)
{
    return FAIL_WITHIN(error, "the journal %s", path);
}

bool journal_peek(const char *path, const Scenario *scenario, double *launched, Error *error)
{
    *launched = 0;
    if (access(path, F_OK) != 0 && errno == ENOENT)
        return true;
    Venue venue = {.journal = path};
    Journal *journal = journal_create(&venue, scenario, scenario);
    bool sound = open_book(journal, error);
    if (sound && journal->book && !journal->cover.over) {
        sound = fits(&journal->cover, scenario, error);
        *launched = sound ? journal->cover.launched : 0;
    }
    journal_close(journal);
    return sound || blame(path, error);
}

Journal *journal_create(const Venue *venue, const Scenario *scenario, const Scenario *whole)
{
    Journal *journal = memory_allocate(1, sizeof *journal);
    *journal = (Journal){venue, scenario, whole,
                         .kept = memory_allocate((size_t)scenario->vehicles.count, sizeof(int))};
    return journal;
}

bool journal_launch(Journal *journal, Tower *tower, Error *error)
{
    const char *path = journal->venue->journal;
    const Scenario *scenario = journal->scenario;
    if (!path)
        return true;
    Database database;
    if (!database_create(path, is_durable(scenario), &database, error))
        return blame(path, error);
    journal->book = book_open(database, journal_folios, FOLIO_COUNT, journal->whole);
    journal->cover = (Cover){text_copy(scenario->name), scenario->seed, fingerprint_of(scenario),
                             tower->mission->outcome->step, .launched = clock_unix()};
    book_rule(journal->book);
    return journal_record(journal, tower, error);
}

static bool restore(Journal *journal, Tower *tower, Error *error)
{
    if (!open_book(journal, error))
        return false;
    Book *book = journal->book;
    if (!book)
        return FAIL(error, "it is empty");
    if (!fits(&journal->cover, journal->scenario, error))
        return false;
    if (journal->cover.step != tower->mission->outcome->step)
        return FAIL(error, "it was begun with --step %g", journal->cover.step);

    // The orders come first, since the other tables may name the targets that they add.
    book_list(book, FOLIO_ORDERS, 0, &tower->mission->outcome->orders);
    if (!book_end(book, error))
        return false;
    if (!orders_replay(tower->mission, error))
        return FAIL_WITHIN(error, "it is damaged");
    book_revise(book, journal->whole);

    contents_walk(book, tower, journal->kept);
    int rows = book_rows(book);
    book_fixed(book, FOLIO_SEAL, 0, &journal->seal, 1);
    if (!book_end(book, error))
        return false;
    if (rows != journal->seal.rows || !isfinite(journal->seal.time))
        return FAIL(error, "it is damaged: expected %d rows at %g s, and found %d",
                    journal->seal.rows, journal->seal.time, rows);
    journal->timed = true;
    tower->over = journal->cover.over;
    tower->mission->time = journal->seal.time;
    return contents_settle(tower, error) || FAIL_WITHIN(error, "it is damaged");
}

bool journal_restore(Journal *journal, Tower *tower, Error *error)
{
    if (!journal->venue->journal)
        return FAIL(error, "the mission is in flight, and has no journal");
    if (restore(journal, tower, error))
        return true;

    // Closing a tower goes through its teams, which may be only half read.
    ARRAY_EACH (Vigil, vigil, &tower->watches.vigils) {
        vigil->order.team.count = 0;
        vigil->order.subject.watch = (int)(vigil - tower->watches.vigils.items);
    }
    ARRAY_EACH (WatchLog, log, &tower->mission->outcome->watches)
        log->stints.count = 0;
    return blame(journal->venue->journal, error);
}

// A mission that keeps to the clock says when its time zero was, once it is under way.
static void time_launch(Journal *journal)
{
    const BoardHeader *header = journal->venue->board.header;
    if (journal->timed || !header || header->epoch == 0)
        return;
    journal->cover.launched = clock_unix() - (clock_steady() - header->epoch);
    journal->timed = true;
}

bool journal_record(Journal *journal, Tower *tower, Error *error)
{
    Book *book = journal->book;
    if (!book)
        return true;
    time_launch(journal);
    journal->cover.over = tower->over;

    book_begin(book, false);
    book_fixed(book, FOLIO_COVER, 0, &journal->cover, 1);
    book_list(book, FOLIO_ORDERS, 0, &tower->mission->outcome->orders);
    book_revise(book, journal->whole);
    contents_walk(book, tower, journal->kept);
    if (book_is_changed(book)) {
        journal->seal = (Seal){tower->mission->time, book_rows(book)};
        book_fixed(book, FOLIO_SEAL, 0, &journal->seal, 1);
    }
    return book_end(book, error) ||
           FAIL_WITHIN(error, "cannot write the journal %s", journal->venue->journal);
}

void journal_close(Journal *journal)
{
    if (journal->book)
        book_close(journal->book);
    free(journal->cover.name);
    free(journal->kept);
    free(journal);
}
