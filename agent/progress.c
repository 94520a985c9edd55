#include "agent/progress.h"

static bool report(Port *port, ReportKind kind, double time, int target, char *text, Error *error)
{
    Message message = {.kind = MESSAGE_REPORT, .report = {kind, time, target, text}};
    bool sent = port_send(port, &message, error);
    free(text);
    return sent;
}

static void cross_off(Task *task, int target)
{
    int kept = 0;
    for (int i = 0; i < task->errands.count; i++)
        if (task->errands.items[i].target != target)
            task->errands.items[kept++] = task->errands.items[i];
    task->errands.count = kept;
}

void progress_drop_skipped(Progress *progress, const Plan *plan)
{
    ARRAY_EACH (const Skip, skip, &plan->skips)
        cross_off(&progress->task, skip->target);
}

// Why a plan leaves a target out, or NULL if it does not say so.
static const char *skip_reason(const Plan *plan, int target)
{
    ARRAY_EACH (const Skip, skip, &plan->skips)
        if (skip->target == target)
            return skip->reason;
    return NULL;
}

int progress_count_skipped(const Progress *progress, const Plan *plan)
{
    int count = 0;
    ARRAY_EACH (const Errand, errand, &progress->task.errands)
        count += skip_reason(plan, errand->target) != NULL;
    return count;
}

static bool is_due(const Task *task, int target)
{
    ARRAY_EACH (const Errand, due, &task->errands)
        if (due->target == target)
            return true;
    return false;
}

// Gives up the targets of the task that come before one, or all of them for -1.
static bool miss_until(Pilot *pilot, Port *port, int until, Error *error)
{
    Task *task = &pilot->progress.task;
    while (task->errands.count > 0 && task->errands.items[0].target != until) {
        int target = task->errands.items[0].target;
        cross_off(task, target);
        const char *reason = skip_reason(&pilot->claim.flying, target);
        char *text = reason ? text_copy(reason)
                            : text_format("it had to hold: %s", pilot->recovery.reason.message);
        if (!report(port, REPORT_MISSED, port_time(port), target, text, error))
            return false;
    }
    return true;
}

// A visit counts if the plan's point, plus however far the vehicle is from its plan, is in range.
static bool report_visit(Pilot *pilot, Port *port, Visit visit, Error *error)
{
    if (!miss_until(pilot, port, visit.target, error))
        return false;
    cross_off(&pilot->progress.task, visit.target);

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
        if (visit->time <= now && is_due(&progress->task, visit->target) &&
            !report_visit(pilot, port, *visit, error))
            return false;

    if (!progress->arrived && plan->arrival <= now) {
        progress->arrived = true;
        if (!report(port, REPORT_ARRIVED, plan->arrival, -1, NULL, error))
            return false;
    }
    if (!progress->finished && !pilot->recovery.diverted && plan->finish <= now) {
        progress->finished = true;
        if (!miss_until(pilot, port, -1, error) ||
            !report(port, REPORT_FINISHED, plan->finish, -1, NULL, error))
            return false;
    }
    return !aloft || report_straying(pilot, port, error);
}

bool progress_give_up(Pilot *pilot, Port *port, Error *error)
{
    double now = port_time(port);
    pilot->progress.finished = true;
    return miss_until(pilot, port, -1, error) &&
           report(port, REPORT_STUCK, now, -1, text_copy(pilot->recovery.reason.message), error) &&
           report(port, REPORT_FINISHED, now, -1, NULL, error);
}
