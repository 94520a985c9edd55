// The tables of the journal. docs/journal.md describes them for those who query it.
//
// To change one, raise JOURNAL_VERSION and have `database_open` bring older files up to it.
#pragma once

#include "coordinator/journal/book.h"

/// Which mission a journal is of, and whether it is still to be carried on.
typedef struct Cover {
    char *name;           // of the scenario
    uint64_t seed;        // of the scenario
    uint64_t fingerprint; // of the rest of it
    double step;          // s between the rows of the results
    double launched;      // Unix time of the launch
    bool over;            // the flight has ended
} Cover;

/// The last row of every transaction.
typedef struct Seal {
    double time; // s, of the turn
    int rows;    // in all the other tables, so that none can go missing unnoticed
} Seal;

typedef enum FolioIndex {
    FOLIO_COVER,
    FOLIO_SEAL,
    FOLIO_TOWER,
    FOLIO_MISSION,
    FOLIO_RECEIPTS,
    FOLIO_RESERVATIONS,
    FOLIO_VERSIONS,
    FOLIO_STANDINGS,
    FOLIO_PENDING,
    FOLIO_MEMBERS,
    FOLIO_PLANS,
    FOLIO_ERRANDS,
    FOLIO_OFFERS,
    FOLIO_CONTACTS,
    FOLIO_LAPSED,
    FOLIO_TARGETS,
    FOLIO_VISITS,
    FOLIO_BARS,
    FOLIO_DISPLACED,
    FOLIO_HAZARD_CLOCK,
    FOLIO_HAZARDS,
    FOLIO_HAZARD_REPORTS,
    FOLIO_HAZARD_TRACKS,
    FOLIO_INTRUDERS,
    FOLIO_VIGILS,
    FOLIO_POSTS,
    FOLIO_TROUBLES,
    FOLIO_STINTS,
    FOLIO_OUTCOME,
    FOLIO_SORTIES,
    FOLIO_SPEED_INTERVALS,
    FOLIO_FLIGHTS,
    FOLIO_TRACKS,
    FOLIO_EVENTS,
    FOLIO_VIOLATIONS,
    FOLIO_SKIPS,
    FOLIO_ORDERS,
    FOLIO_COUNT,
} FolioIndex;

/// By those indices.
extern const Folio journal_folios[FOLIO_COUNT];
