// The rig of the helm's tests: a helm and a posing autopilot on loopback, in simulated time.
#pragma once

#include "agent/autopilot/helm.h"
#include "core/base/angle.h"
#include "proto/mavlink/link.h"
#include "sim/pose/poser.h"
#include "tests/support/stunt.h"
#include "tests/support/suite.h"

#define STEP 0.05    // s, the longest that the helm allows
#define BOOTED 900.0 // s on the helm's clock when the poser's flight begins
#define READY 5.0    // s, by when the checks are done and the pilot has handed over
#define EACH_KIND for (PoseKind kind = 0; kind < POSE_KINDS; kind++)

typedef struct Rig {
    Poser poser;
    Helm *helm;
    HelmOrders orders;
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
static inline PosePlan plan_of(PoseKind kind)
{
    PosePlan plan = pose_plan(kind, (Geodetic){radians(62), radians(9), 640});
    plan.position = (Vec3){40000, -3000, 300};
    plan.wind = (Vec3){2, -1, 0};
    plan.gust = 0.5;
    plan.incidence = radians(4);
    plan.position_sigma = 0.3;
    plan.attitude_sigma = radians(0.3);

    // Barely the power and the drag that the helm asks for.
    if (kind == POSE_PX4_WING) {
        ARRAY_PUSH(&plan.settings, (Setting){"FW_T_SINK_MIN", 4});
        ARRAY_PUSH(&plan.settings, (Setting){"FW_T_CLMB_MAX", 7});
    }
    return plan;
}

static inline void run(Rig *rig, double duration)
{
    for (long steps = lround(duration / STEP); steps > 0; steps--) {
        rig->time += STEP;
        poser_advance(&rig->poser, rig->time + STEP / 100);
        MavPacket packet;
        while (poser_send(&rig->poser, &packet)) {
            if (rig->tamper)
                rig->tamper(&packet);
            mav_link_send(rig->link, &packet);
        }
        if (!rig->dead)
            helm_step(rig->helm, BOOTED + rig->time, rig->course.serial ? BOOTED : NAN,
                      &rig->command);
        while (mav_link_receive(rig->link, &packet))
            if (!rig->deaf)
                poser_receive(&rig->poser, &packet);
    }
}

/// A rig whose scenario gives the vehicle this performance.
static inline Rig rig_briefed(PosePlan plan, Performance performance)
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
    rig.orders = (HelmOrders){plan.origin, performance, conditions, -INFINITY, INFINITY};
    ck_assert(poser_make(&rig.poser, &plan, NULL) && helm_brief(rig.helm, &rig.orders, NULL));
    ck_assert(envelope_derive(&performance, &conditions, &rig.envelope, NULL));
    pose_plan_free(&plan);
    run(&rig, READY);
    return rig;
}

static inline Rig rig_make(PosePlan plan)
{
    return rig_briefed(plan, plan.performance);
}

static inline void rig_free(Rig *rig)
{
    ck_assert_int_eq(rig->poser.counts.trespasses + rig->poser.counts.unmodelled, 0);
    helm_close(rig->helm);
    mav_link_close(rig->link);
    poser_free(&rig->poser);
    trajectory_free(&rig->course.trajectory);
}

static inline Telemetry truth(const Rig *rig)
{
    return rig->poser.aircraft.truth;
}

static inline void assert_authority(const Rig *rig, Authority authority, const char *remark)
{
    const char *said = helm_remark(rig->helm);
    ck_assert_msg(helm_telemetry(rig->helm, BOOTED + rig->time).authority == authority &&
                      strstr(said, remark) && !*said == !*remark,
                  "kind %d: '%s'", rig->poser.aircraft.kind, said);
}

/// Gives the helm random figures that begin now, `aside` metres from the vehicle. An aeroplane is
/// put on their start, as its pilot and its agent would have brought it there.
static inline void launch(Rig *rig, int seed, double aside)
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

static inline double deviation(const Rig *rig)
{
    Motion plan = trajectory_motion(&rig->course.trajectory, truth(rig).time);
    return vec3_distance(truth(rig).position, plan.pose.position);
}

static inline Rig rig_on_course(PoseKind kind)
{
    Rig rig = rig_make(plan_of(kind));
    launch(&rig, 1, 0);
    run(&rig, 12);
    ck_assert_double_le(deviation(&rig), rig.envelope.margin);
    return rig;
}

/// For two laps it stays within what its last commands and a circle can take it.
static inline void assert_loiters(Rig *rig)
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

static inline void assert_sends_nothing(Rig *rig)
{
    PoseCounts before = rig->poser.counts;
    run(rig, 1);
    ck_assert_int_eq(rig->poser.counts.obeyed + rig->poser.counts.ignored,
                     before.obeyed + before.ignored);
}
