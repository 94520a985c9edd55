// The ledger protocol through a million schedules, and each of its rules shown to be needed.
#include "core/base/table.h"
#include "parties.h"
#include "tests/support/suite.h"

#include <stdio.h>

#ifdef __SANITIZE_ADDRESS__
#define SCHEDULES 50000 // a twentieth
#else
#define SCHEDULES 1000000
#endif

// The vehicles start in cells of their own, each reserved and known to the others.
static void schedule_begin(Schedule *schedule, int seed)
{
    schedule->dice = digest_word(0, (uint64_t)seed);
    schedule->trace = 0;
    schedule->loss = roll(schedule, DICE / 3);
    schedule->death = roll(schedule, DICE / 8);
    schedule->now = schedule->controls.count = schedule->bulletins.count = 0;
    schedule->recap_count = 0;
    schedule->contested = schedule->referee.excused = false;
    schedule->referee.breaches = 0;

    Ledger *ledger = &schedule->ledger;
    ledger->standings = schedule->standings[0];
    schedule->journal.standings = schedule->standings[1];
    ledger->version = ledger->reservations.count = ledger->versions.count = 0;
    for (int vehicle = 0; vehicle < FLEET; vehicle++) {
        Dossier *dossier = &schedule->referee.dossiers[vehicle];
        dossier->course = course_turned(0, 0, vehicle);
        dossier->serial = schedule->parties[vehicle].proposed = 1;
        dossier->flown = serials_below(2);
        dossier->finished = 0;
        dossier->deeds[1] = (Deed){.entered = ++ledger->version};
        ARRAY_PUSH(&ledger->reservations,
                   (Reservation){vehicle, 1, .trajectory = trajectory_of(dossier->course)});
        ARRAY_PUSH(&ledger->versions, ledger->version);
        ledger->standings[vehicle] = (Standing){{1, true, -1}, 1};
    }
    for (int vehicle = 0; vehicle < FLEET; vehicle++) {
        Party *party = &schedule->parties[vehicle];
        party->cut_off = false;
        agent_start(schedule, vehicle);
        party->picture.version = ledger->version;
        party->picture.reservations.count = 0;
        ARRAY_EACH (const Reservation, entry, &ledger->reservations)
            if (entry->vehicle != vehicle)
                ARRAY_PUSH(&party->picture.reservations, *entry);
    }
}

// Cuts a vehicle off, or ends that. Half the partitions outlast the session, and end in a greeting.
static void partition(Schedule *schedule, int vehicle)
{
    Party *party = &schedule->parties[vehicle];
    if (party->cut_off) {
        party->cut_off = false;
        if (roll(schedule, 2) == 0)
            agent_greet(schedule, vehicle);
    } else {
        party->cut_off = happens(schedule, DICE / 3, PARTITIONS);
    }
}

static void schedule_run(Schedule *schedule, int seed)
{
    schedule_begin(schedule, seed);
    for (int step = 0; step < STEPS; step++) {
        int dice = roll(schedule, DICE);
        if (dice < 28)
            deliver(schedule, &schedule->controls);
        else if (dice < 42)
            deliver(schedule, &schedule->bulletins);
        else if (dice < 57)
            agent_step(schedule, dice % FLEET);
        else if (dice < 60)
            partition(schedule, dice % FLEET);
        else if (schedule->now < SLOTS - 4)
            schedule->now++;
    }
}

static void schedule_free(Schedule *schedule)
{
    schedule->ledger.standings = schedule->journal.standings = NULL;
    ledger_free(&schedule->ledger);
    ledger_free(&schedule->journal);
    ARRAY_FREE(&schedule->mail);
    for (int vehicle = 0; vehicle < FLEET; vehicle++)
        picture_free(&schedule->parties[vehicle].picture);
    for (int i = 0; i < MOST_RECAPS; i++)
        ARRAY_FREE(&schedule->recaps[i].reservations);
}

// A schedule counts if it has competing proposals, and no earlier one did the same things in the
// same order. Those that do not count are checked too.
START_TEST(no_schedule_breaks_a_promise)
{
    waived = -1;
    Schedule schedule = {0};
    Table traces = {0};
    int counted = 0, excused = 0, seed = 0;
    for (; counted < SCHEDULES && seed < 2 * SCHEDULES; seed++) {
        schedule_run(&schedule, seed);
        if (schedule.referee.breaches)
            ck_abort_msg("seed %d has breaches %#x", seed, schedule.referee.breaches);
        counted += schedule.contested && (*table_at(&traces, schedule.trace))++ == 0;
        excused += schedule.referee.excused;
    }
    const long *tally = schedule.tally;
    printf("%d schedules count, of %d: %ld switches, %ld refusals, %ld emergencies, %ld losses, "
           "%ld repeats, %ld partitions, %ld bulletins after a gap, %ld deaths of an agent and %ld "
           "of the coordinator\n",
           counted, seed, tally[SWITCHES], tally[REFUSALS], tally[EMERGENCIES], tally[LOSSES],
           tally[REPEATS], tally[PARTITIONS], tally[GAPS], tally[AGENT_DEATHS],
           tally[COORDINATOR_DEATHS]);
    ck_assert_int_eq(counted, SCHEDULES);
    ck_assert_int_gt(excused, SCHEDULES / 10);
    for (int occasion = 0; occasion < OCCASION_COUNT; occasion++)
        ck_assert_int_gt(tally[occasion], SCHEDULES / 4);
    table_free(&traces);
    schedule_free(&schedule);
}
END_TEST

START_TEST(every_rule_is_needed)
{
    static const Breach without[PROTOCOL_RULE_COUNT] = {
        [CHECK_WHAT_IS_NEWER] = OVERLAP,
        [DISTRUST_A_FUTURE_BASIS] = OVERLAP,
        [KEEP_THE_OLD] = OVERLAP,
        [RELEASE_ONLY_OLDER] = OVERLAP,
        [JUDGE_ONCE] = LEFTOVER,
        [REMEMBER_WITHDRAWALS] = LEFTOVER,
        [ENTER_EMERGENCIES] = UNRESERVED,
        [ENTER_LATE_EMERGENCIES] = UNRESERVED,
        [DROP_PAST_EMERGENCIES] = LEFTOVER,
        [ENTER_WHAT_IS_FLOWN] = UNRESERVED,
        [RELEASE_WHAT_IS_DISOWNED] = LEFTOVER,
        [SPARE_LATER_PROPOSALS] = OVERLAP,
        [AWAIT_ACCEPTANCE] = OVERLAP,
        [MATCH_THE_SERIAL] = OVERLAP,
        [SWITCH_IN_TIME] = JUMP,
        [CONFIRM_TRUTHFULLY] = OVERLAP,
        [DROP_THE_WITHDRAWN] = OVERLAP,
        [NEVER_REUSE_A_SERIAL] = OVERLAP,
        [STOP_AT_A_GAP] = OVERLAP,
        [TAKE_A_RECAP_WHOLE] = OVERLAP,
        [CLEAR_THE_PICTURE] = OVERLAP,
        [COMMIT_BEFORE_ANSWERING] = OVERLAP,
        [REMEMBER_BEFORE_SENDING] = OVERLAP,
        [WITHDRAW_BEFORE_GREETING] = OVERLAP,
    };
    Schedule schedule = {0};
    for (waived = 0; waived < PROTOCOL_RULE_COUNT; waived++) {
        int seed = 0;
        do
            schedule_run(&schedule, seed++);
        while (!(schedule.referee.breaches & without[waived]) && seed < SCHEDULES);
        ck_assert_msg(schedule.referee.breaches & without[waived], "rule %d is not missed", waived);
    }
    schedule_free(&schedule);
}
END_TEST

START_TEST(a_neighbour_hears_of_an_emergency_even_across_a_gap)
{
    waived = -1;
    Picture picture = {.version = 3};
    Reservation evasion = {1, 2, .trajectory = trajectory_of(course_turned(0, 0, 0))};
    picture_hear(&picture, 0, true, &(Message){MESSAGE_RESERVED, .reserved = {6, evasion}});
    ck_assert_int_eq(picture.version, 3);

    // The recap was made before that bulletin, and comes after it.
    picture_recap(&picture, 0, &(Recap){.version = 5});
    ck_assert(picture.version == 6 && picture.changed && picture.early.count == 0);
    ck_assert_ptr_nonnull(reservations_find(&picture.reservations, 1, 2));
    picture_free(&picture);
}
END_TEST

SUITE("ledger schedules", no_schedule_breaks_a_promise, every_rule_is_needed,
      a_neighbour_hears_of_an_emergency_even_across_a_gap)
