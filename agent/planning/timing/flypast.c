#include "agent/planning/timing/flypast.h"

#include "agent/planning/timing/deconflict.h"
#include "agent/planning/timing/pace.h"

#define DELAYS 40         // that are tried
#define FIRST_DELAY 1.0   // s
#define DELAY_GROWTH 1.15 // from one step to the next, so that the last is half an hour on

bool flypast_is_clear(const Space *space, const Pass *pass, Error *error)
{
    Segment segment = pass_segment(pass);
    Breach breach = pass->length > 0 ? clearance_of_path(space, &(Path){&segment, 1, 1}, 0)
                                     : clearance_of_point(space, pass->entry.position);
    return breach.barrier == BARRIER_NONE ||
           FAIL(error, "its pass is too close to %s", breach_name(breach));
}

void flypast_make(const Pass *pass, const Envelope *envelope, Departure from,
                  Trajectory *trajectory)
{
    trajectory->path.count = 0;
    if (pass->length > 0) {
        path_append(&trajectory->path, pass_segment(pass));
        pace_path(trajectory, envelope,
                  (Pace){.time = from.time, .speed = from.speed, .airspeed = pass->airspeed});
    } else {
        path_append(&trajectory->path, (Segment){.start = from.pose});
        trajectory->knots.count = 0;
        trajectory->ending = ENDING_EXIT;
        ARRAY_PUSH(&trajectory->knots, (Knot){from.time, 0, from.speed});
    }

    Knot last = ARRAY_LAST(&trajectory->knots);
    if (envelope->hovers && from.time + pass->duration > last.time)
        ARRAY_PUSH(&trajectory->knots, (Knot){from.time + pass->duration, last.distance, 0});
}

bool flypast_opening(const Leg *leg, const Pass *pass, Departure from, double latest, double *time,
                     Setback *setback)
{
    Trajectory flight = {0};
    bool open = false;
    double step = FIRST_DELAY;
    for (int i = 0; i < DELAYS; i++) {
        *time = from.time;
        flypast_make(pass, &leg->envelope, from, &flight);
        Conflict conflict = verifier_conflict(&leg->surroundings, &flight, from.time);
        open = conflict.count == 0;
        if (!open && i == 0)
            deconflict_setback(conflict, setback);
        if (open || from.time >= latest)
            break;

        // An obstacle that is going to go may be waited out, however long that takes.
        bool goes = isfinite(conflict.until) && i >= DELAYS / 2;
        from.time = least(greatest(from.time, goes ? conflict.until : 0) + step, latest);
        step *= DELAY_GROWTH;
    }
    trajectory_free(&flight);
    return open;
}
