#include "agent/autopilot/helm.h"

#include "agent/autopilot/autopilot.h"
#include "core/base/angle.h"

#include <string.h>

#define QUESTION_TICKS 5   // between questions about parameters, once all are known
#define FIRST_QUESTIONS 3  // in a tick, until then; ArduPilot's queue for them is short
#define REACH_MARGINS 2.0  // from a course, within which the helm takes it up
#define REACH_TIME 0.5     // s of flight, added to that for the age of what it was planned from
#define KEEP 2.0           // reaches from a course, at which the helm gives it up
#define ASKEW radians(60)  // from a course's direction, beyond which an aeroplane is not on it
#define EARLY (0.1 * TICK) // s by which a tick may come early, so that jitter skips none

typedef enum Job {
    JOB_NONE,
    JOB_STAND_BY,
    JOB_HOLD,
    JOB_FLY
} Job;

struct Helm {
    Controls controls;          // which the autopilot's row works with
    const Autopilot *autopilot; // NULL until it is briefed and has heard one that it knows
    bool briefed;               // it has its orders
    Guidance fresh;             // what each stint starts from
    Trajectory course;          // empty if there is none
    double margin;              // m, of the course
    Authority authority;        // as of the last step
    Error remark;               // why that is not the agent's
    Job job;                    // on the last tick
    bool flown;                 // the job before it was to fly
    double due;                 // s, the time of the next tick
    unsigned ticks;             // so far
};

Helm *helm_open(const HelmOptions *options, Error *error)
{
    MavLinkOptions wanted = {options->link, options->signing_key, options->system};
    MavLink *link = mav_link_open(&wanted, error);
    if (!link)
        return NULL;
    Helm *helm = memory_allocate(1, sizeof *helm);
    helm->controls.contact = contact_make(link, options->system);
    helm->controls.reckoning = reckoning_make((Geodetic){0});
    helm->authority = AUTHORITY_STALE;
    helm->due = -INFINITY;
    error_format(&helm->remark, "no autopilot has been heard");
    return helm;
}

/// Changes job. The angle of an aeroplane's nose to its path is the one thing that carries over.
static void take_up(Helm *helm, Job job)
{
    if (job == helm->job)
        return;
    Stint *stint = &helm->controls.stint;
    *stint = (Stint){.guidance = helm->fresh, .incidence = stint->incidence};
    helm->flown = helm->job == JOB_FLY;
    helm->job = job;
}

void helm_close(Helm *helm)
{
    if (!helm)
        return;
    if (helm->job == JOB_FLY) {
        take_up(helm, JOB_HOLD);
        helm->autopilot->hold(&helm->controls, true);
    }
    mav_link_close(helm->controls.contact.link);
    trajectory_free(&helm->course);
    free(helm);
}

int helm_descriptor(const Helm *helm)
{
    return mav_link_descriptor(helm->controls.contact.link);
}

/// Lets go, and starts again from the autopilot's next heartbeat.
static void forget_autopilot(Helm *helm)
{
    helm->autopilot = NULL;
    helm->job = JOB_NONE;
}

bool helm_brief(Helm *helm, const HelmOrders *orders, Error *error)
{
    Controls *controls = &helm->controls;
    if (!envelope_derive(&orders->performance, &orders->conditions, &controls->envelope, error))
        return false;
    Airspace band = {.floor = orders->floor, .ceiling = orders->ceiling};
    helm->fresh = guidance_make(&orders->performance, &controls->envelope, &band);
    controls->limits = helm->fresh.response.limits;
    controls->reckoning = reckoning_make(orders->origin);
    helm->briefed = true;
    trajectory_free(&helm->course);
    forget_autopilot(helm);
    return true;
}

void helm_follow(Helm *helm, const Reservation *course)
{
    trajectory_assign(&helm->course, &course->trajectory);
    helm->margin = course->margin;
}

/// Starts on the checks and the streams of an autopilot that is new, or has restarted.
static void recognise(Helm *helm)
{
    Controls *controls = &helm->controls;
    const Autopilot *autopilot = autopilot_of(&controls->contact.heartbeat);
    if (autopilot == helm->autopilot)
        return;
    forget_autopilot(helm);
    helm->autopilot = autopilot;
    if (!autopilot)
        return;
    controls->checklist = autopilot->checklist(&controls->limits, &controls->envelope);
    contact_subscribe(&controls->contact, autopilot->estimator, !autopilot->hovers);
}

static void hear_all(Helm *helm, double now)
{
    Controls *controls = &helm->controls;
    for (MavMessage message; contact_receive(&controls->contact, now, &message);) {
        if (!helm->briefed)
            continue;
        if (message.id == MAV_HEARTBEAT)
            recognise(helm);
        if (message.id == MAV_PARAM_VALUE)
            checklist_hear(&controls->checklist, &message.param_value);
        if (!reckoning_hear(&controls->reckoning, &message, now))
            forget_autopilot(helm);
    }
}

static bool is_aloft(const Contact *contact)
{
    return contact->heartbeat.base_mode & MAV_MODE_FLAG_ARMED &&
           contact->landed_state > MAV_LANDED_STATE_ON_GROUND;
}

static bool is_handed_over(const Helm *helm)
{
    const MavHeartbeat *heartbeat = &helm->controls.contact.heartbeat;
    return (heartbeat->custom_mode & helm->autopilot->mode_mask) == helm->autopilot->mode_bits;
}

/// Whether it is briefed, and there is no doubt which autopilot is meant or what it can fly.
static bool is_matched(const Helm *helm, Error *error)
{
    const Contact *contact = &helm->controls.contact;
    const Autopilot *autopilot = autopilot_of(&contact->heartbeat);
    if (contact->rival)
        return FAIL(error, "systems %d and %d are both on the link: say which one to fly",
                    contact->system, contact->rival);
    if (!autopilot)
        return FAIL(error,
                    "autopilot %d on a vehicle of type %d is not ArduPilot or PX4 on an "
                    "aeroplane or a multirotor",
                    contact->heartbeat.autopilot, contact->heartbeat.type);
    if (!helm->briefed)
        return FAIL(error, "the mission has not come");
    return autopilot->hovers == helm->controls.envelope.hovers ||
           FAIL(error, "the autopilot is %s, but the scenario has %s", autopilot->name,
                autopilot->hovers ? "an aeroplane" : "a multirotor");
}

static bool is_fresh(const Helm *helm, double now, Error *error)
{
    if (!helm->autopilot)
        return FAIL(error, "the autopilot's first heartbeat is awaited");
    const MavId needed[] = {MAV_GLOBAL_POSITION_INT, MAV_ATTITUDE, MAV_VFR_HUD};
    int count = helm->autopilot->hovers ? 2 : 3; // a multirotor has no airspeed
    for (int i = 0; i < count; i++)
        if (reckoning_age(&helm->controls.reckoning, needed[i], now) > RECKONING_STALE)
            return FAIL(error, "the autopilot's %s is stale", mav_layout_of(needed[i])->name);
    return contact_alive(&helm->controls.contact, now, error);
}

static bool is_flying(const Contact *contact, Error *error)
{
    return (is_aloft(contact) && contact->landed_state == MAV_LANDED_STATE_IN_AIR) ||
           FAIL(error, "the pilot has yet to take off, or is landing");
}

/// Who flies the vehicle now, and why.
static Authority judge(const Helm *helm, double now, Error *why)
{
    const Controls *controls = &helm->controls;
    if (!controls->contact.found) {
        error_format(why, "no autopilot has been heard");
        return AUTHORITY_STALE;
    }
    if (!is_matched(helm, why))
        return AUTHORITY_UNFIT;
    if (!is_fresh(helm, now, why))
        return AUTHORITY_STALE;
    if (!checklist_passed(&controls->checklist, why) || !contact_healthy(&controls->contact, why))
        return AUTHORITY_UNFIT;
    if (!is_flying(&controls->contact, why))
        return AUTHORITY_PILOT;
    if (!is_handed_over(helm)) {
        error_format(why, "the pilot has not selected %s", helm->autopilot->mode);
        return AUTHORITY_PILOT;
    }
    why->message[0] = '\0';
    return contact_obedient(&controls->contact, why) ? AUTHORITY_AGENT : AUTHORITY_UNFIT;
}

/// Whether the course has begun, has not ended, and is where the vehicle is.
static bool is_on_course(const Helm *helm)
{
    const Controls *controls = &helm->controls;
    const Telemetry *state = &controls->state;
    if (helm->course.knots.count == 0 || isnan(state->time) ||
        state->time < trajectory_start_time(&helm->course) - EARLY ||
        state->time > trajectory_exit_time(&helm->course))
        return false;

    Motion plan = trajectory_motion(&helm->course, state->time);
    double reach = REACH_MARGINS * helm->margin + REACH_TIME * controls->limits.cruise;
    return vec3_distance(plan.pose.position, state->position) <=
               (helm->job == JOB_FLY ? KEEP : 1) * reach &&
           (helm->autopilot->hovers || vec3_angle_between(plan.velocity, state->velocity) < ASKEW);
}

static Job choose_job(const Helm *helm)
{
    if (helm->authority == AUTHORITY_AGENT)
        return is_on_course(helm) ? JOB_FLY : JOB_HOLD;
    bool ready = helm->authority == AUTHORITY_PILOT && is_flying(&helm->controls.contact, NULL);
    return ready && helm->autopilot->stand_by ? JOB_STAND_BY : JOB_NONE;
}

/// The answers also show that the autopilot still hears us.
static void ask_parameters(Helm *helm)
{
    Controls *controls = &helm->controls;
    int count = checklist_complete(&controls->checklist) ? helm->ticks % QUESTION_TICKS == 0
                                                         : FIRST_QUESTIONS;
    for (int i = 0; i < count; i++) {
        MavParamRequestRead request = {.param_index = -1,
                                       .target_system = controls->contact.system,
                                       .target_component = MAV_COMPONENT_AUTOPILOT};
        const char *name = checklist_next(&controls->checklist);
        memcpy(request.param_id, name, strnlen(name, sizeof request.param_id));
        contact_send(&controls->contact,
                     (MavMessage){MAV_PARAM_REQUEST_READ, .param_request_read = request});
    }
}

static void tick(Helm *helm, double now, double epoch, const Command *command)
{
    Controls *controls = &helm->controls;
    controls->state = helm_telemetry(helm, now);
    controls->state.time = now - epoch;
    take_up(helm, choose_job(helm));
    if (helm->job == JOB_FLY)
        helm->autopilot->fly(controls, &helm->course, command);
    else if (helm->job == JOB_HOLD)
        helm->autopilot->hold(controls, helm->flown);
    else if (helm->job == JOB_STAND_BY)
        helm->autopilot->stand_by(controls);
    controls->stint.ticks++;

    contact_review(&controls->contact, now);
    ask_parameters(helm);
    helm->ticks++;
}

void helm_step(Helm *helm, double now, double epoch, const Command *command)
{
    Contact *contact = &helm->controls.contact;
    hear_all(helm, now);
    contact_greet(contact, now);
    if (helm->autopilot && !is_handed_over(helm)) {
        contact_forgive(contact);

        // A course that the pilot has left is soon no longer reserved.
        if (helm->job == JOB_FLY)
            trajectory_free(&helm->course);
    }
    helm->authority = judge(helm, now, &helm->remark);
    if (helm->authority != AUTHORITY_AGENT && helm->job != JOB_STAND_BY)
        take_up(helm, JOB_NONE);

    // Guidance expects one command a tick. Ticks that were missed are not made up.
    if (!helm->autopilot || contact->rival || now < helm->due - EARLY)
        return;
    helm->due = (now < helm->due + TICK ? helm->due : now) + TICK;
    tick(helm, now, epoch, command);
}

Telemetry helm_telemetry(const Helm *helm, double at)
{
    const Controls *controls = &helm->controls;
    Telemetry state = reckoning_state(&controls->reckoning, at);
    state.authority = helm->authority;
    state.aloft = is_aloft(&controls->contact) && controls->reckoning.placed;

    // An aeroplane meets the air nose first. A multirotor measures no airflow.
    double rise = state.velocity.z;
    double level = sqrt(greatest(square(controls->reckoning.airspeed) - square(rise), 0));
    state.air_velocity =
        controls->envelope.hovers
            ? vec3_sub(state.velocity, controls->envelope.wind)
            : vec3_at(vec2_scale(vec2_from_angle(state.attitude.yaw), level), rise);
    return state;
}

const char *helm_remark(const Helm *helm)
{
    return helm->remark.message;
}
