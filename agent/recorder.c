#include "agent/recorder.h"

#include "core/base/angle.h"

#define SHORT_REACH 4    // ticks to each side, in the short average
#define BATCH 5          // rows in a message, at the least
#define LONGEST_GAP 10.0 // s without telemetry, after which it starts afresh
#define EVEN_GAP 2.0     // s over which two velocities tell a displacement as well as two positions
#define SAME_TICK 1e-6   // ticks

// The trace of a tick. Before the first, the flight is its own mirror image, at the same velocity.
static Trace trace_at(const Recorder *recorder, long tick)
{
    long size = COUNT_OF(recorder->ring);
    if (tick >= recorder->first)
        return recorder->ring[tick % size];
    Trace trace = recorder->ring[(2 * recorder->first - tick) % size];
    Vec3 shift = vec3_sub(recorder->ring[recorder->first % size].reckoned, trace.reckoned);
    trace.reckoned = vec3_add_scaled(trace.reckoned, 2, shift);
    trace.sample.position = vec3_add_scaled(trace.sample.position, 2, shift);
    return trace;
}

// A weight of Hann's window. They add up to one.
static double weight(int offset, int reach)
{
    return abs(offset) > reach ? 0 : square(cos(PI / 2 * offset / (reach + 1))) / (reach + 1);
}

static Sample smooth(const Recorder *recorder, long tick)
{
    Sample row = trace_at(recorder, tick).sample;
    row.position = (Vec3){0};
    for (int offset = -RECORDER_REACH; offset <= RECORDER_REACH; offset++) {
        Trace trace = trace_at(recorder, tick + offset);
        row.position = vec3_add_scaled(row.position, weight(offset, SHORT_REACH), trace.reckoned);
        row.position = vec3_add_scaled(row.position, weight(offset, RECORDER_REACH),
                                       vec3_sub(trace.sample.position, trace.reckoned));
    }
    return row;
}

// Carries the reckoning on to a new report. The longer the wait, the more the positions count.
static Vec3 reckon(const Recorder *recorder, const Telemetry *telemetry)
{
    const Trace *latest = &recorder->latest;
    double span = telemetry->time - latest->sample.time;
    Vec3 flown = vec3_scale(vec3_add(recorder->velocity, telemetry->velocity), span / 2);
    Vec3 moved = vec3_sub(telemetry->position, latest->sample.position);
    return vec3_add(latest->reckoned, vec3_lerp(flown, moved, 1 / (1 + pow(EVEN_GAP / span, 4))));
}

// Traces every tick up to a new report.
static void trace_until(Recorder *recorder, const Trace *to, Vec3 velocity)
{
    const Trace *from = &recorder->latest;
    Sample early = {from->sample.time, .position = from->reckoned};
    Sample late = {to->sample.time, .position = to->reckoned};
    for (; (double)recorder->next <= late.time * TICKS_PER_SECOND + SAME_TICK; recorder->next++) {
        double time = (double)recorder->next / TICKS_PER_SECOND;
        recorder->ring[recorder->next % COUNT_OF(recorder->ring)] =
            (Trace){sample_on_cubic(&from->sample, recorder->velocity, &to->sample, velocity, time),
                    sample_on_cubic(&early, recorder->velocity, &late, velocity, time).position};
        if (recorder->next - RECORDER_REACH >= recorder->first)
            ARRAY_PUSH(&recorder->unsent, smooth(recorder, recorder->next - RECORDER_REACH));
    }
}

void recorder_take(Recorder *recorder, const Telemetry *telemetry)
{
    double span = telemetry->time - recorder->latest.sample.time;
    if (telemetry->authority == AUTHORITY_STALE || telemetry->time < 0 ||
        (recorder->started ? span <= 0 : !telemetry->aloft))
        return;

    Trace trace = {{telemetry->time, telemetry->position, telemetry->attitude,
                    vec3_length(telemetry->air_velocity), telemetry->authority},
                   telemetry->position};
    if (recorder->started && span <= LONGEST_GAP) {
        trace.reckoned = reckon(recorder, telemetry);
        trace_until(recorder, &trace, telemetry->velocity);
    } else {
        recorder->first = recorder->next =
            lround(ceil(telemetry->time * TICKS_PER_SECOND - SAME_TICK));
    }
    recorder->started = true;
    recorder->latest = trace;
    recorder->velocity = telemetry->velocity;
}

bool recorder_step(Recorder *recorder, Port *port, const Telemetry *telemetry, Error *error)
{
    recorder_take(recorder, telemetry);
    if (recorder->unsent.count < BATCH)
        return true;
    Samples samples = {port_options(port)->address.vehicle, recorder->unsent};
    recorder->unsent.count = 0;
    return port_send(port, &(Message){.kind = MESSAGE_SAMPLES, .samples = samples}, error);
}

void recorder_free(Recorder *recorder)
{
    ARRAY_FREE(&recorder->unsent);
}
