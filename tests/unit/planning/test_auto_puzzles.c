// The `auto` planner in generated worlds, each of which is known to have a way through.
#include "agent/planning/automatic/space/enclosure.h"
#include "outing.h"
#include "tests/support/puzzle.h"

#define PUZZLES 40

static void assert_solved(uint64_t seed)
{
    Puzzle puzzle = puzzle_make(seed, PUZZLE_ANY);
    Outing outing = outing_make(puzzle.vehicle, 0, 0, 1);
    outing.world = puzzle.world;
    outing.wind = puzzle.wind;
    outing_assert_planned(&outing);

    End end = puzzle.vehicle.end;
    ck_assert_double_le(outing.plan.arrival, end.by + 0.01);
    if (!isnan(end.at))
        ck_assert_double_eq_tol(outing.plan.arrival, end.at, 0.01);
    if (!isnan(end.pose.yaw)) {
        double yaw = path_end(&outing.plan.trajectory.path).yaw;
        ck_assert_double_eq_tol(angle_signed(yaw - end.pose.yaw), 0, 1e-4);
    }
    trajectory_free(&puzzle.witness);
    outing_free(&outing);
}

START_TEST(every_witness_keeps_the_rules_and_no_enclosure_is_claimed)
{
    for (uint64_t seed = 0; seed < PUZZLES; seed++) {
        Puzzle puzzle = puzzle_make(seed, PUZZLE_ANY);
        const Vehicle *vehicle = &puzzle.vehicle;
        field_assert_flown(&puzzle.witness, &vehicle->performance, puzzle.wind, &puzzle.world,
                           INFINITY);
        Space space = leg_space(&puzzle.world, &puzzle.envelope);
        ck_assert(enclosure_allows(&space, vec3_xy(vehicle->start.pose.position),
                                   vec3_xy(vehicle->end.pose.position), NULL));
        ck_assert(enclosure_allows_within(&space, vec3_xy(vehicle->start.pose.position),
                                          vec3_xy(vehicle->end.pose.position),
                                          path_length(&puzzle.witness.path)));
        puzzle_free(&puzzle);
    }
}
END_TEST

START_TEST(the_first_breach_has_none_before_it)
{
    Puzzle puzzle = puzzle_make(1, PUZZLE_HEIGHT);
    Space space = leg_space(&puzzle.world, &puzzle.envelope);
    Random *random = random_create(1, "arcs", 0);
    int breaches = 0;
    for (int i = 0; i < 300; i++) {
        const Path *witness = &puzzle.witness.path;
        Segment arc = {.start = path_pose(witness, random_uniform(random, 0, path_length(witness))),
                       .length = 400};
        arc.start.pitch = 0;
        arc.turn = random_uniform(random, -0.01, 0.01);
        Breach breach = clearance_first_breach(&space, &(Path){&arc, 1, 1}, 1);
        double clear = breach.barrier == BARRIER_NONE ? arc.length : breach.distance - 2;
        for (int along = 0; along < clear; along++) {
            Vec3 point = segment_pose(&arc, along).position;
            ck_assert(world_nearest(&puzzle.world, point, NAN, INFINITY).distance >
                      puzzle.world.airspace.clearance - 1e-3);
        }
        breaches += breach.barrier != BARRIER_NONE;
    }
    ck_assert_int_gt(breaches, 50);
    random_destroy(random);
    puzzle_free(&puzzle);
}
END_TEST

START_TEST(puzzles_are_solved_safely)
{
    for (uint64_t seed = 0; seed < PUZZLES; seed++)
        assert_solved(seed);
}
END_TEST

SUITE("auto puzzles", every_witness_keeps_the_rules_and_no_enclosure_is_claimed,
      the_first_breach_has_none_before_it, puzzles_are_solved_safely)
