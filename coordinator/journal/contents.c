#include "coordinator/journal/contents.h"

#include "coordinator/journal/folios.h"

static void walk_ledger(Book *book, Tower *tower)
{
    Ledger *ledger = &tower->mission->ledger;
    book_list(book, FOLIO_RESERVATIONS, 0, &ledger->reservations);
    book_list(book, FOLIO_VERSIONS, 0, &ledger->versions);
    book_fixed(book, FOLIO_STANDINGS, 0, ledger->standings,
               tower->mission->scenario->vehicles.count);
    book_list(book, FOLIO_PENDING, 0, &tower->pending);
}

static void walk_members(Book *book, Mission *mission)
{
    int count = mission->scenario->vehicles.count;
    book_fixed(book, FOLIO_MEMBERS, 0, mission->members, count);
    book_fixed(book, FOLIO_CONTACTS, 0, mission->members, count);
    book_fixed(book, FOLIO_PLANS, 0, mission->members, count);
    for (int vehicle = 0; vehicle < count; vehicle++) {
        book_list(book, FOLIO_ERRANDS, vehicle, &mission->members[vehicle].task.errands);
        book_list(book, FOLIO_OFFERS, vehicle, &mission->members[vehicle].offer.errands);
        book_list(book, FOLIO_LAPSED, vehicle, &mission->members[vehicle].contact.lapsed);
    }
}

static void walk_roster(Book *book, Roster *roster)
{
    book_list(book, FOLIO_TARGETS, 0, &roster->records);
    book_list(book, FOLIO_VISITS, 0, &roster->visits);
    book_list(book, FOLIO_BARS, 0, &roster->bars);
    book_list(book, FOLIO_DISPLACED, 0, &roster->displaced);
}

static void walk_hazards(Book *book, Hazards *hazards)
{
    // The clock matters only once there is a track to record, and would change every turn.
    book_list(book, FOLIO_HAZARDS, 0, &hazards->entries);
    book_fixed(book, FOLIO_HAZARD_CLOCK, 0, hazards, hazards->entries.count > 0);
    for (int i = 0; i < hazards->entries.count; i++)
        book_list(book, FOLIO_HAZARD_REPORTS, i + 1, &hazards->entries.items[i].reports);
    book_log(book, FOLIO_HAZARD_TRACKS, &hazards->points);
}

static void walk_watches(Book *book, VigilArray *vigils, WatchLog *logs)
{
    book_fixed(book, FOLIO_VIGILS, 0, vigils->items, vigils->count);
    book_fixed(book, FOLIO_TROUBLES, 0, logs, vigils->count);
    for (int watch = 0; watch < vigils->count; watch++) {
        book_list(book, FOLIO_POSTS, watch, &vigils->items[watch].order.team);
        book_list(book, FOLIO_STINTS, watch, &logs[watch].stints);
    }
}

static void read_flights(Book *book, Outcome *outcome)
{
    ARRAY(Samples) parts = {0};
    book_log(book, FOLIO_FLIGHTS, &parts);
    ARRAY_EACH (Samples, part, &parts) {
        ARRAY_EACH (const Sample, sample, &part->flight)
            ARRAY_PUSH(&outcome->sorties.items[part->vehicle].flight, *sample);
        ARRAY_FREE(&part->flight);
    }
    ARRAY_FREE(&parts);
}

// A flight is kept in parts: a row for what each turn has added to it.
static void walk_flights(Book *book, Outcome *outcome, int *kept)
{
    if (book_is_reading(book))
        read_flights(book, outcome);
    for (int vehicle = 0; vehicle < outcome->sorties.count; vehicle++) {
        const Flight *flight = &outcome->sorties.items[vehicle].flight;
        if (!book_is_reading(book) && flight->count > kept[vehicle]) {
            Flight part = {flight->items + kept[vehicle], .count = flight->count - kept[vehicle]};
            book_append(book, FOLIO_FLIGHTS, &(Samples){vehicle, part});
        }
        kept[vehicle] = flight->count;
    }
}

static void walk_outcome(Book *book, Outcome *outcome)
{
    book_fixed(book, FOLIO_OUTCOME, 0, outcome, 1);
    book_fixed(book, FOLIO_SORTIES, 0, outcome->sorties.items, outcome->sorties.count);
    for (int vehicle = 0; vehicle < outcome->sorties.count; vehicle++)
        book_list(book, FOLIO_SPEED_INTERVALS, vehicle,
                  &outcome->sorties.items[vehicle].speed_intervals);
    book_log(book, FOLIO_TRACKS, &outcome->tracks);
    book_log(book, FOLIO_EVENTS, &outcome->events);
    book_log(book, FOLIO_VIOLATIONS, &outcome->violations);
    book_log(book, FOLIO_SKIPS, &outcome->skips);
}

void contents_walk(Book *book, Tower *tower, int *kept)
{
    Mission *mission = tower->mission;
    book_fixed(book, FOLIO_TOWER, 0, tower, 1);
    book_fixed(book, FOLIO_MISSION, 0, mission, 1);
    book_fixed(book, FOLIO_RECEIPTS, 0, tower->receipts,
               address_count(mission->scenario->vehicles.count));
    walk_ledger(book, tower);
    walk_members(book, mission);
    walk_roster(book, &mission->roster);
    walk_hazards(book, tower->discoveries.hazards);
    book_list(book, FOLIO_INTRUDERS, 0, &tower->intrusions.known);
    walk_watches(book, &tower->watches.vigils, mission->outcome->watches.items);
    walk_outcome(book, mission->outcome);
    walk_flights(book, mission->outcome, kept);
}

static bool holds_known_targets(const ErrandArray *errands, int known)
{
    ARRAY_EACH (const Errand, errand, errands)
        if (errand->target >= known)
            return false;
    return true;
}

// The targets that have been added in flight are those that have a record.
static bool settle_targets(Mission *mission, Error *error)
{
    const Roster *roster = &mission->roster;
    int known = roster->records.count;
    bool sound = known >= mission->scenario->targets.count;
    for (int vehicle = 0; vehicle < mission->scenario->vehicles.count; vehicle++)
        sound = sound && holds_known_targets(&mission->members[vehicle].task.errands, known) &&
                holds_known_targets(&mission->members[vehicle].contact.lapsed, known) &&
                holds_known_targets(&mission->members[vehicle].offer.errands, known);
    ARRAY_EACH (const Visit, visit, &roster->visits)
        sound = sound && visit->target < known;
    ARRAY_EACH (const Bar, bar, &roster->bars)
        sound = sound && bar->target < known;
    ARRAY_EACH (const int, target, &roster->displaced)
        sound = sound && *target < known;
    mission->scenario->targets.count = sound ? known : mission->scenario->targets.count;
    return sound || FAIL(error, "a target has no record");
}

static bool settle_team(Vigil *vigil, const WatchLog *log, const Scenario *scenario, Error *error)
{
    ARRAY_EACH (Post, post, &vigil->order.team) {
        post->cameras = scenario->vehicles.items[post->vehicle].cameras;
        bool serves = false;
        ARRAY_EACH (const Stint, stint, &log->stints)
            serves = serves || stint->vehicle == post->vehicle;
        if (!serves)
            return FAIL(error, "a post has no stint");
    }
    return true;
}

bool contents_settle(Tower *tower, Error *error)
{
    Mission *mission = tower->mission;
    const Ledger *ledger = &mission->ledger;
    if (ledger->versions.count != ledger->reservations.count)
        return FAIL(error, "the reservations and their versions differ in number");
    ARRAY_EACH (const int, version, &ledger->versions)
        if (*version > ledger->version)
            return FAIL(error, "a reservation is newer than the ledger");

    int watches = tower->watches.vigils.count;
    ARRAY_EACH (const TrackPoint, point, &mission->outcome->tracks)
        if (point->kind == TRACK_SUBJECT && (point->track < 0 || point->track >= watches))
            return FAIL(error, "a track is of no tracking task");
    for (int watch = 0; watch < watches; watch++) {
        Vigil *vigil = &tower->watches.vigils.items[watch];
        vigil->order.subject.watch = watch;
        if (!settle_team(vigil, &mission->outcome->watches.items[watch], mission->scenario, error))
            return false;
    }
    return settle_targets(mission, error);
}
