#include "coordinator/mission/live/logs.h"

#include "core/base/angle.h"

#define PATIENCE 30.0      // s for which the flight goes on for the sake of missing rows
#define USUAL_LAG 6.0      // s by which rows may be late over a good link
#define MOST_AHEAD 60.0    // s by which a row may seem to come from the future
#define LONGEST_CURVE 10.0 // s; a longer gap is bridged by a straight line
#define SAME_TIME 1e-6     // s

bool logs_add(Mission *mission, int vehicle, const Samples *samples, Error *error)
{
    if (samples->vehicle != vehicle || !mission->scenario->vehicles.items[vehicle].real)
        return FAIL(error, "%s sent a flight that is not its own to report",
                    mission_vehicle_id(mission, vehicle));

    // Whatever is sent, the flight grows no faster than time passes.
    Flight *flight = &mission->outcome->sorties.items[vehicle].flight;
    double latest = mission_time_aboard(mission, vehicle) + MOST_AHEAD;
    ARRAY_EACH (const Sample, sample, &samples->flight) {
        double earliest = flight->count > 0 ? ARRAY_LAST(flight).time + TICK / 2 : 0;
        if (sample->time >= earliest && sample->time <= latest)
            ARRAY_PUSH(flight, *sample);
    }
    return true;
}

static double last_time(const Flight *flight)
{
    return flight->count > 0 ? ARRAY_LAST(flight).time : 0;
}

// The time until which every real vehicle has rows; infinite if there is none.
static double logged_until(const Mission *mission)
{
    double time = INFINITY;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++)
        if (mission->scenario->vehicles.items[vehicle].real && !mission->members[vehicle].lost)
            time = least(time, last_time(&mission->outcome->sorties.items[vehicle].flight));
    return time;
}

double logs_end_time(const Mission *mission, double end)
{
    return logged_until(mission) < end - SAME_TIME ? end + PATIENCE : end;
}

static Vec3 mean_velocity(const Sample *from, const Sample *to)
{
    return from == to
               ? (Vec3){0}
               : vec3_scale(vec3_sub(to->position, from->position), 1 / (to->time - from->time));
}

// The velocity at a sample, from those of its neighbours that no gap parts from it.
static Vec3 velocity_at(const Flight *log, const Sample *sample)
{
    bool before = sample > log->items && sample->time - sample[-1].time < 2 * TICK;
    bool after = sample < &ARRAY_LAST(log) && sample[1].time - sample->time < 2 * TICK;
    return mean_velocity(sample - before, sample + after);
}

// An agent records from when it hears of the launch. Until then its vehicle hovers or loiters, so
// it is taken to have kept the turn that its first bank implies.
static Sample row_before_first(const Sample *first, Vec3 velocity, double time)
{
    double span = time - first->time;
    double rate = first->speed > 0 ? -GRAVITY * tan(first->attitude.roll) / first->speed : 0;
    double half = rate * span / 2, chord = half == 0 ? span : span * sin(half) / half;
    Vec3 shift = {chord * (velocity.x * cos(half) - velocity.y * sin(half)),
                  chord * (velocity.x * sin(half) + velocity.y * cos(half)), span * velocity.z};

    Sample origin = *first;
    origin.time = 0;
    Sample row = sample_on_cubic(&origin, velocity, first, velocity, time);
    row.position = vec3_add(first->position, shift);
    row.attitude.yaw = remainder(first->attitude.yaw + 2 * half, 2 * PI);
    return row;
}

// The row at a time before a sample, and after the one before it.
static Sample row_before(const Flight *log, const Sample *next, double time)
{
    Vec3 arriving = velocity_at(log, next);
    if (next == log->items)
        return row_before_first(next, next->time > LONGEST_CURVE ? (Vec3){0} : arriving, time);
    Vec3 leaving = velocity_at(log, next - 1);
    if (next->time - next[-1].time > LONGEST_CURVE)
        leaving = arriving = mean_velocity(next - 1, next);
    return sample_on_cubic(next - 1, leaving, next, arriving, time);
}

static void resample(Flight *flight, double spacing)
{
    Flight rows = {0};
    ARRAY_EACH (const Sample, next, flight) {
        double time;
        while ((time = rows.count * spacing) <= next->time + SAME_TIME) {
            Sample row = time < next->time - SAME_TIME ? row_before(flight, next, time) : *next;
            row.time = time;
            ARRAY_PUSH(&rows, row);
        }
    }
    ARRAY_FREE(flight);
    *flight = rows;
}

void logs_close(Mission *mission, double end)
{
    Outcome *outcome = mission->outcome;
    double logged = logged_until(mission);

    // A flight that is cut short cannot wait, and ends with the last rows that came in time.
    if (isfinite(logged))
        outcome->duration = end <= outcome->duration
                                ? end
                                : clamp(logged, outcome->duration - USUAL_LAG, outcome->duration);
    for (int vehicle = 0; vehicle < outcome->sorties.count; vehicle++) {
        Flight *flight = &outcome->sorties.items[vehicle].flight;
        bool real = mission->scenario->vehicles.items[vehicle].real;
        if (real)
            resample(flight, outcome_spacing(outcome));
        while (isfinite(logged) && flight->count > 0 &&
               last_time(flight) > outcome->duration + SAME_TIME)
            flight->count--;
        if (real && last_time(flight) < outcome->duration - 2 * TICK)
            outcome_add_event(outcome, last_time(flight), "unrecorded", vehicle,
                              "nothing of its flight has been received from here on");
    }
}
