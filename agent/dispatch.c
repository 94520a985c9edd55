#include "agent/dispatch.h"

#include "agent/progress.h"
#include "agent/tasking.h"

bool pilot_dispatch(void *state, Port *port, Message *message, Error *error)
{
    // The briefing comes first, and once.
    Pilot *pilot = state;
    if ((message->kind == MESSAGE_BRIEFING) == (pilot->random != NULL))
        return message_unexpected(message, error);

    switch (message->kind) {
    case MESSAGE_BRIEFING:
        return pilot_brief(pilot, &message->briefing, error);
    case MESSAGE_ASSIGNMENT:
        return tasking_assign(pilot, port, &message->assignment, error);
    case MESSAGE_WITHDRAWAL:
        progress_withdraw(pilot, message->withdrawal.target);
        return true;
    case MESSAGE_TARGET_NOTICE:
        ARRAY_PUSH(&pilot->briefing.targets, message->target_notice.target);
        message->target_notice.target = (Target){0};
        return true;
    case MESSAGE_INCIDENT:
        pilot->lost |= message->incident.vehicle == pilot->briefing.index;
        return true;
    case MESSAGE_VERDICT:
        return pilot_hear(pilot, port, message->verdict, error);
    case MESSAGE_WATCH_ORDER:
        duty_obey(pilot, &message->watch_order, port_time(port));
        return true;
    case MESSAGE_LAUNCH:
        pilot->launched = true;
        return true;
    default:
        return picture_hear(&pilot->picture, pilot->briefing.index, pilot->launched, message) ||
               message_unexpected(message, error);
    }
}
