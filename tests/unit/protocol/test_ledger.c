// The ledger and the claims on it, one message at a time.
#include "agent/claim.h"
#include "coordinator/mission/ledger.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

#define DEADLINE 10 // s, of every proposal

// Two vehicles and their ledger.
typedef struct Desk {
    Ledger ledger;
    Claim claims[2];
    MailArray mail;
} Desk;

// Proposes to hover at `x`, having heard nothing. The result borrows from the claim.
static Proposal propose(Desk *desk, int vehicle, double x, bool emergency)
{
    Proposal proposal = {.emergency = emergency, .plan.trajectory = sketch_hover((Vec3){x, 0, 0})};
    return claim_propose(&desk->claims[vehicle], proposal, DEADLINE).proposal;
}

static Verdict submit(Desk *desk, int vehicle, Proposal proposal)
{
    desk->mail.count = 0;
    return ledger_propose(&desk->ledger, vehicle, &proposal, &desk->mail);
}

static void answer(Desk *desk, int vehicle, Verdict verdict, double now)
{
    Confirmation confirmation;
    if (claim_hear(&desk->claims[vehicle], verdict, now, &confirmation))
        ledger_confirm(&desk->ledger, vehicle, confirmation, &desk->mail);
}

// Vehicle 0 hovers at x = 0 and vehicle 1 at x = 100.
static Desk desk_open(void)
{
    Desk desk = {.ledger = ledger_create((Separation){.horizontal = 30}, 2)};
    for (int i = 0; i < 2; i++)
        answer(&desk, i, submit(&desk, i, propose(&desk, i, 100 * i, false)), 0);
    return desk;
}

// Asserts that vehicle 0 flies the plan with this serial and has reserved nothing else.
static void desk_close(Desk *desk, int serial)
{
    ck_assert_int_eq(desk->claims[0].serial, serial);
    ck_assert(!desk->claims[0].pending);
    ck_assert_ptr_nonnull(reservations_find(&desk->ledger.reservations, 0, serial));
    ARRAY_EACH (const Reservation, reservation, &desk->ledger.reservations)
        ck_assert(reservation->vehicle != 0 || reservation->serial == serial);
    claim_free(&desk->claims[0]);
    claim_free(&desk->claims[1]);
    ledger_free(&desk->ledger);
    ARRAY_FREE(&desk->mail);
}

START_TEST(the_old_reservation_stands_until_the_switch_is_confirmed)
{
    Desk desk = desk_open();
    Verdict verdict = submit(&desk, 0, propose(&desk, 0, -100, false));
    ck_assert(!submit(&desk, 1, propose(&desk, 1, 0, false)).accepted);
    ck_assert(!submit(&desk, 1, propose(&desk, 1, -100, false)).accepted);
    answer(&desk, 0, verdict, DEADLINE);
    ck_assert(submit(&desk, 1, propose(&desk, 1, 0, false)).accepted);
    desk_close(&desk, 2);
}
END_TEST

START_TEST(every_change_is_announced_in_order)
{
    Desk desk = desk_open();
    answer(&desk, 0, submit(&desk, 0, propose(&desk, 0, -100, false)), 0);
    const Mail *mail = desk.mail.items;
    ck_assert_int_eq(desk.mail.count, 3);
    ck_assert(mail[0].vehicle == MAIL_TO_ALL && mail[0].message.kind == MESSAGE_RESERVED);
    ck_assert(mail[1].vehicle == 0 && mail[1].message.kind == MESSAGE_VERDICT);
    ck_assert(mail[2].vehicle == MAIL_TO_ALL && mail[2].message.kind == MESSAGE_RELEASED);
    ck_assert(mail[0].message.reserved.version == 3 && mail[2].message.released.version == 4);
    ck_assert_int_eq(mail[2].message.released.serial, 1);
    desk_close(&desk, 2);
}
END_TEST

START_TEST(a_conflict_is_rejected_and_names_the_blocker)
{
    // The second basis is one that the ledger never issued.
    Desk desk = desk_open();
    for (int basis = 1; basis < 200; basis += 100) {
        Proposal proposal = propose(&desk, 0, 65, false);
        proposal.margin = 6;
        proposal.basis = basis;
        Verdict verdict = submit(&desk, 0, proposal);
        ck_assert(!verdict.accepted && verdict.blocker == 1);
        answer(&desk, 0, verdict, 0);
    }
    desk_close(&desk, 1);
}
END_TEST

START_TEST(a_late_acceptance_is_withdrawn)
{
    Desk desk = desk_open();
    Verdict verdict = submit(&desk, 0, propose(&desk, 0, -100, false));
    ck_assert(verdict.accepted);
    answer(&desk, 0, verdict, DEADLINE + 0.1);
    desk_close(&desk, 1);
}
END_TEST

START_TEST(duplicates_change_nothing)
{
    Desk desk = desk_open();
    Proposal proposal = propose(&desk, 0, -100, false);
    Verdict verdict = submit(&desk, 0, proposal);
    for (int i = 0; i < 3; i++) {
        ck_assert(submit(&desk, 0, proposal).accepted);
        answer(&desk, 0, verdict, i * DEADLINE);
        answer(&desk, 0, (Verdict){1, true, -1}, 0);
        ledger_confirm(&desk.ledger, 0, (Confirmation){1, true}, &desk.mail);
        ck_assert_int_eq(desk.ledger.version, 4);
    }
    desk_close(&desk, 2);
}
END_TEST

// A copy of a proposal that is still on its way when the claim has moved on.
static Proposal delayed(Proposal proposal)
{
    Trajectory copy = {0};
    trajectory_assign(&copy, &proposal.plan.trajectory);
    proposal.plan.trajectory = copy;
    return proposal;
}

static void withdraw(Desk *desk)
{
    Confirmation withdrawal;
    ck_assert(!claim_expire(&desk->claims[0], DEADLINE, &withdrawal));
    ck_assert(claim_expire(&desk->claims[0], DEADLINE + 0.1, &withdrawal));
    ledger_confirm(&desk->ledger, 0, withdrawal, &desk->mail);
}

START_TEST(a_withdrawal_may_overtake_its_proposal)
{
    Desk desk = desk_open();
    Proposal proposal = delayed(propose(&desk, 0, -100, false));
    withdraw(&desk);
    ck_assert(!submit(&desk, 0, proposal).accepted);
    plan_free(&proposal.plan);
    desk_close(&desk, 1);
}
END_TEST

START_TEST(an_emergency_is_flown_at_once_and_entered_despite_a_conflict)
{
    Desk desk = desk_open();
    Proposal proposal = propose(&desk, 0, 90, true);
    ck_assert_int_eq(desk.claims[0].serial, 2);
    answer(&desk, 0, submit(&desk, 0, proposal), 2 * DEADLINE);
    desk_close(&desk, 2);
}
END_TEST

START_TEST(an_overtaken_emergency_is_entered_while_it_may_be_flown)
{
    Desk desk = desk_open();
    Proposal emergency = delayed(propose(&desk, 0, 50, true));
    propose(&desk, 0, -100, false);
    withdraw(&desk);
    ck_assert(submit(&desk, 0, emergency).accepted);
    ck_assert(submit(&desk, 0, emergency).accepted);
    ck_assert_int_eq(desk.ledger.reservations.count, 3);

    answer(&desk, 0, submit(&desk, 0, propose(&desk, 0, -100, false)), 0);
    ck_assert(!submit(&desk, 0, emergency).accepted);
    plan_free(&emergency.plan);
    desk_close(&desk, 4);
}
END_TEST

START_TEST(an_eviction_frees_the_airspace_and_ends_the_acceptance)
{
    Desk desk = desk_open();
    Proposal proposal = propose(&desk, 1, 200, false);
    ck_assert(submit(&desk, 1, proposal).accepted);
    ledger_evict(&desk.ledger, 1, &desk.mail);
    ck_assert(!submit(&desk, 1, proposal).accepted);
    ck_assert_int_eq(desk.ledger.reservations.count, 1);
    desk_close(&desk, 1);
}
END_TEST

SUITE("ledger", the_old_reservation_stands_until_the_switch_is_confirmed,
      every_change_is_announced_in_order, a_conflict_is_rejected_and_names_the_blocker,
      a_late_acceptance_is_withdrawn, duplicates_change_nothing,
      a_withdrawal_may_overtake_its_proposal,
      an_emergency_is_flown_at_once_and_entered_despite_a_conflict,
      an_overtaken_emergency_is_entered_while_it_may_be_flown,
      an_eviction_frees_the_airspace_and_ends_the_acceptance)
