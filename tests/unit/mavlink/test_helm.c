// The helm flies each posing autopilot, and leaves it loitering when there is nothing to fly.
#include "test_helm.h"

START_TEST(each_kind_keeps_to_its_tube_and_its_time)
{
    EACH_KIND
    {
        for (int seed = 1; seed <= 3; seed++) {
            PosePlan plan = plan_of(kind);
            plan.seed = (uint64_t)seed;
            Rig rig = rig_make(plan);
            assert_authority(&rig, AUTHORITY_AGENT, "");
            launch(&rig, seed, 0);
            double worst = 0;
            while (rig.time < trajectory_last_time(&rig.course.trajectory)) {
                run(&rig, TICK);
                worst = greatest(worst, deviation(&rig));
            }
            ck_assert_double_le(worst, rig.envelope.margin);
            ck_assert_int_eq(rig.poser.counts.refused, 0);
            rig_free(&rig);
        }
    }
}

START_TEST(a_multirotor_faces_where_its_agent_asks)
{
    Rig rig = rig_on_course(POSE_PX4_ROTOR);
    rig.command = (Command){.facing = true, .yaw = 2};
    run(&rig, 5);
    ck_assert_double_eq_tol(angle_signed(truth(&rig).attitude.yaw), 2, 1e-3);
    rig_free(&rig);
}

START_TEST(it_loiters_before_the_launch_and_beside_a_course_that_is_elsewhere)
{
    EACH_KIND
    {
        Rig rig = rig_make(plan_of(kind));
        assert_loiters(&rig);
        launch(&rig, 1, 5000);
        assert_loiters(&rig);
        assert_authority(&rig, AUTHORITY_AGENT, "");
        rig_free(&rig);
    }
}

START_TEST(it_loiters_when_its_course_is_taken_away)
{
    EACH_KIND
    {
        Rig rig = rig_on_course(kind);
        helm_follow(rig.helm, &(Reservation){0});
        assert_loiters(&rig);
        rig_free(&rig);
    }
}

START_TEST(a_dead_agent_leaves_it_loitering_where_it_was)
{
    EACH_KIND
    {
        Rig rig = rig_on_course(kind);
        run(&rig, 45);
        rig.dead = true;
        assert_loiters(&rig);
        rig_free(&rig);
    }
}

START_TEST(a_course_does_not_outlive_its_mission)
{
    Rig rig = rig_make(plan_of(POSE_ARDUCOPTER));
    launch(&rig, 1, 0);
    ck_assert(helm_brief(rig.helm, &rig.orders, NULL));
    assert_loiters(&rig);
    assert_authority(&rig, AUTHORITY_AGENT, "");
    rig_free(&rig);
}

SUITE("helm", each_kind_keeps_to_its_tube_and_its_time, a_multirotor_faces_where_its_agent_asks,
      it_loiters_before_the_launch_and_beside_a_course_that_is_elsewhere,
      it_loiters_when_its_course_is_taken_away, a_dead_agent_leaves_it_loitering_where_it_was,
      a_course_does_not_outlive_its_mission)
