#include "core/fleet/watch.h"

#define COURSE_MEMORY 60.0 // s in which an unseen subject's speed fades by a factor of e
#define SWERVE 0.5         // m/s^2, one sigma, of an unseen subject along each level axis

// How far an unseen subject may have left its predicted course, in metres at one sigma.
static double stray(double unseen)
{
    return least(SWERVE * square(unseen), SUBJECT_PACE * unseen) / 2;
}

Subject subject_at(const Subject *subject, double time)
{
    Subject later = *subject;
    later.time = time;
    if (!subject->found || time <= subject->time)
        return later;

    double kept = exp((subject->time - time) / COURSE_MEMORY);
    later.position =
        vec3_add_scaled(subject->position, COURSE_MEMORY * (1 - kept), subject->velocity);
    later.velocity = vec3_scale(subject->velocity, kept);
    double growth =
        square(stray(time - subject->seen)) - square(stray(subject->time - subject->seen));
    later.covariance[0] += growth;
    later.covariance[3] += growth;
    return later;
}

bool subject_is_held(const Subject *subject, double now)
{
    return subject->found && now - subject->seen <= SUBJECT_HELD;
}

int watch_order_slot(const WatchOrder *order, int vehicle)
{
    for (int slot = 0; slot < order->team.count; slot++)
        if (order->team.items[slot].vehicle == vehicle)
            return slot;
    return -1;
}

void watch_tasks_free(WatchTaskArray *tasks)
{
    ARRAY_EACH (WatchTask, task, tasks)
        free(task->id);
    ARRAY_FREE(tasks);
}
