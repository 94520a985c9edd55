// Amendments to a mission under way, worked by hand.
#include "assigned.h"
#include "tests/support/suite.h"

#define VEHICLES 2

// Two vehicles 1,000 m apart, at 100 s.
#define FLEET                                                                                      \
    FLAT "vehicles:\n"                                                                             \
         "- {id: u, start: {position: [0, 0, 0], time: 100}, " NIMBLE "}\n"                        \
         "- {id: v, start: {position: [1000, 0, 0], time: 100}, " NIMBLE "}\n"                     \
         "targets:\n"

/// A mission whose targets are named a, b, c and so on.
typedef struct Change {
    Assigned mission;
    Task tasks[VEHICLES];
    bool absent[VEHICLES];
    Situation situation;
    Amendment result;
} Change;

/// Gives the vehicles their errands and lists the loose targets, all by their letters.
static Change change_create(const char *text, const char *first, const char *second,
                            const char *loose)
{
    Change change = {.mission = assigned_create("greedy", text)};
    for (int vehicle = 0; vehicle < VEHICLES; vehicle++) {
        change.tasks[vehicle].arrive_at = NAN;
        for (const char *letter = vehicle ? second : first; *letter; letter++)
            ARRAY_PUSH(&change.tasks[vehicle].errands,
                       errand_for(&change.mission.scenario.targets, *letter - 'a'));
    }
    for (const char *letter = loose; *letter; letter++)
        ARRAY_PUSH(&change.situation.loose, *letter - 'a');
    return change;
}

static void assert_amended(Change *change, const char *first, const char *second, int changed)
{
    change->situation.scenario = &change->mission.scenario;
    change->situation.envelopes = change->mission.envelopes;
    change->situation.absent = change->absent;
    change->situation.tasks = change->tasks;
    amendment_free(&change->result);
    change->result = assigner_amend(&change->situation);
    assert_errands(&change->mission, &change->result.tasks.items[0], first);
    assert_errands(&change->mission, &change->result.tasks.items[1], second);
    ck_assert_int_eq(change->result.changed.count, changed);
}

static void change_free(Change *change)
{
    amendment_free(&change->result);
    ARRAY_FREE(&change->situation.loose);
    ARRAY_FREE(&change->situation.done);
    ARRAY_FREE(&change->situation.bars);
    for (int vehicle = 0; vehicle < VEHICLES; vehicle++)
        ARRAY_FREE(&change->tasks[vehicle].errands);
    assigned_free(&change->mission);
}

START_TEST(errands_keep_their_vehicle_and_order_however_poor)
{
    Change change = change_create(FLEET "- {id: a, position: [900, 0, 0]}\n"
                                        "- {id: b, position: [100, 0, 0]}\n"
                                        "- {id: c, position: [1200, 0, 0]}\n"
                                        "- {id: d, position: [50, 0, 0], window: [0, 250]}\n",
                                  "ab", "c", "d");
    assert_amended(&change, "dab", "c", 1);
    ck_assert_int_eq(change.result.changed.items[0], 0);

    ARRAY_PUSH(&change.situation.bars, (Bar){0, 3});
    assert_amended(&change, "ab", "cd", 1);

    change.absent[1] = true;
    assert_amended(&change, "ab", "c", 0);
    assert_says(change.result.skips.items[0].reason, "no vehicle is left");
    change_free(&change);
}
END_TEST

START_TEST(only_a_much_richer_or_a_required_target_displaces)
{
    // Only u can reach b, and either can reach a.
    Change change = change_create(FLEET "- {id: a, position: [500, 0, 0], at: 160, value: 10}\n"
                                        "- {id: b, position: [-500, 0, 0], at: 160, value: 15}\n",
                                  "a", "", "b");
    assert_amended(&change, "a", "", 0);
    assert_says(change.result.skips.items[0].reason, "no room");

    Target *added = &change.mission.scenario.targets.items[1];
    added->value = 25;
    assert_amended(&change, "b", "a", 2);
    ck_assert_int_eq(change.result.skips.count, 0);

    added->value = 1;
    added->required = change.absent[1] = true;
    assert_amended(&change, "b", "", 1);
    ck_assert_int_eq(change.result.skips.items[0].target, 0);
    change_free(&change);
}
END_TEST

START_TEST(a_target_is_weighed_at_the_time_of_its_visit)
{
    // Each would be worth far more than the other at once, but they are alike when visited.
    Change change =
        change_create(FLEET "- {id: a, position: [-500, 0, 0], window: [0, 160], decay: 0.05}\n"
                            "- {id: b, position: [0, 500, 0], window: [0, 160], decay: 0.05}\n",
                      "a", "", "b");
    assert_amended(&change, "a", "", 0);
    change_free(&change);
}
END_TEST

START_TEST(an_errand_that_seems_late_is_kept_and_gets_no_later)
{
    Change change = change_create(FLEET "- {id: a, position: [500, 0, 0], at: 149}\n"
                                        "- {id: b, position: [100, 50, 0]}\n",
                                  "a", "", "b");
    change.absent[1] = true;
    assert_amended(&change, "ab", "", 1);
    ck_assert_double_eq(change.result.tasks.items[0].errands.items[0].window.high, 149);
    change_free(&change);
}
END_TEST

START_TEST(visits_already_made_count_for_after_and_leg)
{
    // The visit to a ends at 110 s, so c is due at 130 s.
    Change change = change_create(FLEET "- {id: a, position: [0, 0, 0], dwell: 20}\n"
                                        "- {id: b, position: [1010, 0, 0], after: [a]}\n"
                                        "- {id: c, position: [250, 0, 0], leg: 20}\n",
                                  "", "", "bc");
    assert_amended(&change, "", "", 0);
    ARRAY_PUSH(&change.situation.done, (Visit){.target = 0, .vehicle = 0, .time = 90});
    assert_amended(&change, "c", "b", 2);
    ck_assert_double_eq(change.result.tasks.items[1].errands.items[0].window.low, 110);
    change_free(&change);
}
END_TEST

START_TEST(what_comes_after_a_loose_target_is_timed_again)
{
    Change change = change_create(FLEET "- {id: a, position: [500, 0, 0]}\n"
                                        "- {id: b, position: [900, 0, 0], after: [a]}\n",
                                  "a", "b", "a");
    change.absent[0] = true;
    assert_amended(&change, "a", "ab", 1);
    change_free(&change);
}
END_TEST

SUITE("assign_amend", errands_keep_their_vehicle_and_order_however_poor,
      only_a_much_richer_or_a_required_target_displaces,
      a_target_is_weighed_at_the_time_of_its_visit,
      an_errand_that_seems_late_is_kept_and_gets_no_later,
      visits_already_made_count_for_after_and_leg, what_comes_after_a_loose_target_is_timed_again)
