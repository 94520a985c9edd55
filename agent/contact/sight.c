#include "agent/contact/sight.h"

#define ROW_PERIOD 3600.0 // s between the rows that the merger records, which nobody reads
#define KEPT 5.0          // s past its expiry for which news is kept, so that plans are reviewed

static void hear_tracks(Sight *sight, const TrackReportArray *reports)
{
    if (!sight->merger)
        sight->merger = hazards_create(ROW_PERIOD);
    ARRAY_EACH (const TrackReport, report, reports)
        hazards_report(sight->merger, report);
}

// A new process numbers what it sees afresh. What the old one found still stands.
static void orphan(Sight *sight, int vehicle)
{
    if (sight->merger)
        hazards_orphan(sight->merger, vehicle);
    ARRAY_EACH (Intruder, intruder, &sight->intruders)
        intruder->id = 0;
}

void sight_hear(Sight *sight, int vehicle, const Message *message)
{
    if (message->kind == MESSAGE_TRACK_REPORTS)
        hear_tracks(sight, &message->track_reports);
    if (message->kind == MESSAGE_INTRUDERS)
        ARRAY_EACH (const Intruder, news, &message->intruders)
            sight->changed |= intruder_note(&sight->intruders, news);
    if (message->kind == MESSAGE_SUBJECT)
        sight->subject = message->subject;
    if (message->kind == MESSAGE_GREETING && message->greeting.restarted)
        orphan(sight, vehicle);
}

static void merge_tracks(Sight *sight, double now)
{
    HazardArray fresh = {0};
    hazards_advance(sight->merger, now, &fresh);
    ARRAY_EACH (const Hazard, hazard, &fresh)
        hazard_note(&sight->hazards, hazard);
    sight->changed |= fresh.count > 0;
    ARRAY_FREE(&fresh);
    TrackPointArray rows = hazards_take_points(sight->merger);
    ARRAY_FREE(&rows);
}

static void forget_expired(IntruderArray *intruders, double now)
{
    int kept = 0;
    ARRAY_EACH (const Intruder, intruder, intruders)
        if (now < intruder_expiry(intruder) + KEPT)
            intruders->items[kept++] = *intruder;
    intruders->count = kept;
}

void sight_step(Sight *sight, Picture *picture, double now, bool heeded)
{
    if (sight->merger)
        merge_tracks(sight, now);
    forget_expired(&sight->intruders, now);
    forget_expired(&picture->intruders, now);

    bool any = sight->hazards.count + sight->intruders.count > 0;
    picture->changed |= (heeded && sight->changed) || (heeded != sight->heeded && any);
    sight->changed = false;
    sight->heeded = heeded;
    if (!heeded)
        return;
    ARRAY_ASSIGN(&sight->all_hazards, &picture->hazards);
    ARRAY_ASSIGN(&sight->all_intruders, &picture->intruders);
    ARRAY_EACH (const Hazard, hazard, &sight->hazards)
        ARRAY_PUSH(&sight->all_hazards, *hazard);
    ARRAY_EACH (const Intruder, intruder, &sight->intruders)
        ARRAY_PUSH(&sight->all_intruders, *intruder);
}

void sight_free(Sight *sight)
{
    hazards_destroy(sight->merger);
    ARRAY_FREE(&sight->hazards);
    ARRAY_FREE(&sight->intruders);
    ARRAY_FREE(&sight->all_hazards);
    ARRAY_FREE(&sight->all_intruders);
}
