#include "agent/picture.h"

#include "proto/protocol.h"

// Applies the next change to the copy of the ledger, and takes over its trajectory.
static void apply(Picture *picture, int vehicle, bool launched, Change *change)
{
    Reservation *reservation = &change->reservation;
    picture->version = change->version;
    if (change->released) {
        reservations_remove(&picture->reservations, reservation->vehicle, reservation->serial);
    } else if (reservation->vehicle != vehicle) {
        // The ledger has kept it clear of this vehicle's plan, unless it is an evasion.
        ARRAY_PUSH(&picture->reservations, *reservation);
        *reservation = (Reservation){0};
        picture->changed |= launched;
    }
}

// Applies the changes that follow on with no gap, and drops those that the copy has had. The
// version is the basis of proposals, so it must never vouch for a bulletin that was missed.
static void catch_up(Picture *picture, int vehicle, bool launched)
{
    for (int i = picture->early.count - 1; i >= 0; i--) {
        Change *change = &picture->early.items[i];
        if (change->version > picture->version + 1 && KEEPS(STOP_AT_A_GAP))
            continue;
        if (change->version > picture->version)
            apply(picture, vehicle, launched, change);
        trajectory_free(&change->reservation.trajectory);
        ARRAY_REMOVE(&picture->early, i);
        i = picture->early.count;
    }
}

void picture_recap(Picture *picture, int vehicle, Recap *recap)
{
    if (recap->version <= picture->version)
        return;
    if (KEEPS(TAKE_A_RECAP_WHOLE)) {
        reservations_free(&picture->reservations);
        picture->reservations = recap->reservations;
        recap->reservations = (ReservationArray){0};
    }
    picture->version = recap->version;
    picture->changed = true;
    catch_up(picture, vehicle, true);
}

bool picture_hear(Picture *picture, int vehicle, bool launched, Message *message)
{
    picture->news++;
    switch (message->kind) {
    case MESSAGE_RESERVED:
        ARRAY_PUSH(&picture->early, (Change){message->reserved.version,
                                             .reservation = message->reserved.reservation});
        message->reserved.reservation = (Reservation){0};
        catch_up(picture, vehicle, launched);
        return true;
    case MESSAGE_RELEASED:
        ARRAY_PUSH(&picture->early, (Change){message->released.version,
                                             true,
                                             {.vehicle = message->released.vehicle,
                                              .serial = message->released.serial}});
        catch_up(picture, vehicle, launched);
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
    ARRAY_EACH (Change, change, &picture->early)
        trajectory_free(&change->reservation.trajectory);
    ARRAY_FREE(&picture->early);
    ARRAY_FREE(&picture->hazards);
    ARRAY_FREE(&picture->intruders);
}
