// Flight modes: what each holds still, and which may follow which.
#include "agent/planning/two_step/modes.h"
#include "outing.h"

#define STILL 1e-6 // rad

// Asserts the constraints of a segment's mode, from the poses at its ends.
static void assert_keeps_to_mode(const Segment *segment)
{
    Pose end = segment_pose(segment, segment->length);
    bool turns = fabs(end.yaw - segment->start.yaw) > STILL;
    bool pulls = fabs(end.pitch - segment->start.pitch) > STILL;
    bool level = !pulls && fabs(end.pitch) < STILL;
    const bool kept[] = {
        [MANOEUVRE_NONE] = false,
        [MANOEUVRE_LEVEL] = level && !turns,
        [MANOEUVRE_CLIMB] = !pulls && !turns,
        [MANOEUVRE_ROLL] = !pulls && !turns,
        [MANOEUVRE_LOOP] = !turns,
        [MANOEUVRE_TURN] = level,
        [MANOEUVRE_SPATIAL] = true,
    };
    ck_assert(kept[segment->manoeuvre]);
}

// Asserts that the bank changes only in a roll or the 3D mode.
static void assert_may_follow(const Segment *before, const Segment *after)
{
    if (before->turn == after->turn)
        return;
    Manoeuvre modes[] = {before->manoeuvre, after->manoeuvre};
    ck_assert(modes[0] == MANOEUVRE_ROLL || modes[0] == MANOEUVRE_SPATIAL ||
              modes[1] == MANOEUVRE_ROLL || modes[1] == MANOEUVRE_SPATIAL);
}

START_TEST(routes_use_every_mode_and_keep_to_the_rules)
{
    Pose start = {{-600, -200, 60}, 2, 0};
    Pose end = {{600, 200, 130}, -1, 0};
    int uses[MANOEUVRE_SPATIAL + 1] = {0};
    for (int seed = 0; seed < 20; seed++) {
        Outing outing = outing_make(field_aeroplane(start, end), 50, 150, seed);
        outing.vehicle.planner = "modal_prm";
        field_scatter(&outing.world, outing.random, 60, 600, start.position, end.position, 150);
        outing_add_target(&outing, (Vec2){0, 750}, 0, INFINITY)->required = true;
        outing_assert_planned(&outing);
        const Path *path = &outing.plan.trajectory.path;
        ARRAY_EACH (const Segment, segment, path) {
            assert_keeps_to_mode(segment);
            if (segment > path->items)
                assert_may_follow(segment - 1, segment);
            uses[segment->manoeuvre]++;
        }
        outing_free(&outing);
    }
    for (int mode = MANOEUVRE_LEVEL; mode <= MANOEUVRE_SPATIAL; mode++)
        ck_assert_int_gt(uses[mode], 0);
}
END_TEST

START_TEST(an_about_turn_is_entered_and_left_by_rolls)
{
    static const Manoeuvre EXPECTED[] = {MANOEUVRE_ROLL,  MANOEUVRE_TURN, MANOEUVRE_ROLL,
                                         MANOEUVRE_LEVEL, MANOEUVRE_ROLL, MANOEUVRE_TURN,
                                         MANOEUVRE_ROLL};
    Agility agility = {40, radians(15)};
    Path path = {0};
    ck_assert(modes_connect((Pose){0}, (Pose){{0, 200, 0}, PI, 0}, agility, &path));
    modes_label(&path, agility);
    ck_assert_int_eq(path.count, COUNT_OF(EXPECTED));
    for (int i = 0; i < path.count; i++)
        ck_assert_int_eq(path.items[i].manoeuvre, EXPECTED[i]);
    ck_assert_double_eq_tol(path_length(&path), 2 * modes_roll_length(agility) + 40 * PI + 120,
                            1e-9);

    // Three turns that touch leave nowhere to roll.
    ck_assert(!modes_connect((Pose){0}, (Pose){{0, 10, 0}, PI, 0}, agility, &path));
    ARRAY_FREE(&path);
}
END_TEST

SUITE("modal_prm", routes_use_every_mode_and_keep_to_the_rules,
      an_about_turn_is_entered_and_left_by_rolls)
