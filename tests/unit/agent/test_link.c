// An agent's allowance for the link, and its reports that have yet to cross it.
#include "agent/contact/link.h"
#include "agent/contact/outbox.h"
#include "tests/support/suite.h"

START_TEST(the_lead_grows_with_late_verdicts_and_comes_back)
{
    Link link = {0};
    link_measure(&link, 0, 0.8);
    ck_assert_double_eq(link_round_trip(&link), 0.8);
    for (int miss = 0; miss < 3; miss++)
        link_miss(&link);
    ck_assert_double_gt(link_round_trip(&link), 2);
    ck_assert(link_is_slow(&link) && !link_is_down(&link));

    for (int second = 1; second <= 120; second++)
        link_measure(&link, second, 0);
    ck_assert_double_eq(link_round_trip(&link), ROUND_TRIP);
    ck_assert(!link_is_slow(&link));
}
END_TEST

START_TEST(a_partition_is_not_taken_for_a_slow_link)
{
    Link link = {0};
    link_measure(&link, 0, 30);
    ck_assert(link_is_down(&link));
    link_miss(&link);
    link_measure(&link, 1, ROUND_TRIP);
    ck_assert(!link_is_slow(&link));
}
END_TEST

START_TEST(a_task_loses_the_targets_of_reports_that_crossed_it)
{
    Outbox outbox = {0};
    Task task = {0};
    for (int target = 0; target < 3; target++)
        ARRAY_PUSH(&task.errands, (Errand){.target = target});
    outbox_add(&outbox, (Report){REPORT_MISSED, .target = 0, .text = text_copy("why")});
    outbox_add(&outbox, (Report){REPORT_VISITED, .target = 1});

    // The first had been heard, so its target is being offered anew.
    outbox_settle(&outbox, 1, &task);
    ck_assert_int_eq(task.errands.count, 2);
    ck_assert_int_eq(task.errands.items[0].target, 0);
    ck_assert_int_eq(task.errands.items[1].target, 2);
    outbox_add(&outbox, (Report){REPORT_FINISHED, .target = -1});
    ck_assert_int_eq(ARRAY_LAST(&outbox.reports).number, 3);
    outbox_free(&outbox);
    ARRAY_FREE(&task.errands);
}
END_TEST

SUITE("link", the_lead_grows_with_late_verdicts_and_comes_back,
      a_partition_is_not_taken_for_a_slow_link, a_task_loses_the_targets_of_reports_that_crossed_it)
