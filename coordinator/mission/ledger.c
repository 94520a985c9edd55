#include "coordinator/mission/ledger.h"

#include "core/verify/separation.h"

#include <limits.h>

Ledger ledger_create(Separation rule, int vehicle_count)
{
    return (Ledger){.rule = rule,
                    .standings = memory_allocate((size_t)vehicle_count, sizeof(Standing))};
}

void ledger_free(Ledger *ledger)
{
    reservations_free(&ledger->reservations);
    ARRAY_FREE(&ledger->versions);
    free(ledger->standings);
    *ledger = (Ledger){0};
}

// Releases a vehicle's reservations with serials from `first` to `last`.
static void release(Ledger *ledger, int vehicle, int first, int last, MailArray *mail)
{
    for (int i = ledger->reservations.count - 1; i >= 0; i--) {
        Reservation *reservation = &ledger->reservations.items[i];
        if (reservation->vehicle != vehicle || reservation->serial < first ||
            reservation->serial > last)
            continue;
        Released released = {++ledger->version, vehicle, reservation->serial};
        ARRAY_PUSH(mail, (Mail){MAIL_TO_ALL, {.kind = MESSAGE_RELEASED, .released = released}});
        trajectory_free(&reservation->trajectory);
        ARRAY_REMOVE(&ledger->reservations, i);
        ARRAY_REMOVE(&ledger->versions, i);
    }
}

// The vehicle whose reservation, unknown to the proposer, is in the way; or -1.
static int find_blocker(const Ledger *ledger, const Reservation *wanted, const Proposal *proposal)
{
    // A basis that this ledger never issued vouches for nothing.
    int known = proposal->basis <= ledger->version ? proposal->basis : 0;
    for (int i = 0; i < ledger->reservations.count; i++) {
        const Reservation *other = &ledger->reservations.items[i];
        if (ledger->versions.items[i] > known && other->vehicle != wanted->vehicle &&
            reservations_conflict(wanted, other, ledger->rule, proposal->switch_time) < INFINITY)
            return other->vehicle;
    }
    return -1;
}

static Verdict judge(Ledger *ledger, int vehicle, const Proposal *proposal, MailArray *mail)
{
    Reservation wanted =
        reservation_make(vehicle, proposal->serial, proposal->margin, &proposal->plan.trajectory);
    int blocker = proposal->emergency ? -1 : find_blocker(ledger, &wanted, proposal);
    if (blocker >= 0) {
        trajectory_free(&wanted.trajectory);
        return (Verdict){proposal->serial, false, blocker};
    }

    ARRAY_PUSH(&ledger->reservations, wanted);
    ARRAY_PUSH(&ledger->versions, ++ledger->version);
    ARRAY_PUSH(mail, (Mail){MAIL_TO_ALL,
                            {.kind = MESSAGE_RESERVED, .reserved = {ledger->version, wanted}}});
    return (Verdict){proposal->serial, true, -1};
}

Verdict ledger_propose(Ledger *ledger, int vehicle, const Proposal *proposal, MailArray *mail)
{
    // One that comes twice gets the same answer. One that has been overtaken is refused, unless it
    // is an emergency that the vehicle may still be flying.
    Standing *standing = &ledger->standings[vehicle];
    int serial = proposal->serial;
    Verdict verdict = {serial, false, -1};
    if (serial > standing->latest.serial)
        standing->latest = judge(ledger, vehicle, proposal, mail);
    if (serial == standing->latest.serial)
        verdict = standing->latest;
    else if (proposal->emergency && reservations_find(&ledger->reservations, vehicle, serial))
        verdict.accepted = true;
    else if (proposal->emergency && serial > standing->switched)
        verdict = judge(ledger, vehicle, proposal, mail);
    ARRAY_PUSH(mail, (Mail){vehicle, {.kind = MESSAGE_VERDICT, .verdict = verdict}});
    return verdict;
}

void ledger_confirm(Ledger *ledger, int vehicle, Confirmation confirmation, MailArray *mail)
{
    Standing *standing = &ledger->standings[vehicle];
    int serial = confirmation.serial;
    if (confirmation.switched && reservations_find(&ledger->reservations, vehicle, serial)) {
        release(ledger, vehicle, 0, serial - 1, mail);
        standing->switched = serial;
    }
    if (confirmation.switched)
        return;

    // A withdrawal may overtake its proposal, which must then not be entered.
    release(ledger, vehicle, serial, serial, mail);
    if (serial >= standing->latest.serial)
        standing->latest = (Verdict){serial, false, -1};
}

void ledger_evict(Ledger *ledger, int vehicle, MailArray *mail)
{
    release(ledger, vehicle, 0, INT_MAX, mail);
    ledger->standings[vehicle].latest.accepted = false;
}
