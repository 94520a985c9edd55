#include "coordinator/mission/watch/vigil.h"

#include <string.h>

#define SAME_TIME 1e-6 // s
#define STALER 0.5     // s by which an estimate's last sighting may lag, and still be preferred
#define FORMING 20.0   // s that two vehicles have to close up, once both are there and on task

static long first_row(const WatchTask *task, double step)
{
    return lround(ceil((task->from - SAME_TIME) / step));
}

Vigil vigil_make(const Mission *mission, int watch)
{
    const WatchTask *task = &mission->scenario->watches.items[watch];
    return (Vigil){.order = {.task = *task, .subject = {.watch = watch}},
                   .row = first_row(task, mission->outcome->step)};
}

Vec3 vigil_place(const Vigil *vigil, const Mission *mission)
{
    const Subject *subject = &vigil->order.subject;
    return subject->found ? subject_at(subject, mission->time).position : vigil->order.task.cue;
}

// Adds the rows that come before a time, from the estimate in hand.
static void record_rows(Vigil *vigil, Outcome *outcome, double time)
{
    double last = least(time, vigil->order.task.until + SAME_TIME);
    for (; (double)vigil->row * outcome->step < last; vigil->row++) {
        Subject subject = subject_at(&vigil->order.subject, (double)vigil->row * outcome->step);
        if (!subject.found)
            continue;
        TrackPoint point = {subject.time, subject.watch, subject.position, subject.velocity,
                            .kind = TRACK_SUBJECT};
        memcpy(point.covariance, subject.covariance, sizeof point.covariance);
        ARRAY_PUSH(&outcome->tracks, point);
        vigil->rows_held += subject_is_held(&subject, subject.time);
    }
}

void vigil_hear(Vigil *vigil, Mission *mission, int vehicle, const Subject *subject)
{
    Subject *known = &vigil->order.subject;
    int slot = watch_order_slot(&vigil->order, vehicle);
    if (slot < 0 || !subject->found || (known->found && subject->time < known->time))
        return;
    double lead = subject->seen - known->seen;
    if (known->found && lead < (slot <= vigil->source ? -STALER : STALER))
        return;
    record_rows(vigil, mission->outcome, subject->time - SAME_TIME);
    *known = *subject;
    vigil->source = slot;
}

void vigil_record(Vigil *vigil, Mission *mission)
{
    const WatchOrder *order = &vigil->order;
    record_rows(vigil, mission->outcome, mission->time + SAME_TIME);
    if (vigil->held == subject_is_held(&order->subject, mission->time))
        return;
    vigil->held = !vigil->held;
    vigil->changed = true;
    outcome_add_event(mission->outcome, mission->time,
                      vigil->held ? "subject_found" : "subject_lost", -1, "%s %s [%.0f, %.0f]",
                      order->task.id, vigil->held ? "is seen at" : "is out of sight near",
                      order->subject.position.x, order->subject.position.y);
}

void vigil_complain(const Vigil *vigil, Mission *mission, char *text)
{
    WatchLog *log = &mission->outcome->watches.items[vigil->order.subject.watch];
    if (log->trouble)
        free(text);
    else
        log->trouble = text;
}

// The greatest distance between the vehicles of two stints while both were there; NAN if never.
static double spread_of(const Outcome *outcome, const Stint *first, const Stint *second,
                        double from)
{
    if (isnan(first->arrived) || isnan(second->arrived))
        return NAN;
    double since = greatest(greatest(first->arrived, second->arrived), from) + FORMING;
    double until = least(first->left, second->left);
    const Flight *other = &outcome->sorties.items[second->vehicle].flight;
    double spread = NAN;
    int index = 0;
    ARRAY_EACH (const Sample, sample, &outcome->sorties.items[first->vehicle].flight) {
        while (index < other->count && other->items[index].time < sample->time - SAME_TIME)
            index++;
        if (index < other->count && sample->time >= since && sample->time <= until)
            spread = fmax(spread, vec3_distance(sample->position, other->items[index].position));
    }
    return spread;
}

void vigil_judge(const Vigil *vigil, Mission *mission)
{
    Outcome *outcome = mission->outcome;
    const WatchTask *task = &vigil->order.task;
    WatchLog *log = &outcome->watches.items[vigil->order.subject.watch];
    double rows = floor((task->until + SAME_TIME) / outcome->step) -
                  (double)first_row(task, outcome->step) + 1;
    log->tracked = (double)vigil->rows_held / greatest(rows, 1);
    for (int a = 0; a < log->stints.count; a++)
        for (int b = 0; b < a; b++)
            log->spread = fmax(log->spread, spread_of(outcome, &log->stints.items[a],
                                                      &log->stints.items[b], task->from));

    if (outcome->duration < task->until - SAME_TIME)
        vigil_complain(vigil, mission, text_copy("the flight ended first"));
    if (!vigil->order.subject.found)
        vigil_complain(vigil, mission, text_copy("nothing was found near the cue"));
    else if (!vigil->held)
        vigil_complain(vigil, mission,
                       text_format("it was last seen at %.1f s", vigil->order.subject.seen));
    if (log->spread > task->comm_range)
        vigil_complain(vigil, mission,
                       text_format("its vehicles were up to %.0f m apart, beyond the comm_range",
                                   log->spread));
    if (task->required && !vigil->order.subject.found)
        outcome_add_violation(outcome, "required", false, -1, NAN,
                              "tracking %s is required, but %s", task->id, log->trouble);
}
