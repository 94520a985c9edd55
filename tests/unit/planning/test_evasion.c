// Evading hazards and intruders: repairs that keep the time, and hard manoeuvres when none is left.
#include "agent/planning/route/replan.h"
#include "outing.h"

#define NOW 10.0
#define DELAY 1.0 // s until the switch
#define HASTE 0.2 // s
#define HEIGHT 90.0
#define SEPARATION 30.0 // m, the default
#define CLEARANCE 10.0  // m, likewise

typedef struct Sortie {
    Outing outing;
    HazardArray hazards;
    IntruderArray intruders;
} Sortie;

// An eastward flight of 3 km, which is due when it would arrive at cruise. At NOW an aeroplane is
// at x = 200. It has `room` metres above and below it.
static Sortie sortie_make(bool multirotor, double room, Ending then)
{
    Pose start = {{0, 0, HEIGHT}, 0, 0};
    Pose end = {{3000, 0, HEIGHT}, 0, 0};
    Vehicle vehicle =
        multirotor ? field_multirotor(start.position, end.position) : field_aeroplane(start, end);
    vehicle.end.then = then;
    Sortie sortie = {.outing = outing_make(vehicle, HEIGHT - room, HEIGHT + room, 1)};
    outing_assert_planned(&sortie.outing);
    sortie.outing.vehicle.end.at = sortie.outing.plan.arrival;
    return sortie;
}

static void sortie_free(Sortie *sortie)
{
    outing_free(&sortie->outing);
    ARRAY_FREE(&sortie->hazards);
    ARRAY_FREE(&sortie->intruders);
}

static void add_mast(Sortie *sortie, Vec2 center, double radius, double doubt, Interval heights)
{
    ARRAY_PUSH(&sortie->hazards, (Hazard){sortie->hazards.count + 1, center, radius, doubt,
                                          heights.low, .top = heights.high});
}

static const Interval TALL = {-INFINITY, INFINITY};

static Vec3 position_at(const Sortie *sortie, double time)
{
    return trajectory_motion(&sortie->outing.plan.trajectory, time).pose.position;
}

// Tells of an aircraft at `now` that will be where the vehicle is at the time `met`.
static void add_intruder(Sortie *sortie, double now, double met, Vec3 velocity, double doubt)
{
    Intruder intruder = {.id = 1, .time = now, .count = 1};
    intruder.courses[0] =
        (IntruderCourse){.position = vec3_add_scaled(position_at(sortie, met), now - met, velocity),
                         .velocity = velocity,
                         .doubt = doubt};
    ARRAY_PUSH(&sortie->intruders, intruder);
}

static Replan replan_at(Sortie *sortie, double now)
{
    return (Replan){.request = outing_request(&sortie->outing),
                    .hazards = &sortie->hazards,
                    .intruders = &sortie->intruders,
                    .flying = &sortie->outing.plan,
                    .now = now,
                    .switch_time = now + DELAY,
                    .haste = HASTE};
}

// Switches to the remedy, and asserts that it carries on from the old plan and can be flown.
static Remedy remedy_at(Sortie *sortie, double now)
{
    Outing *outing = &sortie->outing;
    Replan replan = replan_at(sortie, now);
    Plan plan;
    Remedy remedy = replan_remedy(&replan, &plan, &outing->setback);
    if (remedy == REMEDY_KEEP)
        return remedy;
    double parting = now + DELAY - (remedy == REMEDY_EVASION ? HASTE : 0);
    assert_near(trajectory_motion(&plan.trajectory, parting).pose.position,
                position_at(sortie, parting), 1e-6);
    field_assert_flown(&plan.trajectory, &outing->vehicle.performance, outing->wind, &outing->world,
                       now + 100);
    plan_free(&outing->plan);
    outing->plan = plan;
    return remedy;
}

// The least distance from the surface of a tall mast, over a minute.
static double distance_from_mast(const Sortie *sortie, double now, Vec2 center, double radius)
{
    double distance = INFINITY;
    for (int i = 0; i < 1200; i++)
        distance =
            least(distance, vec2_distance(vec3_xy(position_at(sortie, now + i / 20.0)), center));
    return distance - radius;
}

// The least distance from the intruder, over half a minute.
static double distance_from_intruder(const Sortie *sortie, double now)
{
    const Intruder *intruder = sortie->intruders.items;
    const IntruderCourse *course = intruder->courses;
    double distance = INFINITY;
    for (int i = 0; i < 600; i++) {
        double time = now + i / 20.0;
        Vec3 other = vec3_add_scaled(course->position, time - intruder->time, course->velocity);
        distance = least(distance, vec3_distance(position_at(sortie, time), other));
    }
    return distance;
}

// Where the plan crosses a line from south to north.
static Vec3 crossing(const Sortie *sortie, double x)
{
    int step = 0;
    while (position_at(sortie, step / 20.0).x < x && step < 10000)
        step++;
    return position_at(sortie, step / 20.0);
}

static void assert_on_time(const Sortie *sortie)
{
    const End *end = &sortie->outing.vehicle.end;
    ck_assert_double_eq_tol(sortie->outing.plan.arrival, end->at, 1e-3);
    assert_near(position_at(sortie, end->at), end->pose.position, 0.03);
}

START_TEST(an_intruder_from_any_side_is_passed_on_time)
{
    for (int i = 0; i < 14; i++) {
        Sortie sortie = sortie_make(i % 2, i % 4 < 2 ? 0 : 50, ENDING_EXIT);
        int side = i / 2 + 1;
        add_intruder(&sortie, NOW, NOW + 14, vec3_scale(vec3_from_angles(side * PI / 4, 0), 25), 8);
        ck_assert_int_eq(remedy_at(&sortie, NOW), REMEDY_ROUTE);
        ck_assert_double_ge(distance_from_intruder(&sortie, NOW), SEPARATION + 8 - 0.01);
        assert_on_time(&sortie);
        sortie_free(&sortie);
    }
}

START_TEST(news_of_an_intruder_expires)
{
    Sortie sortie = sortie_make(false, 0, ENDING_EXIT);
    add_intruder(&sortie, NOW, NOW + 20, (Vec3){-20, 0, 0}, 0);
    Replan replan = replan_at(&sortie, NOW);
    ck_assert(!replan_is_clear(&replan, &sortie.outing.plan.trajectory, NOW, NULL));
    sortie.intruders.items[0].time -= INTRUDER_LIFE;
    ck_assert(replan_is_clear(&replan, &sortie.outing.plan.trajectory, NOW, NULL));
    sortie_free(&sortie);
}

START_TEST(a_repair_rejoins_the_plan_long_before_its_end)
{
    Sortie sortie = sortie_make(false, 0, ENDING_HOLD);
    add_mast(&sortie, (Vec2){600, 5}, 20, 5, TALL);
    ck_assert_int_eq(remedy_at(&sortie, NOW), REMEDY_ROUTE);
    ck_assert_double_ge(distance_from_mast(&sortie, NOW, (Vec2){600, 5}, 25), CLEARANCE);
    assert_near(position_at(&sortie, 75), ((Vec3){1500, 0, HEIGHT}), 1e-3);
    ck_assert_int_eq(sortie.outing.plan.trajectory.ending, ENDING_HOLD);
    sortie_free(&sortie);
}

START_TEST(a_multirotor_rounds_a_mast_without_stopping)
{
    Sortie sortie = sortie_make(true, 0, ENDING_EXIT);
    add_mast(&sortie, (Vec2){300, 5}, 20, 5, TALL);
    ck_assert_int_eq(remedy_at(&sortie, NOW), REMEDY_ROUTE);
    for (int second = 10; second < 60; second++)
        ck_assert_double_gt(trajectory_knot_at(&sortie.outing.plan.trajectory, second).speed, 5);
    assert_on_time(&sortie);
    sortie_free(&sortie);
}

START_TEST(a_row_of_masts_is_passed_through_a_gap_over_under_or_round)
{
    enum {
        GAP,
        LOW,
        HANGING,
        CLOSED
    };
    for (int kind = GAP; kind <= CLOSED; kind++) {
        Sortie sortie = sortie_make(false, 40, ENDING_EXIT);
        Interval heights = {kind == HANGING ? HEIGHT - 5 : -INFINITY,
                            kind == LOW ? HEIGHT + 5 : INFINITY};
        for (int i = -5; i <= 5; i++)
            if (kind != GAP || i != 1)
                add_mast(&sortie, (Vec2){800, 40 * i}, 18, 2, heights);
        ck_assert_int_eq(remedy_at(&sortie, NOW), REMEDY_ROUTE);
        assert_on_time(&sortie);

        Vec3 passed = crossing(&sortie, 800);
        bool expected[] = {[GAP] = fabs(passed.y - 40) <= 10,
                           [LOW] = passed.z >= HEIGHT + 15,
                           [HANGING] = passed.z <= HEIGHT - 15,
                           [CLOSED] = fabs(passed.y) >= 229};
        ck_assert_msg(expected[kind], "kind %d passes at %g, %g", kind, passed.y, passed.z);
        sortie_free(&sortie);
    }
}

START_TEST(a_late_warning_gets_the_hardest_turn_at_once)
{
    // It can turn from x = 216, about a centre 40 m to its right. No path passes further off.
    Vec2 center = {250, 4};
    Sortie sortie = sortie_make(false, 0, ENDING_EXIT);
    add_mast(&sortie, center, 10, 2, TALL);
    ck_assert_int_eq(remedy_at(&sortie, NOW), REMEDY_EVASION);
    double best = vec2_distance(center, (Vec2){216, -40}) - 40 - 10;
    ck_assert_double_lt(best, CLEARANCE);
    ck_assert_double_eq_tol(distance_from_mast(&sortie, NOW, center, 10), best, 0.05);
    ck_assert_int_eq(sortie.outing.plan.trajectory.ending, ENDING_HOLD);
    sortie_free(&sortie);
}

START_TEST(an_evasion_keeps_clear_of_what_is_mapped)
{
    // The better side is walled off. `remedy_at` judges the clearance from the wall.
    Sortie sortie = sortie_make(false, 0, ENDING_EXIT);
    field_add_box(&sortie.outing.world, (Vec2){0, -100}, (Vec2){600, -12}, -INFINITY, INFINITY);
    add_mast(&sortie, (Vec2){260, 2}, 10, 20, TALL);
    ck_assert_int_eq(remedy_at(&sortie, NOW), REMEDY_EVASION);
    ck_assert_double_gt(position_at(&sortie, NOW + 4).y, 20);
    sortie_free(&sortie);
}

START_TEST(an_evasion_keeps_its_side_as_the_estimate_wavers_and_then_resumes)
{
    Sortie sortie = sortie_make(false, 0, ENDING_EXIT);
    Remedy remedy = REMEDY_KEEP;
    for (int tick = 0; tick < 100 && remedy != REMEDY_ROUTE; tick++) {
        sortie.hazards.count = 0;
        add_mast(&sortie, (Vec2){290, tick % 2 ? -1.5 : 1.5}, 10, 60, TALL);
        remedy = remedy_at(&sortie, NOW + 0.1 * tick);
        ck_assert(tick > 0 || remedy == REMEDY_EVASION);
        ck_assert_double_lt(position_at(&sortie, NOW + 0.1 * tick + 3).y, -10);
    }
    ck_assert_int_eq(remedy, REMEDY_ROUTE);
    assert_on_time(&sortie);
    sortie_free(&sortie);
}

START_TEST(an_intruder_that_is_too_close_is_not_flown_into)
{
    for (int multirotor = 0; multirotor < 2; multirotor++) {
        Sortie sortie = sortie_make(multirotor, 50, ENDING_EXIT);
        add_intruder(&sortie, NOW, NOW + 4, (Vec3){-15, 0, 0}, 40);
        ck_assert_int_eq(remedy_at(&sortie, NOW), REMEDY_EVASION);
        ck_assert_double_gt(distance_from_intruder(&sortie, NOW), multirotor ? 8 : SEPARATION);
        sortie_free(&sortie);
    }
}

START_TEST(a_vehicle_that_has_finished_gets_out_of_the_way)
{
    for (int multirotor = 0; multirotor < 2; multirotor++) {
        Sortie sortie = sortie_make(multirotor, 50, ENDING_HOLD);
        double now = sortie.outing.plan.arrival + 100;
        add_intruder(&sortie, now, now + 12, (Vec3){0, 20, 0}, 5);
        ck_assert_int_ne(remedy_at(&sortie, now), REMEDY_KEEP);
        ck_assert_double_ge(distance_from_intruder(&sortie, now), SEPARATION + 5 - 0.01);
        ck_assert_double_eq_tol(sortie.outing.plan.arrival, now - 100, 1e-9);
        sortie_free(&sortie);
    }
}

START_TEST(a_hold_that_a_hazard_grows_over_is_left)
{
    for (int multirotor = 0; multirotor < 2; multirotor++) {
        Sortie sortie = sortie_make(multirotor, 0, ENDING_HOLD);
        double now = sortie.outing.plan.arrival + 100;
        Vec2 center = {3120, 0};
        add_mast(&sortie, center, 10, 400, TALL);
        ck_assert_int_eq(remedy_at(&sortie, now), REMEDY_EVASION);
        ck_assert_double_ge(distance_from_mast(&sortie, now + 60, center, 410), CLEARANCE);
        sortie_free(&sortie);
    }
}

START_TEST(a_late_vehicle_hurries_and_profits_when_a_hazard_goes)
{
    Sortie sortie = sortie_make(false, 0, ENDING_EXIT);
    add_mast(&sortie, (Vec2){1600, 0}, 1100, 50, TALL);
    ck_assert_int_eq(remedy_at(&sortie, NOW), REMEDY_ROUTE);
    const Plan *flying = &sortie.outing.plan;
    ck_assert_double_gt(flying->arrival, sortie.outing.vehicle.end.at + 5);
    ck_assert_double_eq_tol(trajectory_knot_at(&flying->trajectory, 100).speed, 25, 1e-6);

    Replan replan = replan_at(&sortie, NOW + 5);
    Plan plan;
    ck_assert(!replan_catch_up(&replan, &plan));
    sortie.hazards.count = 0;
    ck_assert(replan_catch_up(&replan, &plan));
    ck_assert_double_eq_tol(plan.arrival, sortie.outing.vehicle.end.at, 1e-3);
    plan_free(&plan);
    sortie_free(&sortie);
}

START_TEST(a_target_is_not_given_up_for_an_intruder_that_is_far_off)
{
    Sortie sortie = sortie_make(false, 0, ENDING_EXIT);
    outing_add_target(&sortie.outing, (Vec2){700, 0}, 34, 36);
    outing_assert_planned(&sortie.outing);
    add_intruder(&sortie, NOW, 35, (Vec3){0, 3, 0}, 30);
    ck_assert_int_eq(remedy_at(&sortie, NOW), REMEDY_KEEP);

    // Closer to, it first makes itself safe, and then finds that the target must go.
    ck_assert_int_eq(remedy_at(&sortie, 22), REMEDY_HOLD);
    ck_assert_int_eq(remedy_at(&sortie, 22.2), REMEDY_ROUTE);
    ck_assert_int_eq(sortie.outing.plan.skips.count, 1);
    assert_on_time(&sortie);
    sortie_free(&sortie);
}

START_TEST(the_repair_of_ph_is_made_of_quintics)
{
    Sortie sortie = sortie_make(false, 0, ENDING_EXIT);
    sortie.outing.vehicle.planner = "ph";
    add_mast(&sortie, (Vec2){600, 5}, 20, 5, TALL);
    ck_assert_int_eq(remedy_at(&sortie, NOW), REMEDY_ROUTE);
    int curves = 0;
    ARRAY_EACH (const Segment, segment, &sortie.outing.plan.trajectory.path) {
        curves += segment_is_polynomial(segment);
        ck_assert(segment_is_polynomial(segment) || segment_curvature(segment) == 0);
    }
    ck_assert_int_ge(curves, 2);
    assert_near(position_at(&sortie, 75), ((Vec3){1500, 0, HEIGHT}), 1e-3);
    sortie_free(&sortie);
}

SUITE("evasion", an_intruder_from_any_side_is_passed_on_time, news_of_an_intruder_expires,
      a_repair_rejoins_the_plan_long_before_its_end, a_multirotor_rounds_a_mast_without_stopping,
      a_row_of_masts_is_passed_through_a_gap_over_under_or_round,
      a_late_warning_gets_the_hardest_turn_at_once, an_evasion_keeps_clear_of_what_is_mapped,
      an_evasion_keeps_its_side_as_the_estimate_wavers_and_then_resumes,
      an_intruder_that_is_too_close_is_not_flown_into,
      a_vehicle_that_has_finished_gets_out_of_the_way, a_hold_that_a_hazard_grows_over_is_left,
      a_late_vehicle_hurries_and_profits_when_a_hazard_goes,
      a_target_is_not_given_up_for_an_intruder_that_is_far_off,
      the_repair_of_ph_is_made_of_quintics)
