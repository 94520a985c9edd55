#include "agent/stray.h"

#include "agent/planning/evasion/rescue.h"
#include "agent/task/progress.h"

#define RIDE_OUT 2.0       // s for which a small excursion may last
#define SMALL 1.5          // tube radii from the plan, within which an excursion is small
#define WELL_WITHIN 0.5    // tube radii from the plan, within which an excursion is over
#define JOINING_SPEED 2.0  // m/s by which a vehicle that joins its plan may differ from it
#define RESCUE_PERIOD 2.0  // s between emergencies, at the least
#define CLAIM_PERIOD 1.0   // s between the claims of a vehicle that somebody else flies
#define STILL 0.5          // m and m/s within which such a vehicle has no new claim to make
#define GIVE_BACK 10.0     // s out of its agent's hands, after which it gives its targets back
#define GIVE_UP 30.0       // s, after which the mission does not wait for it
#define WARY 90.0          // s after straying for which it keeps a widened margin
#define MOST_WIDENING 40.0 // m
#define CLOCK_GRAIN 0.25   // of the margin: the steps in which it follows the clock's error
#define NEW_WIND 1.0       // m/s between the wind that is met and the planned one, to plan anew

static const char *const CONTROL[] = {
    [AUTHORITY_AGENT] = "its agent flies it again",
    [AUTHORITY_PILOT] = "its pilot flies it",
    [AUTHORITY_UNFIT] = "it is not fit for its agent to fly",
    [AUTHORITY_STALE] = "its autopilot is not heard, so it keeps its last claim",
};

// Sends news that is no part of the task, and so is not kept in the outbox.
static bool tell(Port *port, Report report, Error *error)
{
    report.time = port_time(port);
    report.target = -1;
    return port_send(port, &(Message){MESSAGE_REPORT, .report = report}, error);
}

// Reports straying, and releases the text.
static bool confess(Port *port, char *text, Error *error)
{
    bool sent = tell(port, (Report){REPORT_STRAYED, .text = text}, error);
    free(text);
    return sent;
}

// Claims a rescue as an emergency, in place of any proposal that is pending, and takes it over.
static bool claim(Pilot *pilot, Port *port, Rescue rescue, Error *error)
{
    const Plan *old = &pilot->claim.flying;
    Proposal proposal = {
        .switch_time = port_time(port), .margin = rescue.margin, .emergency = true};
    proposal.plan =
        (Plan){.trajectory = rescue.trajectory,
               .arrival = pilot->progress.arrived ? fmin(old->arrival, port_time(port)) : NAN,
               .finish = rescue.trajectory.hold_time,
               .since = old->since};
    if (!pilot_withdraw(pilot, port, INFINITY, error)) {
        plan_free(&proposal.plan);
        return false;
    }
    return pilot_propose(pilot, port, proposal, PURPOSE_DIVERSION, error);
}

// Claims a way from the true state to a hold, and has recovery find a route from it.
static bool rescue(Pilot *pilot, Port *port, const Telemetry *state, Error *error)
{
    double now = port_time(port);
    Replan replan = pilot_replan(pilot, &pilot->progress.task, now);
    Rescue way = rescue_plan(&replan, state);
    pilot->stray.outside = pilot->stray.disowned = false;
    pilot->stray.inside = now;
    pilot->stray.next_claim = now + RESCUE_PERIOD;
    pilot->guidance.position = state->position;
    pilot->duty.next_plan = now;
    recovery_restart(&pilot->recovery, now);
    error_format(&pilot->recovery.reason, "it had left its plan");
    return claim(pilot, port, way, error) &&
           (way.verified ||
            confess(port, text_copy("no way from where it is keeps every margin"), error));
}

// Sets the margin of the plans to come. A plan that just fits would not fit a margin that crept
// up, so the clock's share moves in steps; the tube is watched with the whole of it.
static void set_margin(Pilot *pilot, const Telemetry *telemetry)
{
    Stray *stray = &pilot->stray;
    Envelope *envelope = &pilot->envelope;
    if (telemetry->time > stray->wary)
        stray->widening = 0;
    double lapse = telemetry->clock_error * (envelope->fastest + vec3_length(envelope->wind));
    double grain = CLOCK_GRAIN * stray->margin;
    envelope->margin = stray->margin + stray->widening + grain * round(lapse / grain);
}

// Learns from straying: plans for the wind that it has met, and if it has strayed before, with room
// for as much again.
static void adapt(Pilot *pilot, const Telemetry *telemetry, double deviation)
{
    Stray *stray = &pilot->stray;
    Conditions met = pilot->briefing.conditions;
    met.forecast = vec3_at(vec3_xy(pilot->guidance.wind), met.forecast.z);
    if (vec3_distance(met.forecast, pilot->envelope.wind) > greatest(met.wind_error, NEW_WIND) &&
        envelope_derive(&pilot->briefing.vehicle.performance, &met, &pilot->envelope, NULL))
        stray->margin = pilot->envelope.margin;
    if (telemetry->time < stray->wary)
        stray->widening = least(greatest(2 * stray->widening, deviation), MOST_WIDENING);
    stray->wary = telemetry->time + WARY;
    set_margin(pilot, telemetry);
}

// How far the vehicle may be from where the others expect it. With no link the bound on its clock
// only grows, and a wider claim would reach nobody, so it is safest on the plan that they know.
static double deviation_of(const Pilot *pilot, const Telemetry *state)
{
    Motion plan = trajectory_motion(&pilot->claim.flying.trajectory, state->time);
    double doubt = link_is_down(&pilot->link) ? 0 : state->clock_error;
    return vec3_distance(state->position, plan.pose.position) + doubt * vec3_length(plan.velocity);
}

// Whether a vehicle that has not been steered by its plan can take it up as it stands.
static bool can_join(const Pilot *pilot, const Telemetry *state)
{
    if (pilot->claim.serial == 0 || pilot->stray.disowned)
        return false;
    Motion plan = trajectory_motion(&pilot->claim.flying.trajectory, state->time);
    return deviation_of(pilot, state) <= WELL_WITHIN * pilot->envelope.margin &&
           vec3_distance(state->velocity, plan.velocity) <= JOINING_SPEED;
}

// Rides out a brief, small excursion from the tube, and gives the plan up for any other.
static bool watch_tube(Pilot *pilot, Port *port, const Telemetry *state, Error *error)
{
    Stray *stray = &pilot->stray;
    double tube = pilot->claim.margin;
    double deviation = deviation_of(pilot, state);
    if (deviation <= tube) {
        stray->inside = state->time;
        stray->outside &= deviation > WELL_WITHIN * tube;
        return true;
    }
    if (!stray->outside &&
        !confess(port,
                 text_format("%.1f m from its plan, beyond its margin of %.1f m", deviation, tube),
                 error))
        return false;
    stray->outside = true;
    bool passing = deviation <= SMALL * tube && state->time < stray->inside + RIDE_OUT;
    if (passing || state->time < stray->next_claim)
        return true;
    adapt(pilot, state, deviation);
    return rescue(pilot, port, state, error);
}

// Keeps claiming the airspace ahead of a vehicle that somebody else flies.
static bool shadow(Pilot *pilot, Port *port, const Telemetry *telemetry, Error *error)
{
    Stray *stray = &pilot->stray;
    if (stray->disowned) {
        Vec3 end = path_end(&pilot->claim.flying.trajectory.path).position;
        bool still = vec3_length(telemetry->velocity) < STILL &&
                     vec3_distance(telemetry->position, end) < STILL;
        if (still || telemetry->time < stray->next_claim)
            return true;
    }
    stray->disowned = true;
    stray->next_claim = telemetry->time + CLAIM_PERIOD - TICK / 2;
    Replan replan = pilot_replan(pilot, &pilot->progress.task, telemetry->time);
    return claim(pilot, port, rescue_forecast(&replan, telemetry), error);
}

// In time, a vehicle that its agent does not fly leaves its work to the others.
static bool abdicate(Pilot *pilot, Port *port, Error *error)
{
    double now = port_time(port), absence = now - pilot->stray.lost;
    if (absence < GIVE_BACK)
        return true;
    char *reason = (char *)CONTROL[pilot->stray.authority];
    const ErrandArray *errands = &pilot->progress.task.errands;
    while (errands->count > 0)
        progress_give_back(pilot, errands->items[0].target, now, text_copy(reason));
    if (absence >= GIVE_UP && !pilot->progress.finished) {
        pilot->progress.finished = true;
        outbox_add(&pilot->outbox, (Report){REPORT_FINISHED, now, .target = -1});
    }

    if (!pilot->offer.open)
        return true;
    pilot->offer.open = false;
    Refusal refusal = {reason, .earliest = NAN, .target = -1, .offer = pilot->offer.number};
    return pilot_withdraw(pilot, port, INFINITY, error) &&
           port_send(port, &(Message){MESSAGE_REFUSAL, .refusal = refusal}, error);
}

// Reports a change in who flies the vehicle. A visit that it breaks into is not claimed.
static bool note_authority(Pilot *pilot, Port *port, Authority authority, Error *error)
{
    Stray *stray = &pilot->stray;
    if (authority == stray->authority)
        return true;
    if (stray->authority == AUTHORITY_AGENT) {
        stray->lost = port_time(port);
        witness_switch(&pilot->witness, &(Plan){0});
    }
    stray->authority = authority;
    return tell(port,
                (Report){REPORT_CONTROL, .text = (char *)CONTROL[authority],
                         .quality = authority == AUTHORITY_AGENT},
                error);
}

// Takes up flying a vehicle that has not been steered by its plan.
static bool take_up(Pilot *pilot, Port *port, const Telemetry *telemetry, bool resumed,
                    Error *error)
{
    pilot->guidance.position = telemetry->position;
    pilot->stray.inside = telemetry->time;
    if (resumed) {
        pilot->progress.finished = false;
        recovery_restart(&pilot->recovery, telemetry->time);
    }
    return can_join(pilot, telemetry) ||
           (confess(port, text_copy("it joins from where it is"), error) &&
            rescue(pilot, port, telemetry, error));
}

bool stray_step(Pilot *pilot, Port *port, const Telemetry *telemetry, Error *error)
{
    Stray *stray = &pilot->stray;
    bool real = pilot->briefing.vehicle.real, planned = pilot->claim.serial > 0;
    bool resumed = stray->authority != AUTHORITY_AGENT;
    if (stray->margin == 0)
        stray->margin = pilot->envelope.margin;
    if (stray->margin > 0)
        set_margin(pilot, telemetry);

    // A real vehicle that is not in the air cannot be flown, whatever its mode.
    Authority authority = telemetry->authority;
    if (real && authority == AUTHORITY_AGENT && !telemetry->aloft)
        authority = AUTHORITY_UNFIT;
    if (!note_authority(pilot, port, authority, error))
        return false;
    stray->adrift = authority != AUTHORITY_AGENT || (!planned && !telemetry->aloft);
    if (authority != AUTHORITY_AGENT)
        return (authority == AUTHORITY_STALE || shadow(pilot, port, telemetry, error)) &&
               abdicate(pilot, port, error);
    if (!telemetry->aloft)
        return true;

    bool joining = real && !stray->joined;
    stray->joined = true;
    if (joining || resumed || !planned)
        return take_up(pilot, port, telemetry, resumed, error);

    // An autopilot has filtered its positions already.
    Telemetry state = *telemetry;
    if (!real)
        state.position = pilot->guidance.position;
    return pilot->briefing.conditions.exact || watch_tube(pilot, port, &state, error);
}
