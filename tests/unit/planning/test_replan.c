// Replanning in flight for a hazard.
#include "agent/planning/route/replan.h"
#include "outing.h"

#define NOW 10.0
#define SWITCH 11.0 // s; the vehicle is then at x = 220

static const Pose START = {{0, 0, 80}, 0, 0};
static const Pose END = {{2000, 0, 80}, 0, 0};

static Outing straight_outing(void)
{
    Outing outing = outing_make(field_aeroplane(START, END), 60, 120, 1);
    outing_add_target(&outing, (Vec2){210, 0}, 0, INFINITY);
    outing_add_target(&outing, (Vec2){1500, 0}, 0, INFINITY);
    outing.vehicle.end.at = 100;
    outing_assert_planned(&outing);
    return outing;
}

// Replans for a mast, and asserts that the new plan starts as the old and keeps `room` from the
// mast.
static Remedy replan_for(Outing *outing, Hazard mast, double room, Plan *plan)
{
    HazardArray hazards = {&mast, 1, 1};
    Replan replan = {outing_request(outing), &hazards, NULL, &outing->plan, NOW, SWITCH, 0};
    ck_assert(!replan_is_clear(&replan, &outing->plan.trajectory, NOW, NULL));
    Remedy remedy = replan_remedy(&replan, plan, &outing->setback);
    ck_assert_int_ne(remedy, REMEDY_KEEP);

    Motion before = trajectory_motion(&outing->plan.trajectory, SWITCH);
    Motion after = trajectory_motion(&plan->trajectory, SWITCH);
    assert_near(before.pose.position, after.pose.position, 1e-6);
    assert_near(before.velocity, after.velocity, 1e-6);
    ARRAY_PUSH(&outing->world.obstacles,
               obstacle_cylinder("mast", mast.center, mast.radius, mast.base, mast.top));
    outing->world.airspace.clearance = room;
    field_assert_flown(&plan->trajectory, &outing->vehicle.performance, outing->wind,
                       &outing->world, 300);
    return remedy;
}

START_TEST(a_distant_mast_is_rounded_on_time)
{
    Outing outing = straight_outing();
    Plan plan;
    ck_assert_int_eq(
        replan_for(&outing, (Hazard){1, {700, 0}, 20, 15, -INFINITY, .top = INFINITY}, 25, &plan),
        REMEDY_ROUTE);
    ck_assert_double_eq_tol(plan.arrival, 100, 1e-3);
    ck_assert_int_eq(plan.visits.count, 2);
    plan_free(&plan);
    outing_free(&outing);
}
END_TEST

START_TEST(a_mast_on_a_target_costs_only_that_target)
{
    Outing outing = straight_outing();
    Plan plan;
    ck_assert_int_eq(
        replan_for(&outing, (Hazard){1, {1500, 0}, 20, 5, -INFINITY, .top = INFINITY}, 15, &plan),
        REMEDY_ROUTE);
    ck_assert_int_eq(plan.skips.count, 1);
    ck_assert_int_eq(plan.skips.items[0].target, 1);
    plan_free(&plan);
    outing_free(&outing);
}
END_TEST

START_TEST(a_mast_on_the_end_leads_to_a_hold)
{
    Outing outing = straight_outing();
    Plan plan;
    ck_assert_int_eq(
        replan_for(&outing, (Hazard){1, {2000, 0}, 20, 5, -INFINITY, .top = INFINITY}, 15, &plan),
        REMEDY_HOLD);
    ck_assert_int_eq(plan.trajectory.ending, ENDING_HOLD);
    ck_assert(isnan(plan.arrival));
    plan_free(&plan);
    outing_free(&outing);
}
END_TEST

START_TEST(a_mast_found_late_is_evaded_within_its_doubt)
{
    Outing outing = straight_outing();
    Plan plan;
    ck_assert_int_eq(
        replan_for(&outing, (Hazard){1, {300, 0}, 15, 50, -INFINITY, .top = INFINITY}, 10, &plan),
        REMEDY_EVASION);
    ck_assert_int_eq(plan.trajectory.ending, ENDING_HOLD);
    plan_free(&plan);
    outing_free(&outing);
}
END_TEST

// An outing whose first pass is flown from 9 s to 14 s, with its visit from 10 s to 13 s, and whose
// second target is due 60 s after that.
static Outing passing_outing(void)
{
    Outing outing = outing_make(field_aeroplane(START, END), 60, 120, 1);
    outing_add_pass(&outing, (Pose){{180, 0, 80}, 0, 0}, 20);
    outing.task.errands.items[0].window = (Interval){10, 10};
    outing_add_target(&outing, (Vec2){1400, 0}, 0, INFINITY)->leg = 60;
    outing_assert_planned(&outing);
    return outing;
}

START_TEST(a_pass_that_has_begun_is_finished)
{
    Outing outing = passing_outing();
    Plan plan;
    ck_assert_int_eq(
        replan_for(&outing, (Hazard){1, {700, 0}, 20, 15, -INFINITY, .top = INFINITY}, 25, &plan),
        REMEDY_ROUTE);
    ck_assert_int_eq(plan.visits.count, 2);
    ck_assert_double_eq_tol(plan.visits.items[0].time, 10, 1e-3);
    ck_assert_double_eq_tol(plan.visits.items[1].time, 73, 1e-3);
    assert_near(trajectory_motion(&plan.trajectory, 14).pose.position, ((Vec3){280, 0, 80}), 0.01);
    plan_free(&plan);
    outing_free(&outing);
}
END_TEST

START_TEST(a_pass_that_is_cut_short_is_not_claimed)
{
    // The first mast leaves a hold, and the second only an evasion.
    Hazard masts[] = {{1, {300, 0}, 8, 5, -INFINITY, .top = INFINITY},
                      {1, {300, 0}, 15, 50, -INFINITY, .top = INFINITY}};
    for (int i = 0; i < COUNT_OF(masts); i++) {
        Outing outing = passing_outing();
        Plan plan;
        ck_assert_int_eq(replan_for(&outing, masts[i], 10, &plan),
                         i == 0 ? REMEDY_HOLD : REMEDY_EVASION);
        ARRAY_EACH (const Visit, visit, &plan.visits)
            ck_assert_int_eq(visit->target, 1);
        plan_free(&plan);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_pass_that_is_about_to_begin_is_kept_if_the_task_still_starts_with_it)
{
    for (int wanted = 0; wanted < 2; wanted++) {
        Outing outing = outing_make(field_multirotor(START.position, END.position), 60, 120, 1);
        outing_add_target(&outing, (Vec2){300, 0}, 0, INFINITY)->dwell = 2;
        outing_assert_planned(&outing);
        double due = outing.plan.visits.items[0].time;
        outing.task.errands.items[0].window.high = due;
        outing.task.errands.count = wanted;

        Replan replan = {
            outing_request(&outing), &(HazardArray){0}, NULL, &outing.plan, due - 2, due - 1, 0};
        Plan plan;
        ck_assert(replan_retask(&replan, &plan, &outing.setback));
        ck_assert_int_eq(plan.visits.count, wanted);
        plan_free(&plan);
        outing_free(&outing);
    }
}
END_TEST

START_TEST(a_set_leg_time_is_kept_over_several_new_tasks)
{
    Outing outing = passing_outing();
    ARRAY_REMOVE(&outing.task.errands, 0);
    outing_add_target(&outing, (Vec2){1700, 300}, 0, INFINITY);
    for (int now = 20; now <= 40; now += 10) {
        Replan replan = {
            outing_request(&outing), &(HazardArray){0}, NULL, &outing.plan, now, now + 1, 0};
        Plan plan;
        ck_assert(replan_retask(&replan, &plan, &outing.setback));
        plan_free(&outing.plan);
        outing.plan = plan;
        ck_assert_int_eq(plan.visits.count, 2);
        ck_assert_double_eq_tol(plan.visits.items[0].time, 73, 1e-3);
        ck_assert_int_eq(plan.visits.items[1].target, 2);
    }
    outing_free(&outing);
}
END_TEST

START_TEST(a_new_task_that_cannot_be_planned_has_no_fallback)
{
    Outing outing = straight_outing();
    Hazard mast = {1, {2000, 0}, 20, 5, -INFINITY, .top = INFINITY};
    Replan replan = {
        outing_request(&outing), &(HazardArray){&mast, 1, 1}, NULL, &outing.plan, NOW, SWITCH, 0};
    Plan plan;
    ck_assert(!replan_retask(&replan, &plan, &outing.setback));
    ck_assert_int_eq(plan.trajectory.knots.count, 0);
    outing_free(&outing);
}
END_TEST

SUITE("replan", a_distant_mast_is_rounded_on_time, a_mast_on_a_target_costs_only_that_target,
      a_mast_on_the_end_leads_to_a_hold, a_mast_found_late_is_evaded_within_its_doubt,
      a_pass_that_has_begun_is_finished, a_pass_that_is_cut_short_is_not_claimed,
      a_set_leg_time_is_kept_over_several_new_tasks,
      a_new_task_that_cannot_be_planned_has_no_fallback,
      a_pass_that_is_about_to_begin_is_kept_if_the_task_still_starts_with_it)
