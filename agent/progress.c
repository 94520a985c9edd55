#include "agent/progress.h"

static bool report(Port *port, ReportKind kind, double time, int target, char *text, Error *error)
{
    Message message = {.kind = MESSAGE_REPORT, .report = {kind, time, target, text}};
    bool sent = port_send(port, &message, error);
    free(text);
    return sent;
}

// Removes a target from the task. Returns false if it was not there.
static bool cross_off(Task *task, int target)
{
    int kept = 0;
    for (int i = 0; i < task->targets.count; i++)
        if (task->targets.items[i] != target)
            task->targets.items[kept++] = task->targets.items[i];
    bool found = kept < task->targets.count;
    task->targets.count = kept;
    return found;
}

void progress_drop_skipped(Progress *progress, const Plan *plan)
{
    ARRAY_EACH (const Skip, skip, &plan->skips)
        cross_off(&progress->task, skip->target);
}

// A visit counts if the plan's point, plus however far the vehicle is from its plan, is in range.
static bool report_visit(const Pilot *pilot, Port *port, Visit visit, Error *error)
{
    const Target *target = &pilot->briefing.targets.items[visit.target];
    Vec3 planned = trajectory_motion(&pilot->claim.flying.trajectory, visit.time).pose.position;
    double astray = pilot->briefing.conditions.exact ? 0 : pilot->guidance.deviation;
    double distance = vec2_distance(vec3_xy(planned), vec3_xy(target->position)) + astray;
    if (distance <= target->radius + 1e-3)
        return report(port, REPORT_VISITED, visit.time, visit.target, NULL, error);
    return report(port, REPORT_MISSED, visit.time, visit.target,
                  text_format("it was passed up to %.1f m off", distance), error);
}

static bool report_straying(Pilot *pilot, Port *port, Error *error)
{
    double deviation = pilot->guidance.deviation;
    bool before = pilot->progress.strayed;
    pilot->progress.strayed = !pilot->briefing.conditions.exact &&
                              deviation > (before ? 0.5 : 1) * pilot->envelope.margin;
    if (before || !pilot->progress.strayed)
        return true;
    return report(port, REPORT_STRAYED, port_time(port), -1,
                  text_format("%.1f m from its plan, beyond its margin of %.1f m", deviation,
                              pilot->envelope.margin),
                  error);
}

bool progress_report(Pilot *pilot, Port *port, bool aloft, Error *error)
{
    Progress *progress = &pilot->progress;
    const Plan *plan = &pilot->claim.flying;
    double now = port_time(port);
    ARRAY_EACH (const Visit, visit, &plan->visits)
        if (visit->time <= now && cross_off(&progress->task, visit->target) &&
            !report_visit(pilot, port, *visit, error))
            return false;

    if (!progress->arrived && plan->arrival <= now) {
        progress->arrived = true;
        if (!report(port, REPORT_ARRIVED, plan->arrival, -1, NULL, error))
            return false;
    }
    if (!progress->finished && !pilot->recovery.diverted && plan->finish <= now) {
        progress->finished = true;
        if (!report(port, REPORT_FINISHED, plan->finish, -1, NULL, error))
            return false;
    }
    return !aloft || report_straying(pilot, port, error);
}

bool progress_give_up(Pilot *pilot, Port *port, Error *error)
{
    double now = port_time(port);
    const char *reason = pilot->recovery.reason.message;
    ARRAY_EACH (const int, target, &pilot->progress.task.targets)
        if (!report(port, REPORT_MISSED, now, *target,
                    text_format("its vehicle had to hold: %s", reason), error))
            return false;
    pilot->progress.task.targets.count = 0;
    pilot->progress.finished = true;
    return report(port, REPORT_STUCK, now, -1, text_copy(reason), error) &&
           report(port, REPORT_FINISHED, now, -1, NULL, error);
}
