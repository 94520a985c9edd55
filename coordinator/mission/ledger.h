// The ledger: the one record of who has reserved which airspace.
//
// A pure state machine: a message goes in, and messages come out. A proposal is accepted if it is
// clear of everything reserved since the version that its agent planned against. A vehicle's older
// reservations stand until it confirms that it has switched, so it is covered whichever it flies.
#pragma once

#include "proto/message.h"

#define MAIL_TO_ALL (-1)

/// A message to send. It borrows from the ledger until the ledger next changes.
typedef struct Mail {
    int vehicle; // whose agent it is for, or MAIL_TO_ALL for a bulletin
    Message message;
} Mail;

typedef ARRAY(Mail) MailArray;

/// What the ledger remembers of one vehicle, to make sense of messages that come late or twice.
typedef struct Standing {
    Verdict latest; // on the highest serial that it has proposed or withdrawn
    int switched;   // the highest serial that it has confirmed a switch to
} Standing;

typedef struct Ledger {
    Separation rule;
    int version; // counts the changes
    ReservationArray reservations;
    IntArray versions;   // at which each of those was entered
    Standing *standings; // one for each vehicle
} Ledger;

/// An empty ledger.
Ledger ledger_create(Separation rule, int vehicle_count);

/// Releases what a ledger owns.
void ledger_free(Ledger *ledger);

/// Judges a proposal and appends the mail that follows from it. An emergency is entered whatever it
/// conflicts with, and the others give way. Returns the verdict. The proposer must have heard every
/// bulletin up to its basis, with no gap.
Verdict ledger_propose(Ledger *ledger, int vehicle, const Proposal *proposal, MailArray *mail);

/// Takes a confirmation, and releases what the vehicle can no longer be flying.
void ledger_confirm(Ledger *ledger, int vehicle, Confirmation confirmation, MailArray *mail);

/// Takes a greeting, which may be old: the plan that the vehicle flies, and the highest serial that
/// it has used. That plan is entered if it is not, and the vehicle's others up to then are
/// released.
void ledger_rejoin(Ledger *ledger, int vehicle, const Flown *flown, int proposed, MailArray *mail);

/// Releases everything that a vehicle has reserved. Only for one that is not yet flying, or is
/// lost.
void ledger_evict(Ledger *ledger, int vehicle, MailArray *mail);
