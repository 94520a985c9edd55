// The helm lets go for the pilot, and for faults of the link, the autopilot or its parameters.
#include "test_helm.h"

START_TEST(it_lets_go_when_the_pilot_takes_over)
{
    EACH_KIND
    {
        Rig rig = rig_on_course(kind);
        poser_cue(&rig.poser, CUE_FLY);
        run(&rig, 0.25);
        assert_authority(&rig, AUTHORITY_PILOT, "has not selected");
        if (!aircraft_runs_px4(&rig.poser.aircraft))
            assert_sends_nothing(&rig);

        // Handed back far from its course, it is not pulled there.
        run(&rig, 40);
        poser_cue(&rig.poser, CUE_GIVE);
        run(&rig, 2);
        assert_authority(&rig, AUTHORITY_AGENT, "");
        assert_loiters(&rig);
        rig_free(&rig);
    }
}

START_TEST(a_course_that_the_pilot_has_left_is_not_taken_up_again)
{
    EACH_KIND
    {
        Rig rig = rig_on_course(kind);
        poser_cue(&rig.poser, CUE_FLY);
        run(&rig, 0.25);
        poser_cue(&rig.poser, CUE_GIVE);
        run(&rig, 2);
        assert_authority(&rig, AUTHORITY_AGENT, "");
        assert_loiters(&rig);
        rig_free(&rig);
    }
}

START_TEST(it_lets_go_when_either_direction_of_the_link_fails)
{
    EACH_KIND
    {
        Rig rig = rig_on_course(kind);
        poser_cue(&rig.poser, CUE_MUTE);
        run(&rig, 1.1);
        assert_authority(&rig, AUTHORITY_STALE, "stale");
        assert_sends_nothing(&rig);
        assert_loiters(&rig);

        poser_cue(&rig.poser, CUE_RESTORE);
        poser_cue(&rig.poser, CUE_GIVE);
        run(&rig, READY);
        assert_authority(&rig, AUTHORITY_AGENT, "");
        rig.deaf = true;
        run(&rig, 3.1);
        assert_authority(&rig, AUTHORITY_STALE, "does not answer");
        rig_free(&rig);
    }
}

START_TEST(a_wrong_parameter_is_named_with_what_it_should_be)
{
    const struct {
        PoseKind kind;
        Setting setting;
        const char *remark;
    } cases[] = {
        {POSE_ARDUPLANE, {"FS_LONG_ACTN", 0}, "FS_LONG_ACTN is 0 and should be 1,"},
        {POSE_ARDUPLANE, {"AIRSPEED_MAX", 22}, "AIRSPEED_MAX is 22 and should be at least 26,"},
        {POSE_ARDUCOPTER, {"GUID_TIMEOUT", 30}, "GUID_TIMEOUT is 30 and should be from 0.3 to 3,"},
        {POSE_ARDUCOPTER, {"WPNAV_SPEED", 500}, "WPNAV_SPEED is 500 and should be at least 1500,"},
        {POSE_PX4_ROTOR, {"COM_OBL_RC_ACT", 4}, "COM_OBL_RC_ACT is 4 and should be 5 or 3,"},
        {POSE_PX4_WING, {"FW_T_SINK_MIN", 2}, "FW_T_SINK_MIN is 2 and should be at least 4,"},
        {POSE_PX4_WING, {"FW_AIRSPD_MIN", 17}, "FW_AIRSPD_MIN is 17 and should be from 1 to 14,"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        PosePlan plan = plan_of(cases[i].kind);
        ARRAY_PUSH(&plan.settings, cases[i].setting);
        Rig rig = rig_make(plan);
        assert_authority(&rig, AUTHORITY_UNFIT, cases[i].remark);
        ck_assert_int_eq(rig.poser.counts.obeyed + rig.poser.counts.ignored, 0);
        rig_free(&rig);

        // The same, when it is changed in flight.
        rig = rig_on_course(cases[i].kind);
        parameters_find(&rig.poser.aircraft.parameters, cases[i].setting.name)->value =
            cases[i].setting.value;
        run(&rig, 8);
        assert_authority(&rig, AUTHORITY_UNFIT, cases[i].remark);
        rig_free(&rig);
    }
}

START_TEST(the_wrong_kind_of_vehicle_is_not_flown)
{
    Rig rig = rig_briefed(plan_of(POSE_ARDUPLANE), plan_of(POSE_ARDUCOPTER).performance);
    assert_authority(&rig, AUTHORITY_UNFIT, "is ArduPlane, but the scenario has a multirotor");
    assert_sends_nothing(&rig);
    rig_free(&rig);
}

static void lose_position(MavPacket *sent)
{
    if (sent->message.id == MAV_EKF_STATUS_REPORT)
        sent->message.ekf_status_report.flags &= ~MAV_ESTIMATOR_POSITION_HORIZONTAL;
}

static void fail_safe(MavPacket *sent)
{
    if (sent->message.id == MAV_HEARTBEAT)
        sent->message.heartbeat.system_status = MAV_STATE_CRITICAL;
}

static void refuse(MavPacket *sent)
{
    if (sent->message.id == MAV_COMMAND_ACK)
        sent->message.command_ack.result = MAV_RESULT_FAILED;
}

static void land(MavPacket *sent)
{
    if (sent->message.id == MAV_EXTENDED_SYS_STATE)
        sent->message.extended_sys_state.landed_state = MAV_LANDED_STATE_ON_GROUND;
}

static void be_another(MavPacket *sent)
{
    sent->system = 2;
}

START_TEST(a_fault_in_flight_makes_it_let_go)
{
    const struct {
        void (*tamper)(MavPacket *sent);
        Authority authority;
        const char *remark;
    } cases[] = {{lose_position, AUTHORITY_UNFIT, "estimate"},
                 {fail_safe, AUTHORITY_UNFIT, "failsafe"},
                 {refuse, AUTHORITY_UNFIT, "refuses GUIDED_CHANGE_SPEED"},
                 {land, AUTHORITY_PILOT, "take off"},
                 {be_another, AUTHORITY_UNFIT, "systems 1 and 2"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Rig rig = rig_on_course(POSE_ARDUPLANE);
        rig.tamper = cases[i].tamper;
        run(&rig, 0.6);
        assert_authority(&rig, cases[i].authority, cases[i].remark);
        assert_sends_nothing(&rig);
        rig_free(&rig);
    }
}

static void be_slow(MavPacket *sent)
{
    if (sent->message.id == MAV_VFR_HUD)
        sent->message.vfr_hud.airspeed = 11;
}

START_TEST(an_aeroplane_that_is_too_slow_lowers_its_nose)
{
    Rig rig = rig_on_course(POSE_PX4_WING);
    rig.tamper = be_slow;
    run(&rig, 1);
    ck_assert_double_le(rig.poser.aircraft.demands.pitch.value - rig.poser.aircraft.incidence,
                        radians(-10));
    rig_free(&rig);
}

START_TEST(streams_are_asked_for_again_and_a_restart_repeats_the_checks)
{
    Rig rig = rig_on_course(POSE_ARDUCOPTER);
    ARRAY_EACH (Stream, stream, &rig.poser.streams)
        stream->interval = 0.5;
    run(&rig, 3);
    ARRAY_EACH (Stream, stream, &rig.poser.streams)
        ck_assert(stream->id != MAV_GLOBAL_POSITION_INT || stream->interval < TICK);

    rig.poser.uptime = -rig.time;
    run(&rig, TICK);
    ck_assert_str_ne(helm_remark(rig.helm), "");
    run(&rig, READY);
    assert_authority(&rig, AUTHORITY_AGENT, "");
    assert_near(helm_telemetry(rig.helm, BOOTED + rig.time).position, truth(&rig).position, 1.5);
    rig_free(&rig);
}

SUITE("helm faults", it_lets_go_when_the_pilot_takes_over,
      a_course_that_the_pilot_has_left_is_not_taken_up_again,
      it_lets_go_when_either_direction_of_the_link_fails,
      a_wrong_parameter_is_named_with_what_it_should_be, the_wrong_kind_of_vehicle_is_not_flown,
      a_fault_in_flight_makes_it_let_go, an_aeroplane_that_is_too_slow_lowers_its_nose,
      streams_are_asked_for_again_and_a_restart_repeats_the_checks)
