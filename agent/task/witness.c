#include "agent/task/witness.h"

#include "core/fleet/errands.h"

#define SAME_TIME 1e-6   // s
#define INSTANT 1e-3     // s over which a plan's spin is measured
#define SIGMAS 4         // of attitude, that are forgiven: a dwell has many fixes
#define LEAST_SLACK 0.02 // m that is forgiven for carrying a fix on to the visit's time
#define LEAST_ANGLE 5e-3 // rad, likewise
#define LEAST_SPIN 0.02  // rad/s, likewise
#define LONGEST_GAP 2.0  // s over which a fix is carried back to a moment that had none

void witness_observe(Witness *witness, const Telemetry *telemetry, Vec3 position)
{
    if (!telemetry->aloft)
        return;
    Vec3 spin = witness->has_fix ? sensing_spin(witness->vantage.attitude, telemetry->attitude,
                                                telemetry->time - witness->time)
                                 : (Vec3){0};
    witness->has_fix = true;
    witness->time = telemetry->time;
    witness->vantage = (Vantage){position, telemetry->velocity, telemetry->attitude, spin};
}

// The state of a vehicle that flies its plan exactly.
static Vantage vantage_of_plan(const Briefing *briefing, const Plan *plan, double time)
{
    Vec3 wind = briefing->conditions.forecast;
    bool hovers = performance_hovers(&briefing->vehicle.performance);
    Sample sample = sample_of_trajectory(&plan->trajectory, time, wind, hovers);
    Sample next = sample_of_trajectory(&plan->trajectory, time + INSTANT, wind, hovers);
    return (Vantage){sample.position, trajectory_motion(&plan->trajectory, time).velocity,
                     sample.attitude, sensing_spin(sample.attitude, next.attitude, INSTANT)};
}

// Judges a moment that is near the latest fix.
static Glimpse glimpse_at(const Witness *witness, const Briefing *briefing, const Plan *plan,
                          const Target *target, double time)
{
    Watch watch = {.target = target,
                   .cameras = &briefing->vehicle.cameras,
                   .world = &briefing->world,
                   .room = {-LEAST_SLACK, -LEAST_ANGLE, -LEAST_SPIN}};
    if (briefing->conditions.exact)
        return sensing_glimpse(&watch, ANY_CAMERA, vantage_of_plan(briefing, plan, time));

    Vantage vantage = witness->vantage;
    double since = time - witness->time;
    double angle = SIGMAS * briefing->conditions.attitude_sigma;
    vantage.position = vec3_add_scaled(vantage.position, since, vantage.velocity);
    watch.room.position -= briefing->conditions.position_sigma;
    watch.room.attitude -= angle + fabs(since) * vec3_length(vantage.spin);
    watch.room.spin -= 2 * angle / TICK;
    return sensing_glimpse(&watch, ANY_CAMERA, vantage);
}

static bool is_attempted(const Witness *witness, int target)
{
    ARRAY_EACH (const Attempt, attempt, &witness->attempts)
        if (attempt->visit.target == target)
            return true;
    return false;
}

// The earliest moment that is yet to be judged, and can be.
static double horizon(const Witness *witness, double now)
{
    return greatest(least(witness->judged, now - TICK), now - LONGEST_GAP) - INSTANT;
}

// Begins the visits that have come due since the last turn. A first turn takes up those under way.
static void begin(Witness *witness, const TargetArray *targets, const Task *task, const Plan *plan,
                  double now)
{
    ARRAY_EACH (const Visit, visit, &plan->visits) {
        if (visit->time > now + SAME_TIME ||
            (witness->has_judged && visit->time < horizon(witness, now)) ||
            !errands_find(&task->errands, visit->target) || is_attempted(witness, visit->target))
            continue;
        ARRAY_PUSH(&witness->attempts, (Attempt){*visit, visit_end(visit, targets)});
        if (!targets->items[visit->target].strip.present)
            ARRAY_LAST(&witness->attempts).visit.quality = 1;
    }
}

// Judges what this tick holds of an attempt. Returns its fault as a new string, or NULL. A strip
// has only to be flown.
static char *follow(const Witness *witness, const Briefing *briefing, const Plan *plan, double now,
                    Attempt *attempt)
{
    Visit *visit = &attempt->visit;
    const Target *target = &briefing->targets.items[visit->target];
    if (attempt->until < horizon(witness, now))
        return text_format("its agent was not running at %.1f s", attempt->until);
    if (target->strip.present)
        return NULL;

    double moments[] = {visit->time, least(now, attempt->until - INSTANT)};
    for (int i = 0; i < COUNT_OF(moments); i++) {
        if (moments[i] < visit->time || moments[i] < horizon(witness, now))
            continue;
        Glimpse glimpse = glimpse_at(witness, briefing, plan, target, moments[i]);
        visit->quality = least(visit->quality, glimpse.quality);
        if (glimpse.flaw == FLAW_NONE)
            continue;
        char *flaw = sensing_describe(glimpse);
        char *fault = text_format("at %.1f s %s", moments[i], flaw);
        free(flaw);
        return fault;
    }
    return NULL;
}

void witness_judge(Witness *witness, const Briefing *briefing, const Task *task, const Plan *plan,
                   double now, FindingArray *findings)
{
    if (!witness->has_fix && !briefing->conditions.exact)
        return;
    begin(witness, &briefing->targets, task, plan, now);

    int kept = 0;
    ARRAY_EACH (Attempt, attempt, &witness->attempts) {
        if (!errands_find(&task->errands, attempt->visit.target))
            continue;
        char *fault = follow(witness, briefing, plan, now, attempt);
        if (fault || attempt->until <= now + SAME_TIME)
            ARRAY_PUSH(findings, (Finding){attempt->visit, fault});
        else
            witness->attempts.items[kept++] = *attempt;
    }
    witness->attempts.count = kept;
    witness->has_judged = true;
    witness->judged = now;
}

void witness_switch(Witness *witness, const Plan *plan)
{
    int kept = 0;
    ARRAY_EACH (const Attempt, attempt, &witness->attempts) {
        const Visit *visit = visits_find(&plan->visits, attempt->visit.target);
        if (visit && visit->time == attempt->visit.time)
            witness->attempts.items[kept++] = *attempt;
    }
    witness->attempts.count = kept;
}

void witness_free(Witness *witness)
{
    ARRAY_FREE(&witness->attempts);
    *witness = (Witness){0};
}
