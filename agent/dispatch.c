#include "agent/dispatch.h"

#include "agent/contact/rejoin.h"
#include "agent/task/progress.h"
#include "agent/task/tasking.h"

// One that is out of turn follows a gap, and comes again with a recap.
static bool on_target(Pilot *pilot, Port *port, TargetNotice *notice, Error *error)
{
    TargetArray *targets = &pilot->briefing.targets;
    if (notice->index > targets->count)
        return pilot->link.awaits_recap || rejoin_greet(pilot, port, error);
    if (notice->index == targets->count) {
        ARRAY_PUSH(targets, notice->target);
        notice->target = (Target){0};
    }
    return true;
}

static void on_incident(Pilot *pilot, const Incident *incident)
{
    pilot->lost |= incident->kind == INCIDENT_LOSE && incident->vehicle == pilot->briefing.index;
}

bool pilot_dispatch(void *state, Port *port, Message *message, Error *error)
{
    // The briefing comes first, and once.
    Pilot *pilot = state;
    if ((message->kind == MESSAGE_BRIEFING) == (pilot->random != NULL))
        return message_unexpected(message, error);
    if (port_is_local(port)) {
        sight_hear(&pilot->sight, pilot->briefing.index, message);
        return true;
    }

    switch (message->kind) {
    case MESSAGE_BRIEFING:
        return pilot_brief(pilot, &message->briefing, error);
    case MESSAGE_ASSIGNMENT:
        return tasking_assign(pilot, port, &message->assignment, error);
    case MESSAGE_WITHDRAWAL:
        progress_withdraw(pilot, message->withdrawal.target);
        return true;
    case MESSAGE_TARGET_NOTICE:
        return on_target(pilot, port, &message->target_notice, error);
    case MESSAGE_INCIDENT:
        on_incident(pilot, &message->incident);
        return true;
    case MESSAGE_VERDICT:
        return pilot_hear(pilot, port, message->verdict, error);
    case MESSAGE_WATCH_ORDER:
        duty_obey(pilot, &message->watch_order, port_time(port));
        return true;
    case MESSAGE_DIRECTIVE:
        return pilot->link.awaits_recap || obedience_hear(pilot, port, message->directive, error);
    case MESSAGE_LAUNCH:
        return rejoin_launch(pilot, port, error);
    case MESSAGE_RECAP:
        return rejoin_recap(pilot, port, &message->recap, error);
    default:
        return picture_hear(&pilot->picture, pilot->briefing.index, pilot->launched, message) ||
               message_unexpected(message, error);
    }
}
