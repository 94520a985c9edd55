// What the journal gives back, what it writes, and what it refuses.
#include "coordinator/scenario/source.h"
#include "core/fleet/errands.h"
#include "journalled.h"
#include "tests/support/suite.h"

#include <signal.h>
#include <sqlite3.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

// An empty file for a journal. The draft also removes what SQLite may leave beside it.
static const char *empty_file(Draft *draft)
{
    draft_write(draft, "journal.db-wal", "");
    draft_write(draft, "journal.db-shm", "");
    return draft_write(draft, "journal.db", "");
}

// The journal of the mission at 21 s.
static const char *written(Draft *draft)
{
    const char *path = empty_file(draft);
    Bench bench;
    bench_open(&bench, path);
    bench_launch(&bench);
    bench_fly(&bench);
    bench_close(&bench);
    return path;
}

static void run_sql(const char *path, const char *sql)
{
    sqlite3 *database;
    ck_assert_int_eq(sqlite3_open(path, &database), SQLITE_OK);
    int code = sqlite3_exec(database, sql, NULL, NULL, NULL);
    ck_assert_msg(code == SQLITE_OK, "%s", sqlite3_errmsg(database));
    sqlite3_close(database);
}

static void assert_answer(const char *path, const char *sql, const char *expected)
{
    sqlite3 *database;
    sqlite3_stmt *query;
    ck_assert_int_eq(sqlite3_open(path, &database), SQLITE_OK);
    ck_assert_int_eq(sqlite3_prepare_v2(database, sql, -1, &query, NULL), SQLITE_OK);
    ck_assert_int_eq(sqlite3_step(query), SQLITE_ROW);
    ck_assert_str_eq((const char *)sqlite3_column_text(query, 0), expected);
    sqlite3_finalize(query);
    sqlite3_close(database);
}

static void restore(Bench *bench, const char *path)
{
    Error error;
    bench_open(bench, path);
    ck_assert_msg(journal_restore(bench->journal, &bench->tower, &error), "%s", error.message);
}

static void assert_airspace(const Bench *bench)
{
    const Ledger *ledger = &bench->mission.ledger;
    ck_assert_int_eq(ledger->version, 3);
    ck_assert_int_eq(ledger->reservations.count, 3);
    ck_assert_int_eq(ledger->versions.items[2], 3);
    ck_assert(ledger->standings[1].latest.serial == 9 && ledger->standings[1].latest.accepted);
    const Reservation *newest = reservations_find(&ledger->reservations, 1, 9);
    ck_assert(newest && newest->margin == 3 && newest->extent.speed > 0);
    assert_near(trajectory_motion(&newest->trajectory, 0).pose.position, ((Vec3){0, 900, 80}),
                1e-9);
    ck_assert(bench->tower.pending.count == 1 &&
              bench->tower.pending.items[0].proposal.switch_time == 22);
}

static void assert_work(const Bench *bench)
{
    const Roster *roster = &bench->mission.roster;
    ck_assert_int_eq(bench->known.targets.count, 4);
    ck_assert(roster->records.items[0].fate == FATE_DONE &&
              roster->records.items[1].fate == FATE_LOOSE);
    ck_assert(roster->records.items[2].fate == FATE_HELD && roster->records.items[3].keeper == -1);
    assert_says(roster->records.items[1].reason, AWKWARD ", but it's \"out of reach\"");
    ck_assert(roster->visits.count == 1 && roster->visits.items[0].time == 19.25);
    ck_assert(roster->bars.count == 1 && roster->bars.items[0].target == 1);
    ck_assert_int_eq(bench->members[0].task.errands.count, 0);
    ck_assert_ptr_nonnull(errands_find(&bench->members[1].task.errands, 2));
    ck_assert_ptr_null(visits_find(&bench->members[0].plan.visits, 1));
    ck_assert_ptr_nonnull(visits_find(&bench->members[1].plan.visits, 2));
    ck_assert(isnan(bench->members[1].finish) && isnan(bench->mission.arrive_at));
}

static void assert_sights(const Bench *bench)
{
    const Hazards *hazards = bench->tower.discoveries.hazards;
    ck_assert(hazards->entries.count == 1 && hazards->points.count == 2 && hazards->next_row == 22);
    const HazardEntry *entry = &hazards->entries.items[0];
    ck_assert(entry->broadcast.revision == 1 && entry->cleared == -INFINITY);
    ck_assert(entry->reports.items[0].vehicle == HAZARD_ORPHAN &&
              entry->reports.items[1].vehicle == 1);
    ck_assert(convex_distance(&entry->broadcast.footprint.outline, (Vec2){500, 429}) <= 0);

    const Intrusions *intrusions = &bench->tower.intrusions;
    ck_assert(intrusions->ids == 1 && intrusions->known.items[0].source == 4);
    ck_assert_double_eq(intrusions->known.items[0].intruder.courses[0].velocity.x, -20);
    const Vigil *vigil = &bench->tower.watches.vigils.items[0];
    ck_assert(vigil->rows_held == 3 && vigil->order.subject.position.x == 410);
    ck_assert(vigil->order.team.count == 1 && vigil->order.team.items[0].cameras.count == 1);
}

// Asserts that a restored mission is as `bench_fly` leaves it.
static void assert_whole(const Bench *bench)
{
    ck_assert(bench->mission.time == 21 && !bench->tower.over);
    assert_airspace(bench);
    assert_work(bench);
    assert_sights(bench);

    const Outcome *outcome = &bench->outcome;
    const Sortie *sortie = &outcome->sorties.items[1];
    ck_assert(sortie->flight.count == 2 && sortie->flight.items[1].speed == 10);
    ck_assert_double_gt(path_length(&sortie->first_plan.path), 250);
    ck_assert_int_eq(outcome->events.count, 4);
    ck_assert_str_eq(outcome->events.items[2].kind, "visit");
    ck_assert_str_eq(outcome->events.items[2].message, "it visits near");
    ck_assert_str_eq(outcome->violations.items[0].rule, "end");
    ck_assert(outcome->tracks.count == 1 && outcome->tracks.items[0].kind == TRACK_INTRUDER);
}

START_TEST(a_killed_coordinator_leaves_everything)
{
    Draft draft = {0};
    const char *path = empty_file(&draft);
    Bench bench;
    pid_t child = fork();
    if (child == 0) {
        bench_open(&bench, path);
        bench_launch(&bench);
        bench_fly(&bench);
        raise(SIGKILL);
    }
    int status;
    ck_assert(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    restore(&bench, path);
    assert_whole(&bench);

    // A letter that comes again is known. A later one is not, nor one from a new process.
    Letter letter = {{ROLE_AGENT, 1}, .session = UINT64_MAX, 40};
    ck_assert(!tower_sign(&bench.tower, &letter));
    letter.number = 41;
    ck_assert(tower_sign(&bench.tower, &letter));
    letter.session = letter.number = 1;
    ck_assert(tower_sign(&bench.tower, &letter));

    // Its successor adds to the journal, and repeats nothing.
    ARRAY_PUSH(&bench.outcome.sorties.items[1].flight, (Sample){.time = 0.2});
    outcome_add_event(&bench.outcome, 22, "note", -1, "more");
    bench_record(&bench, 22);
    bench_close(&bench);
    restore(&bench, path);
    ck_assert_int_eq(bench.outcome.sorties.items[1].flight.count, 3);
    ck_assert_int_eq(bench.outcome.events.count, 5);
    bench_close(&bench);
    draft_remove(&draft);
}
END_TEST

START_TEST(a_journal_of_version_one_opens)
{
    Draft draft = {0};
    const char *path = empty_file(&draft);
    char *sql = source_read(SKEIN_SOURCE_DIR "/tests/unit/coordinator/journal_v1.sql", 1, NULL);
    ck_assert_ptr_nonnull(sql);
    run_sql(path, sql);
    free(sql);
    Bench bench;
    restore(&bench, path);
    assert_whole(&bench);
    bench_record(&bench, 22);
    bench_close(&bench);
    draft_remove(&draft);
}
END_TEST

START_TEST(it_is_readable_in_flight_and_only_changes_are_written)
{
    Draft draft = {0};
    const char *path = written(&draft);
    run_sql(path, "CREATE TABLE spy (n); CREATE TRIGGER spy AFTER INSERT ON plans "
                  "BEGIN INSERT INTO spy VALUES (new.vehicle); END");
    Bench bench;
    restore(&bench, path);
    assert_answer(path, "SELECT vehicle FROM visits WHERE target = 'near'", AWKWARD);
    assert_answer(path, "SELECT fate FROM targets WHERE target = 'late'", "loose");
    bench_record(&bench, 30);
    assert_answer(path, "SELECT time FROM seal", "21.0");

    roster_release(&bench.mission, 1, 2, "it gave up");
    bench_record(&bench, 31);
    assert_answer(path, "SELECT time FROM seal", "31.0");
    assert_answer(path, "SELECT count(*) FROM errands", "0");
    assert_answer(path, "SELECT group_concat(n) FROM spy", "7");
    bench_close(&bench);
    draft_remove(&draft);
}
END_TEST

START_TEST(only_an_unfinished_mission_of_this_scenario_is_resumed)
{
    Draft draft = {0};
    const char *path = written(&draft);
    Bench bench;
    bench_open(&bench, path);
    Scenario *scenario = &bench.scenario;
    double launched;
    Error error;
    ck_assert(journal_peek(path, scenario, &launched, NULL));
    ck_assert(launched > 0 && launched <= clock_unix());
    ck_assert(journal_peek(draft_write(&draft, "blank.db", ""), scenario, &launched, NULL));
    ck_assert_double_eq(launched, 0);

    scenario->seed = 2;
    ck_assert(!journal_peek(path, scenario, &launched, &error));
    assert_says(error.message, "it is of seed 1, not 2");
    scenario->seed = 1;
    scenario->targets.items[1].position.x += 0.5;
    ck_assert(!journal_peek(path, scenario, &launched, &error));
    assert_says(error.message, "it is of another scenario");
    scenario->targets.items[1].position.x -= 0.5;

    ck_assert(journal_restore(bench.journal, &bench.tower, NULL));
    ck_assert(!journal_peek(path, scenario, &launched, &error));
    assert_says(error.message, "another coordinator is using it");
    bench.tower.over = true;
    bench_record(&bench, 40);
    bench_close(&bench);

    bench_open(&bench, path);
    bench.scenario.seed = 2;
    ck_assert(journal_peek(path, &bench.scenario, &launched, NULL) && launched == 0);
    bench_close(&bench);
    draft_remove(&draft);
}
END_TEST

static void assert_refused(const char *path, const char *reason)
{
    Bench bench;
    Error error;
    bench_open(&bench, path);
    ck_assert_msg(!journal_restore(bench.journal, &bench.tower, &error), "not refused: %s", reason);
    assert_says(error.message, path);
    assert_says(error.message, reason);
    bench_close(&bench);
}

START_TEST(a_journal_that_cannot_be_trusted_is_refused)
{
    static const char *const cases[][2] = {
        {"PRAGMA user_version = 2", "of version 2, from a later release"},
        {"PRAGMA application_id = 5", "not a journal"},
        {"UPDATE cover SET step = 0.5", "begun with --step 0.5"},
        {"DROP TABLE visits", "damaged: no such table: visits"},
        {"DELETE FROM visits", "damaged: expected"},
        {"DELETE FROM events WHERE id = 1", "damaged: table events, row 1: it is missing"},
        {"DELETE FROM standings WHERE id = 1", "table standings, row 1: it is missing"},
        {"UPDATE visits SET vehicle = 'z'", "row 0: vehicle: the mission has no 'z'"},
        {"UPDATE members SET vehicle = '7'", "vehicle: it is out of place"},
        {"UPDATE members SET lost = 2", "lost: 2 is out of range"},
        {"UPDATE events SET kind = NULL", "kind: expected a value of type TEXT"},
        {"UPDATE reservations SET reservation = substr(reservation, 1, 40)", "not a Reservation"},
        {"UPDATE flights SET samples = x'0805'", "samples: vehicle: expected a number from 0 to 1"},
        {"UPDATE stints SET vehicle = (SELECT vehicle FROM visits)", "a post has no stint"},
        {"UPDATE mission SET ledger_version = 1", "newer than the ledger"},
    };
    Draft draft = {0};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *path = written(&draft);
        run_sql(path, cases[i][0]);
        assert_refused(path, cases[i][1]);
        draft_remove(&draft);
    }
    assert_refused(draft_write(&draft, "text.db", SCENARIO), "damaged, or is not a journal");
    const char *path = written(&draft);
    ck_assert_int_eq(truncate(path, 20000), 0);
    assert_refused(path, "damaged");
    draft_remove(&draft);
}
END_TEST

// A limit on the size of files stands for a full disk.
START_TEST(a_write_that_fails_says_so_and_keeps_the_last_turn)
{
    Draft draft = {0};
    const char *path = written(&draft);
    Bench bench;
    restore(&bench, path);
    for (int i = 0; i < 20000; i++)
        outcome_add_event(&bench.outcome, 22, "note", -1, "this takes room");
    struct rlimit usual;
    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &usual);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){100000, usual.rlim_max});
    Error error;
    bool recorded = journal_record(bench.journal, &bench.tower, &error);
    setrlimit(RLIMIT_FSIZE, &usual);
    ck_assert(!recorded);
    assert_says(error.message, "cannot write the journal");
    bench_close(&bench);

    restore(&bench, path);
    assert_whole(&bench);
    bench_close(&bench);
    draft_remove(&draft);
}
END_TEST

SUITE("journal", a_killed_coordinator_leaves_everything, a_journal_of_version_one_opens,
      it_is_readable_in_flight_and_only_changes_are_written,
      only_an_unfinished_mission_of_this_scenario_is_resumed,
      a_journal_that_cannot_be_trusted_is_refused,
      a_write_that_fails_says_so_and_keeps_the_last_turn)
