// The helm flies each posing autopilot over loopback, in simulated time.
#include "agent/autopilot/helm.h"
#include "core/base/angle.h"
#include "proto/mavlink/link.h"
#include "sim/pose/poser.h"
#include "tests/support/stunt.h"
#include "tests/support/suite.h"

#define STEP 0.05            // s, the longest that the helm allows
#define BOOTED 900.0         // s on the helm's clock when the poser's flight begins
#define READY 5.0            // s, by when the checks are done and the pilot has handed over
#define INCIDENCE radians(4) // of a wing: a poser has none, so the rig adds it
#define EACH_KIND for (PoseKind kind = 0; kind < POSE_KINDS; kind++)

typedef struct Rig {
    Poser poser;
    Helm *helm;
    MavLink *link; // the poser's end
    Envelope envelope;
    Reservation course;
    Command command;                 // the agent's
    double time;                     // s of the poser's flight, and of the mission
    bool dead;                       // the helm is no longer stepped
    bool deaf;                       // the poser hears nothing
    void (*tamper)(MavPacket *sent); // changes what the poser says, or is NULL
} Rig;

/// In wind and gusts, 40 km from an origin that is far north and well above the sea.
static PosePlan plan_of(PoseKind kind)
{
    PosePlan plan = pose_plan(kind, (Geodetic){radians(62), radians(9), 640});
    plan.position = (Vec3){40000, -3000, 300};
    plan.wind = (Vec3){2, -1, 0};
    plan.gust = 0.5;
    plan.position_sigma = 0.3;
    plan.attitude_sigma = radians(0.3);

    // Barely the power and the drag that the helm asks for.
    if (kind == POSE_PX4_WING) {
        ARRAY_PUSH(&plan.settings, (Setting){"FW_T_SINK_MIN", 4});
        ARRAY_PUSH(&plan.settings, (Setting){"FW_T_CLMB_MAX", 7});
    }
    return plan;
}

static void deliver(Rig *rig, const MavPacket *packet)
{
    poser_receive(&rig->poser, packet);
    if (packet->message.id == MAV_SET_ATTITUDE_TARGET)
        rig->poser.aircraft.demands.pitch.value -= INCIDENCE;
}

static void run(Rig *rig, double duration)
{
    for (long steps = lround(duration / STEP); steps > 0; steps--) {
        rig->time += STEP;
        poser_advance(&rig->poser, rig->time + STEP / 100);
        MavPacket packet;
        while (poser_send(&rig->poser, &packet)) {
            if (packet.message.id == MAV_ATTITUDE && !rig->envelope.hovers)
                packet.message.attitude.pitch += (float)INCIDENCE;
            if (rig->tamper)
                rig->tamper(&packet);
            mav_link_send(rig->link, &packet);
        }
        if (!rig->dead)
            helm_step(rig->helm, BOOTED + rig->time, rig->course.serial ? BOOTED : NAN,
                      &rig->command);
        while (mav_link_receive(rig->link, &packet))
            if (!rig->deaf)
                deliver(rig, &packet);
    }
}

/// A rig whose scenario gives the vehicle this performance.
static Rig rig_briefed(PosePlan plan, Performance performance)
{
    Rig rig = {.link = mav_link_open(&(MavLinkOptions){.address = "udp:127.0.0.1:0"}, NULL)};
    char *address = text_format("udpout:127.0.0.1:%d", mav_link_port(rig.link));
    rig.helm = helm_open(&(HelmOptions){.link = address}, NULL);
    free(address);

    Conditions conditions = {.forecast = {1.5, -1, 0},
                             .wind_error = 0.5,
                             .gust = plan.gust,
                             .position_sigma = plan.position_sigma,
                             .attitude_sigma = plan.attitude_sigma,
                             .drift = 10};
    HelmOrders orders = {plan.origin, performance, conditions, -INFINITY, INFINITY};
    ck_assert(poser_make(&rig.poser, &plan, NULL) && helm_brief(rig.helm, &orders, NULL));
    ck_assert(envelope_derive(&performance, &conditions, &rig.envelope, NULL));
    pose_plan_free(&plan);
    run(&rig, READY);
    return rig;
}

static Rig rig_make(PosePlan plan)
{
    return rig_briefed(plan, plan.performance);
}

static void rig_free(Rig *rig)
{
    ck_assert_int_eq(rig->poser.counts.trespasses + rig->poser.counts.unmodelled, 0);
    helm_close(rig->helm);
    mav_link_close(rig->link);
    poser_free(&rig->poser);
    trajectory_free(&rig->course.trajectory);
}

static Telemetry truth(const Rig *rig)
{
    return rig->poser.aircraft.truth;
}

static void assert_authority(const Rig *rig, Authority authority, const char *remark)
{
    const char *said = helm_remark(rig->helm);
    ck_assert_msg(helm_telemetry(rig->helm, BOOTED + rig->time).authority == authority &&
                      strstr(said, remark) && !*said == !*remark,
                  "kind %d: '%s'", rig->poser.aircraft.kind, said);
}

/// Gives the helm random figures that begin now, `aside` metres from the vehicle. An aeroplane is
/// put on their start, as its pilot and its agent would have brought it there.
static void launch(Rig *rig, int seed, double aside)
{
    Random *random = random_create((uint64_t)seed, "helm", 0);
    Trajectory figures = stunt_make(&rig->envelope, rig->time, 6, random);
    Aircraft *aircraft = &rig->poser.aircraft;
    Motion start = trajectory_motion(&figures, 0);
    Vec3 shift = vec3_sub(truth(rig).position, start.pose.position);
    shift.x += aside;
    ARRAY_EACH (Segment, segment, &figures.path)
        segment->start.position = vec3_add(segment->start.position, shift);
    start.pose.position = truth(rig).position;
    start.acceleration = (Vec3){0};
    aircraft->airframe = airframe_trim(&aircraft->response, start,
                                       vec3_sub(truth(rig).velocity, truth(rig).air_velocity));

    rig->course = reservation_make(0, 1, rig->envelope.margin, &figures);
    helm_follow(rig->helm, &rig->course);
    trajectory_free(&figures);
    random_destroy(random);
}

static double deviation(const Rig *rig)
{
    Motion plan = trajectory_motion(&rig->course.trajectory, truth(rig).time);
    return vec3_distance(truth(rig).position, plan.pose.position);
}

static Rig rig_on_course(PoseKind kind)
{
    Rig rig = rig_make(plan_of(kind));
    launch(&rig, 1, 0);
    run(&rig, 12);
    ck_assert_double_le(deviation(&rig), rig.envelope.margin);
    return rig;
}

/// For two laps it stays within what its last commands and a circle can take it.
static void assert_loiters(Rig *rig)
{
    Telemetry from = truth(rig);
    double run_on = 4 * vec3_length(from.velocity) + 5;
    for (int second = 0; second < 50; second++) {
        run(rig, 1);
        Vec3 moved = vec3_sub(truth(rig).position, from.position);
        ck_assert_double_le(vec2_length(vec3_xy(moved)), run_on + 4 * rig->envelope.agility.radius);
        ck_assert_double_le(fabs(moved.z), 4 * fabs(from.velocity.z) + 10);
    }
}

static void assert_sends_nothing(Rig *rig)
{
    PoseCounts before = rig->poser.counts;
    run(rig, 1);
    ck_assert_int_eq(rig->poser.counts.obeyed + rig->poser.counts.ignored,
                     before.obeyed + before.ignored);
}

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
    ck_assert_double_le(rig.poser.aircraft.demands.pitch.value, radians(-10));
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

SUITE("helm", each_kind_keeps_to_its_tube_and_its_time, a_multirotor_faces_where_its_agent_asks,
      it_loiters_before_the_launch_and_beside_a_course_that_is_elsewhere,
      it_loiters_when_its_course_is_taken_away, a_dead_agent_leaves_it_loitering_where_it_was,
      it_lets_go_when_the_pilot_takes_over, it_lets_go_when_either_direction_of_the_link_fails,
      a_wrong_parameter_is_named_with_what_it_should_be, the_wrong_kind_of_vehicle_is_not_flown,
      a_fault_in_flight_makes_it_let_go, an_aeroplane_that_is_too_slow_lowers_its_nose,
      streams_are_asked_for_again_and_a_restart_repeats_the_checks)
