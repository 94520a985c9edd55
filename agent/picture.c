#include "agent/picture.h"

static void note_reserved(Picture *picture, int vehicle, bool launched, Reserved *reserved)
{
    picture->version = reserved->version;
    if (reserved->reservation.vehicle == vehicle)
        return;

    // The ledger has kept it clear of this vehicle's plan, unless it is an evasion.
    ARRAY_PUSH(&picture->reservations, reserved->reservation);
    reserved->reservation = (Reservation){0};
    picture->changed |= launched;
}

static void note_released(Picture *picture, Released released)
{
    picture->version = released.version;
    reservations_remove(&picture->reservations, released.vehicle, released.serial);
}

bool picture_hear(Picture *picture, int vehicle, bool launched, Message *message)
{
    switch (message->kind) {
    case MESSAGE_RESERVED:
        note_reserved(picture, vehicle, launched, &message->reserved);
        return true;
    case MESSAGE_RELEASED:
        note_released(picture, message->released);
        return true;
    case MESSAGE_HAZARD_NOTICE:
        hazard_note(&picture->hazards, &message->hazard_notice.hazard);
        picture->changed = true;
        return true;
    case MESSAGE_INTRUDERS:
        ARRAY_EACH (const Intruder, news, &message->intruders)
            picture->changed |= intruder_note(&picture->intruders, news);
        return true;
    default:
        return false;
    }
}

void picture_free(Picture *picture)
{
    reservations_free(&picture->reservations);
    ARRAY_FREE(&picture->hazards);
    ARRAY_FREE(&picture->intruders);
}
