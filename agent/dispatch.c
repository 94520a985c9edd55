#include "agent/dispatch.h"

#include "agent/progress.h"
#include "agent/tasking.h"

static void note_reserved(Pilot *pilot, Reserved *reserved)
{
    Picture *picture = &pilot->picture;
    picture->version = reserved->version;
    if (reserved->reservation.vehicle == pilot->briefing.index)
        return;

    // The ledger has kept it clear of this vehicle's plan, unless it is an evasion.
    ARRAY_PUSH(&picture->reservations, reserved->reservation);
    reserved->reservation = (Reservation){0};
    picture->changed |= pilot->launched;
}

static void note_released(Picture *picture, Released released)
{
    picture->version = released.version;
    reservations_remove(&picture->reservations, released.vehicle, released.serial);
}

static void note_hazard(Picture *picture, Hazard hazard)
{
    picture->changed = true;
    ARRAY_EACH (Hazard, known, &picture->hazards) {
        if (known->id == hazard.id) {
            *known = hazard;
            return;
        }
    }
    ARRAY_PUSH(&picture->hazards, hazard);
}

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
    case MESSAGE_RESERVED:
        note_reserved(pilot, &message->reserved);
        return true;
    case MESSAGE_RELEASED:
        note_released(&pilot->picture, message->released);
        return true;
    case MESSAGE_HAZARD_NOTICE:
        note_hazard(&pilot->picture, message->hazard_notice.hazard);
        return true;
    case MESSAGE_LAUNCH:
        pilot->launched = true;
        return true;
    default:
        return message_unexpected(message, error);
    }
}
