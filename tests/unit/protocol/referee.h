// The referee: it sees what no party to the ledger protocol can, and says which promise is broken.
#pragma once

#include "miniature.h"

#define FLEET 3
#define MOST_SERIALS 63 // of one vehicle, so that a set of them fits in a word

/// The promises, as bits.
typedef enum Breach {
    OVERLAP = 1,    // two vehicles fly through one cell at once, and no emergency accounts for it
    UNRESERVED = 2, // a vehicle flies a plan that the ledger should hold, and does not
    JUMP = 4,       // a vehicle has switched to a plan that is not where the vehicle is
    LEFTOVER = 8,   // the ledger holds a plan twice, or one that it knows will never be flown
    CLASH = 16,     // the ledger has accepted a plan that crosses one that it holds, flown or not
} Breach;

/// The truth about one proposal.
typedef struct Deed {
    int parent; // the serial that was being flown
    int slot;   // from which it parts from that
    bool emergency;
    bool told;   // the coordinator has committed a turn with its proposal, or a greeting naming it
    int entered; // the version at which the ledger first held it; INT_MAX until then
} Deed;

/// The truth about one vehicle.
typedef struct Dossier {
    Course course;                // that it flies, whether its agent lives or not
    int serial;                   // of that
    uint64_t flown;               // the serials that it has ever flown
    uint64_t finished;            // those of which the ledger knows that they will not be flown
    Deed deeds[MOST_SERIALS + 1]; // by serial
} Dossier;

typedef struct Referee {
    Dossier dossiers[FLEET];
    unsigned breaches; // so far
    bool excused;      // there has been an overlap that an emergency accounts for
} Referee;

static inline uint64_t serials_below(int serial)
{
    return (UINT64_C(1) << serial) - 1;
}

// The deed that chose a vehicle's cell in a slot, as first entered: by itself, or within a plan
// that keeps to it.
static inline Deed referee_origin(const Dossier *dossier, int slot)
{
    Deed deed = dossier->deeds[dossier->serial];
    while (slot < deed.slot) {
        int entered = deed.entered;
        deed = dossier->deeds[deed.parent];
        deed.entered = entered < deed.entered ? entered : deed.entered;
    }
    return deed;
}

// An emergency may cross another, or what was entered before it. Nothing else may cross anything.
static inline bool referee_excuses(Deed a, Deed b)
{
    return (a.emergency && (b.emergency || b.entered < a.entered)) ||
           (b.emergency && a.entered < b.entered);
}

/// Takes note that a vehicle flies a new plan from slot `now` on.
static inline void referee_fly(Referee *referee, int vehicle, int serial, Course course, int now)
{
    Dossier *own = &referee->dossiers[vehicle];
    if ((own->course ^ course) & ~course_from(now + 1))
        referee->breaches |= JUMP;
    own->course = course;
    own->serial = serial;
    own->flown |= UINT64_C(1) << serial;

    for (const Dossier *other = referee->dossiers; other < referee->dossiers + FLEET; other++) {
        Course shared = other == own ? 0 : course & other->course & course_from(now);
        for (; shared; shared &= shared - 1) {
            int slot = __builtin_ctzll(shared) / CELLS;
            if (referee_excuses(referee_origin(own, slot), referee_origin(other, slot)))
                referee->excused = true;
            else
                referee->breaches |= OVERLAP;
        }
    }
}

// Takes note of a plan that the ledger holds for the first time.
static inline void referee_admit(Referee *referee, const Ledger *ledger, int index, Deed *deed)
{
    const Reservation *entry = &ledger->reservations.items[index];
    deed->entered = ledger->versions.items[index];
    Course chosen = deed->emergency ? 0 : course_of(&entry->trajectory) & course_from(deed->slot);
    ARRAY_EACH (const Reservation, other, &ledger->reservations)
        if (other->vehicle != entry->vehicle && (chosen & course_of(&other->trajectory)))
            referee->breaches |= CLASH;
}

/// Compares the ledger with what the vehicles fly, and with what it has been told.
static inline void referee_inspect(Referee *referee, const Ledger *ledger)
{
    uint64_t held[FLEET] = {0};
    bool covered[FLEET] = {0};
    for (int i = 0; i < ledger->reservations.count; i++) {
        const Reservation *entry = &ledger->reservations.items[i];
        Dossier *dossier = &referee->dossiers[entry->vehicle];
        uint64_t bit = UINT64_C(1) << entry->serial;
        if (bit & (held[entry->vehicle] | dossier->finished))
            referee->breaches |= LEFTOVER;
        held[entry->vehicle] |= bit;
        covered[entry->vehicle] |=
            entry->serial == dossier->serial && course_of(&entry->trajectory) == dossier->course;
        Deed *deed = &dossier->deeds[entry->serial];
        if (deed->entered == INT_MAX)
            referee_admit(referee, ledger, i, deed);
    }
    for (int vehicle = 0; vehicle < FLEET; vehicle++) {
        const Dossier *dossier = &referee->dossiers[vehicle];
        const Deed *deed = &dossier->deeds[dossier->serial];
        if (!covered[vehicle] && (!deed->emergency || deed->told))
            referee->breaches |= UNRESERVED;
    }
}
