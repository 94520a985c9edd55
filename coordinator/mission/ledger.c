#include "coordinator/mission/ledger.h"

#include "core/verify/separation.h"
#include "proto/protocol.h"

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
    bool unissued = proposal->basis > ledger->version && KEEPS(DISTRUST_A_FUTURE_BASIS);
    int known = unissued ? 0 : proposal->basis;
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
    bool exempt = proposal->emergency && KEEPS(ENTER_EMERGENCIES);
    int blocker =
        !exempt && KEEPS(CHECK_WHAT_IS_NEWER) ? find_blocker(ledger, &wanted, proposal) : -1;
    if (blocker >= 0) {
        trajectory_free(&wanted.trajectory);
        return (Verdict){proposal->serial, false, blocker};
    }

    ARRAY_PUSH(&ledger->reservations, wanted);
    ARRAY_PUSH(&ledger->versions, ++ledger->version);
    ARRAY_PUSH(mail, (Mail){MAIL_TO_ALL,
                            {.kind = MESSAGE_RESERVED, .reserved = {ledger->version, wanted}}});
    if (!KEEPS(KEEP_THE_OLD))
        release(ledger, vehicle, 0, proposal->serial - 1, mail);
    return (Verdict){proposal->serial, true, -1};
}

// One that comes twice gets the same answer. One that has been overtaken is refused, unless it is
// an emergency that the vehicle may still be flying.
static Verdict consider(Ledger *ledger, int vehicle, const Proposal *proposal, MailArray *mail)
{
    Standing *standing = &ledger->standings[vehicle];
    int serial = proposal->serial;
    if (serial > standing->latest.serial || !KEEPS(JUDGE_ONCE))
        standing->latest = judge(ledger, vehicle, proposal, mail);
    if (serial == standing->latest.serial)
        return standing->latest;

    if (proposal->emergency && reservations_find(&ledger->reservations, vehicle, serial))
        return (Verdict){serial, true, -1};
    bool past = serial <= standing->switched && KEEPS(DROP_PAST_EMERGENCIES);
    if (proposal->emergency && !past && KEEPS(ENTER_LATE_EMERGENCIES))
        return judge(ledger, vehicle, proposal, mail);
    return (Verdict){serial, false, -1};
}

Verdict ledger_propose(Ledger *ledger, int vehicle, const Proposal *proposal, MailArray *mail)
{
    Verdict verdict = consider(ledger, vehicle, proposal, mail);
    ARRAY_PUSH(mail, (Mail){vehicle, {.kind = MESSAGE_VERDICT, .verdict = verdict}});
    return verdict;
}

// Takes back the proposals from `first` to `last`. One that is still on its way is then not
// entered.
static void withdraw(Ledger *ledger, int vehicle, int first, int last, MailArray *mail)
{
    Standing *standing = &ledger->standings[vehicle];
    release(ledger, vehicle, first, last, mail);
    if (last >= standing->latest.serial && KEEPS(REMEMBER_WITHDRAWALS))
        standing->latest = (Verdict){last, false, -1};
}

void ledger_confirm(Ledger *ledger, int vehicle, Confirmation confirmation, MailArray *mail)
{
    int serial = confirmation.serial;
    if (!confirmation.switched) {
        withdraw(ledger, vehicle, serial, serial, mail);
        return;
    }
    if (!KEEPS(RELEASE_ONLY_OLDER))
        release(ledger, vehicle, serial + 1, INT_MAX, mail);
    if (reservations_find(&ledger->reservations, vehicle, serial)) {
        release(ledger, vehicle, 0, serial - 1, mail);
        ledger->standings[vehicle].switched = serial;
    }
}

void ledger_rejoin(Ledger *ledger, int vehicle, const Flown *flown, int proposed, MailArray *mail)
{
    // A plan that is flown and not entered is an emergency whose proposal was lost.
    Proposal emergency = {flown->serial, .margin = flown->margin, .emergency = true,
                          .plan = flown->plan};
    if (KEEPS(ENTER_WHAT_IS_FLOWN))
        consider(ledger, vehicle, &emergency, mail);
    ledger_confirm(ledger, vehicle, (Confirmation){flown->serial, true}, mail);

    // The greeting may be old, so it says nothing of any later serial than it names.
    if (proposed > flown->serial && KEEPS(RELEASE_WHAT_IS_DISOWNED))
        withdraw(ledger, vehicle, flown->serial + 1, proposed, mail);
    if (!KEEPS(SPARE_LATER_PROPOSALS))
        release(ledger, vehicle, proposed + 1, INT_MAX, mail);
}

void ledger_evict(Ledger *ledger, int vehicle, MailArray *mail)
{
    release(ledger, vehicle, 0, INT_MAX, mail);
    ledger->standings[vehicle].latest.accepted = false;
}
