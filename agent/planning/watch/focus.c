#include "agent/planning/watch/focus.h"

#include "core/base/angle.h"

#define PATIENCE 30.0     // s of sweeping before the focus sets out
#define ROAM_SPEED 8.0    // m/s, which an aeroplane can keep circling
#define ROAM_REACH 1000.0 // m from the centre, at which it starts again
#define STAGGER 2.4       // rad between one sweep and the next, so that no gap recurs

Focus focus_make(const WatchOrder *order, int vehicle, Station station, double near)
{
    Focus focus = {order->subject, .station = station, .slot = watch_order_slot(order, vehicle),
                   .slots = order->team.count};
    if (order->subject.found) {
        bool held = subject_is_held(&order->subject, order->subject.time);
        focus.sweep_from = held ? INFINITY : order->subject.seen + SUBJECT_HELD;
    } else {
        focus.subject.position = order->task.cue;
        focus.subject.velocity = (Vec3){0};
        focus.sweep_from = near;
    }
    focus.roam_from = greatest(focus.sweep_from, order->task.from) + PATIENCE;
    return focus;
}

// The length of a spiral whose turns are `pitch` apart, out to a radius.
static double spiral_length(double pitch, double radius)
{
    return PI * square(radius) / pitch;
}

// The point so far along it.
static Vec3 spiral_point(Vec3 center, double pitch, double phase, double along)
{
    double radius = sqrt(along * pitch / PI);
    return vec3_add_scaled(center, radius, vec3_from_angles(phase + TAU * radius / pitch, 0));
}

Vec3 focus_point(const Focus *focus, double time)
{
    Vec3 center = subject_at(&focus->subject, time).position;
    if (time <= focus->roam_from)
        return center;
    double pitch = 2 * focus->station.reach;
    double along = fmod(ROAM_SPEED * (time - focus->roam_from), spiral_length(pitch, ROAM_REACH));
    return spiral_point(center, pitch, 0, along);
}

Vec3 focus_gaze(const Focus *focus, double time)
{
    Vec3 center = focus_point(focus, time);
    if (time <= focus->sweep_from)
        return center;

    // Each vehicle sweeps one arm of the spiral, after a look at its centre.
    const Station *station = &focus->station;
    double pitch = station->swath * focus->slots, speed = station->swath / station->dwell;
    double along = speed * (time - focus->sweep_from);
    double phase = TAU * focus->slot / focus->slots;
    double radius = station->swath;
    while (true) {
        radius = least(2 * radius, station->reach);
        double sweep = station->swath + spiral_length(pitch, radius);
        if (along < sweep)
            return spiral_point(center, pitch, phase, greatest(along - station->swath, 0));
        along -= sweep;
        phase += STAGGER;
    }
}
