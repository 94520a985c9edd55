#include "coordinator/inspect/inspect.h"

#include "coordinator/inspect/inspection.h"

#include <string.h>

#define PLAN_TIME_TOLERANCE 0.01 // s that a plan keeps to
#define GAP_RATIO 1.01           // of the spacing; a longer interval means that a row is missing

static bool sample_is_finite(const Sample *sample)
{
    Vec3 position = sample->position;
    Attitude attitude = sample->attitude;
    return isfinite(sample->time + position.x + position.y + position.z + attitude.yaw +
                    attitude.pitch + attitude.roll + sample->speed);
}

// Whether a flight has samples, all finite and in order of time.
static bool flight_is_sound(const Flight *flight)
{
    ARRAY_EACH (const Sample, sample, flight)
        if (!sample_is_finite(sample) ||
            (sample > flight->items && sample->time <= sample[-1].time))
            return false;
    return flight->count > 0;
}

static Polyline polyline_of(const Flight *flight, const Performance *performance, double gust)
{
    double radius = performance->turn_radius;
    double turning = radius > 0 ? square(performance->fastest) / radius : 0;
    double buffeting = INSPECTION_GUST_SIGMAS * gust; // m/s, and as much again in each second
    return (Polyline){
        .samples = flight->items,
        .count = flight_is_sound(flight) ? flight->count : 0,
        .slack = INSPECTION_SLACK,
        .speed = performance->fastest + buffeting,
        .acceleration = hypot(turning, performance->acceleration) + buffeting,
    };
}

bool inspect_is_real(const Inspection *inspection, int vehicle)
{
    return inspection->outcome->flown && inspection->scenario->vehicles.items[vehicle].real;
}

Inspection inspect_weather(const Inspection *inspection, int vehicle)
{
    Inspection own = *inspection;
    if (!inspect_is_real(inspection, vehicle))
        return own;
    Conditions conditions = scenario_vehicle_conditions(inspection->scenario, vehicle, true);
    own.wind = conditions.forecast;
    own.gust = conditions.gust + conditions.wind_error / INSPECTION_OVERSPEED_SIGMAS;
    return own;
}

// Sets the tolerances for the kind of flight. The caller frees `lines`.
static Inspection inspection_begin(const Scenario *scenario, Outcome *outcome)
{
    bool exact = !outcome->flown || scenario->truth.model == MODEL_KINEMATIC;
    Inspection inspection = {
        .scenario = scenario,
        .outcome = outcome,
        .lines = memory_allocate((size_t)outcome->sorties.count, sizeof(Polyline)),
        .exact = exact,
        .time_tolerance = exact ? PLAN_TIME_TOLERANCE : scenario->time_tolerance,
        .wind = outcome->flown ? scenario->truth.wind : scenario->forecast,
        .gust = exact ? 0 : scenario->truth.gust,
    };
    for (int i = 0; i < outcome->sorties.count; i++)
        inspection.lines[i] =
            polyline_of(&outcome->sorties.items[i].flight, &scenario->vehicles.items[i].performance,
                        inspect_weather(&inspection, i).gust);
    return inspection;
}

// Judges whether the samples tell the whole flight.
static void inspect_rows(const Inspection *inspection, int vehicle)
{
    const Polyline *line = &inspection->lines[vehicle];
    const char *id = inspection->scenario->vehicles.items[vehicle].id;
    double start = inspection->scenario->vehicles.items[vehicle].start.time;
    if (inspection->outcome->sorties.items[vehicle].flight.count == 0 &&
        inspect_loss_time(inspection, vehicle) <= start)
        return;
    if (line->count == 0 && inspection->outcome->flown &&
        start >= inspection->scenario->truth.duration)
        outcome_add_violation(inspection->outcome, "end", false, vehicle, NAN,
                              "the simulation ends before %s starts", id);
    else if (line->count == 0)
        outcome_add_violation(inspection->outcome, "rows", true, vehicle, NAN,
                              "the rows of %s are missing, not finite or out of order", id);

    Breach gap = {0};
    double longest = GAP_RATIO * outcome_spacing(inspection->outcome) + INSPECTION_ROUNDING;
    for (int i = 0; i + 1 < line->count; i++) {
        double interval = line->samples[i + 1].time - line->samples[i].time;
        breach_keep(&gap, (Breach){interval - longest, line->samples[i].time, interval});
    }
    if (gap.excess > 0)
        outcome_add_violation(inspection->outcome, "rows", true, vehicle, gap.time,
                              "%s has no row for %.2f s after %.2f s", id, gap.measured, gap.time);
}

static bool is_repeat(const Violation *violation, const Violation *known, int known_count)
{
    for (int i = 0; i < known_count; i++)
        if (known[i].vehicle == violation->vehicle && strcmp(known[i].rule, violation->rule) == 0 &&
            (known[i].target < 0 || known[i].target == violation->target))
            return true;
    return false;
}

// Drops the new violations that say what one of the first `known_count` already does.
static void drop_repeats(Outcome *outcome, int known_count)
{
    Violation *violations = outcome->violations.items;
    int kept = known_count;
    for (int i = known_count; i < outcome->violations.count; i++) {
        if (is_repeat(&violations[i], violations, known_count))
            free(violations[i].message);
        else
            violations[kept++] = violations[i];
    }
    outcome->violations.count = kept;
}

void inspect_outcome(const Scenario *scenario, Outcome *outcome)
{
    if (!outcome_has_flights(outcome))
        return;
    int known_count = outcome->violations.count;
    Inspection inspection = inspection_begin(scenario, outcome);

    inspect_conflicts(&inspection);
    inspect_clearance(&inspection);
    for (int vehicle = 0; vehicle < outcome->sorties.count; vehicle++) {
        inspect_rows(&inspection, vehicle);
        inspect_airspace(&inspection, vehicle);
        Inspection own = inspect_weather(&inspection, vehicle);
        inspect_kinematics(&own, vehicle);
    }
    inspect_endpoints(&inspection);
    inspect_visits(&inspection);

    drop_repeats(outcome, known_count);
    free(inspection.lines);
}

void inspect_confirm_visits(const Scenario *scenario, Outcome *outcome)
{
    Inspection inspection = inspection_begin(scenario, outcome);
    inspection.confirming = true;
    inspect_confirm(&inspection);
    free(inspection.lines);
}
