#include "coordinator/journal/database.h"

#include "core/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define PATIENCE 2000 // ms to wait for a person's query that is in the way

bool database_fail(Database database, Error *error)
{
    const char *reason = sqlite3_errmsg(database.handle);
    int code = sqlite3_errcode(database.handle), cause = sqlite3_system_errno(database.handle);
    if (code == SQLITE_CORRUPT || code == SQLITE_ERROR)
        return FAIL(error, "it is damaged: %s", reason);
    if (code == SQLITE_NOTADB)
        return FAIL(error, "it is damaged, or is not a journal");
    if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && cause != 0)
        return FAIL(error, "%s: %s", reason, strerror(cause));
    return FAIL(error, "%s", reason);
}

bool database_run(Database database, const char *sql, Error *error)
{
    return sqlite3_exec(database.handle, sql, NULL, NULL, NULL) == SQLITE_OK ||
           database_fail(database, error);
}

// Sets `answer` to the one number that a query gives.
static bool ask(Database database, const char *sql, int *answer, Error *error)
{
    sqlite3_stmt *query = NULL;
    bool answered = (sqlite3_prepare_v2(database.handle, sql, -1, &query, NULL) == SQLITE_OK &&
                     sqlite3_step(query) == SQLITE_ROW) ||
                    database_fail(database, error);
    *answer = answered ? sqlite3_column_int(query, 0) : 0;
    sqlite3_finalize(query);
    return answered;
}

// Empties a file that is locked, and removes what SQLite keeps beside it.
static bool erase(const char *path, int lock, Error *error)
{
    static const char *const suffixes[] = {"-wal", "-shm", "-journal"};
    for (int i = 0; i < COUNT_OF(suffixes); i++) {
        char *companion = text_format("%s%s", path, suffixes[i]);
        unlink(companion);
        free(companion);
    }
    return ftruncate(lock, 0) == 0 || FAIL(error, "%s", strerror(errno));
}

static bool attach(const char *path, bool fresh, Database *database, Error *error)
{
    *database = (Database){.lock = open(path, O_RDWR | O_CLOEXEC | (fresh ? O_CREAT : 0), 0666)};
    if (database->lock < 0)
        return FAIL(error, "%s", strerror(errno));
    bool held = flock(database->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
                FAIL(error, "another coordinator is using it");
    if (!held || (fresh && !erase(path, database->lock, error))) {
        close(database->lock);
        return false;
    }

    // SQLite takes some bare names for something other than a file.
    char *plain = text_format("%s%s", *path == '/' ? "" : "./", path);
    int code = sqlite3_open_v2(plain, &database->handle,
                               SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    free(plain);
    sqlite3_busy_timeout(database->handle, PATIENCE);
    return code == SQLITE_OK || database_fail(*database, error);
}

static bool set_durability(Database database, bool durable, Error *error)
{
    return database_run(database,
                        durable ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = OFF",
                        error) &&
           database_run(database, "PRAGMA journal_mode = WAL", error);
}

bool database_create(const char *path, bool durable, Database *database, Error *error)
{
    if (attach(path, true, database, error) && set_durability(*database, durable, error))
        return true;
    database_close(database);
    return false;
}

static bool examine(Database database, bool *blank, Error *error)
{
    int application, version, tables, sound;
    if (!ask(database, "PRAGMA application_id", &application, error) ||
        !ask(database, "PRAGMA user_version", &version, error) ||
        !ask(database, "SELECT count(*) FROM sqlite_schema", &tables, error))
        return false;
    *blank = application == 0 && tables == 0;
    if (*blank)
        return true;
    if (application != JOURNAL_APPLICATION || version < 1)
        return FAIL(error, "it is a database, but not a journal");
    if (version > JOURNAL_VERSION)
        return FAIL(error, "it is of version %d, from a later release; this one reads up to %d",
                    version, JOURNAL_VERSION);
    return ask(database, "SELECT quick_check = 'ok' FROM pragma_quick_check", &sound, error) &&
           (sound || FAIL(error, "it is damaged: its pages do not fit together"));
}

bool database_open(const char *path, bool durable, Database *database, bool *blank, Error *error)
{
    if (attach(path, false, database, error) && examine(*database, blank, error) &&
        set_durability(*database, durable, error))
        return true;
    database_close(database);
    return false;
}

void database_close(Database *database)
{
    if (!database->handle)
        return;
    sqlite3_close(database->handle);
    close(database->lock);
    database->handle = NULL;
}
