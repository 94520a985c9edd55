// The roster: who holds each target, and what has become of those that nobody holds.
//
// A target is on the tasks of as many vehicles as it needs views, or on none. It is taken off every
// task before it is put on another, so two vehicles work on one view only while one of them
// has yet to hear of that.
#pragma once

#include "coordinator/assign/assigner.h"
#include "coordinator/mission/ledger.h"

struct Mission;

typedef enum Fate {
    FATE_UNASSIGNED, // the first assignment left it out, and said why
    FATE_HELD,       // it is on a task, or on one that has been offered
    FATE_LOOSE,      // it awaits a vehicle
    FATE_SHELVED,    // no vehicle takes it, as things are
    FATE_ABANDONED,  // it is not offered again
    FATE_DONE,
} Fate;

/// What is known of one target.
typedef struct Record {
    Fate fate;
    char *reason;    // why it was last given back, or else first refused; or NULL
    char *diagnosis; // why the assigner last had no place for it; or NULL
    double time;     // s, when its fate last changed
    int keeper;      // index of the vehicle that did so, or -1
    int releases;    // how often it has been given back
    int refusals;    // how often it has been refused since
} Record;

typedef struct Roster {
    ARRAY(Record) records; // one for each target that is known
    VisitArray visits;     // made, including views whose partners have yet to report
    ARRAY(Bar) bars;       // a vehicle that has refused a target is not offered it again
    IntArray displaced;    // the targets that gave way to the offers that are open
    MailArray mail;        // withdrawals that are yet to be sent
} Roster;

/// Gives each member its task from the first assignment.
void roster_open(struct Mission *mission);

/// Enters the next target of the scenario as loose.
void roster_add(struct Mission *mission);

/// Takes a target off every task, forgets any view that has been made of it, and gives it a fate.
void roster_withdraw(struct Mission *mission, int target, Fate fate);

/// Takes back a target that a vehicle holds and cannot keep, with a reason that follows "but".
void roster_release(struct Mission *mission, int vehicle, int target, const char *reason);

/// Takes back a target that needs one view, without telling the vehicle that holds it.
void roster_lapse(struct Mission *mission, int vehicle, int target, const char *reason);

/// Gives a vehicle back an errand that has lapsed or, if another has taken it, tells it so.
void roster_restore(struct Mission *mission, int vehicle, const Errand *errand);

/// Takes back a target that a vehicle has been offered, and bars the vehicle from it.
void roster_refuse(struct Mission *mission, int vehicle, int target, const char *reason);

/// Sets aside a target for which the assigner has no place, for the reason that it gives.
void roster_shelve(struct Mission *mission, int target, const char *reason);

/// Lets the vehicle that gave up each shelved target try again: that vehicle, or any for -1.
void roster_revive(struct Mission *mission, int vehicle);

/// Makes every shelved target loose, for a vehicle that has come free.
void roster_reopen(struct Mission *mission);

/// Records a visit. If the vehicle no longer holds the target, the visit counts only if it is the
/// first and does all that the target needs. Returns true if the target is now done.
bool roster_visit(struct Mission *mission, Visit visit);

/// Puts the visits in the outcome, and one skip for each other target that has none. `unfinished`
/// is the reason for those that are still held.
void roster_close(struct Mission *mission, const char *unfinished);

/// Releases what a roster owns.
void roster_free(Roster *roster);
