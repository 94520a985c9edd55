#include "core/vision/hazards.h"

#define SAME_TIME 1e-9 // s
#define SIGMAS 4       // of error, within which two tracks may be one obstacle

// A broadcast has room to spare. An obstacle that has outgrown one is likely to outgrow the next,
// so it gets more each time.
#define SPARE 2.5       // m
#define SPARE_MORE 0.15 // of the radius, for each time it has been outgrown
#define SPARE_MOST 20.0 // m

// What a smaller hazard must save to be worth the replans.
#define SAVING 8.0       // m of radius
#define SAVING_PART 0.2  // of the radius
#define SAVING_HEIGHT 20 // m

#define ORPHAN (-1) // in place of the vehicle, for a report that no track will renew

/// One obstacle.
typedef struct Entry {
    TrackReportArray reports; // the latest of each track of it; never empty
    Hazard broadcast;         // as last sent; its id is 0 until then
    int outgrown;             // how many broadcasts it has outgrown
} Entry;

struct Hazards {
    ARRAY(Entry) entries; // a hazard's id is its index plus one
    double step;          // s between rows
    double next_row;      // counts steps
    TrackPointArray points;
};

Hazards *hazards_create(double step)
{
    Hazards *hazards = memory_allocate(1, sizeof *hazards);
    hazards->step = step;
    return hazards;
}

void hazards_destroy(Hazards *hazards)
{
    if (!hazards)
        return;
    ARRAY_EACH (Entry, entry, &hazards->entries)
        ARRAY_FREE(&entry->reports);
    ARRAY_FREE(&hazards->entries);
    ARRAY_FREE(&hazards->points);
    free(hazards);
}

static double reports_apart(const TrackReport *a, const TrackReport *b)
{
    return vec2_distance(vec3_xy(a->position), vec3_xy(b->position));
}

// How far a report's centre may be from the truth.
static double report_error(const TrackReport *report)
{
    return least(report->doubt, SIGMAS * sqrt(report->covariance[0] + report->covariance[3]));
}

// Whether two reports may be of one obstacle.
static bool reports_agree(const TrackReport *a, const TrackReport *b)
{
    return reports_apart(a, b) <=
           greatest(a->radius, b->radius) + greatest(report_error(a), report_error(b));
}

static bool report_is_sound(const TrackReport *report)
{
    double sum = report->time + vec3_length(report->position) + vec3_length(report->velocity) +
                 report->radius + report->doubt + report_error(report);
    for (int i = 0; i < COUNT_OF(report->covariance); i++)
        sum += report->covariance[i];
    return isfinite(sum) && report->vehicle >= 0 && report->radius >= 0 && report->doubt >= 0 &&
           report->base <= report->top;
}

// The report that stands for the rest.
static const TrackReport *entry_lead(const Entry *entry)
{
    const TrackReport *lead = entry->reports.items;
    ARRAY_EACH (const TrackReport, report, &entry->reports)
        if (report->sightings > lead->sightings)
            lead = report;
    return lead;
}

// The lead's cylinder, widened for whatever another vehicle is sure of and the lead has missed.
static Hazard hazards_estimate(const Hazards *hazards, int index)
{
    const Entry *entry = &hazards->entries.items[index];
    const TrackReport *lead = entry_lead(entry);
    Hazard hazard = {index + 1, vec3_xy(lead->position), lead->radius, lead->doubt, lead->base,
                     lead->top};
    ARRAY_EACH (const TrackReport, report, &entry->reports) {
        double reach = reports_apart(lead, report) + report->radius - report_error(report);
        hazard.doubt = greatest(hazard.doubt, reach - hazard.radius);
        hazard.base = least(hazard.base, report->base);
        hazard.top = greatest(hazard.top, report->top);
    }
    return hazard;
}

// Records the rows that fall before `time`.
static void record_before(Hazards *hazards, double time)
{
    if (hazards->entries.count == 0)
        hazards->next_row = greatest(hazards->next_row, ceil(time / hazards->step));
    while (hazards->entries.count > 0 && hazards->next_row * hazards->step < time) {
        for (int i = 0; i < hazards->entries.count; i++) {
            const TrackReport *lead = entry_lead(&hazards->entries.items[i]);
            TrackPoint point = {.time = hazards->next_row * hazards->step,
                                .track = i + 1,
                                .velocity = lead->velocity};
            point.position =
                vec3_add_scaled(lead->position, point.time - lead->time, lead->velocity);
            for (int k = 0; k < COUNT_OF(point.covariance); k++)
                point.covariance[k] = lead->covariance[k];
            ARRAY_PUSH(&hazards->points, point);
        }
        hazards->next_row++;
    }
}

// The entry's report from a vehicle, or NULL. It has at most one: a vehicle's tracks are distinct.
static TrackReport *entry_find(const Entry *entry, int vehicle)
{
    ARRAY_EACH (TrackReport, report, &entry->reports)
        if (report->vehicle == vehicle)
            return report;
    return NULL;
}

// Puts a report in place of its track's last. False if it has to find an entry afresh.
static bool renew(Entry *entry, TrackReport *last, const TrackReport *report)
{
    if (report->time < last->time)
        return true;

    // A number that turns up elsewhere is a restarted perceiver's. The old obstacle still stands.
    if (reports_apart(last, report) > last->radius + last->doubt + report->radius + report->doubt) {
        last->vehicle = ORPHAN;
        return false;
    }

    // A track that has parted from the others is of another obstacle after all.
    *last = *report;
    bool company = entry->reports.count == 1;
    ARRAY_EACH (const TrackReport, other, &entry->reports)
        company = company || (other != last && reports_agree(other, report));
    if (company)
        return true;
    ARRAY_REMOVE(&entry->reports, last - entry->reports.items);
    return false;
}

void hazards_report(Hazards *hazards, const TrackReport *report)
{
    if (!report_is_sound(report))
        return;
    record_before(hazards, report->time - SAME_TIME);
    ARRAY_EACH (Entry, entry, &hazards->entries) {
        TrackReport *last = entry_find(entry, report->vehicle);
        if (last && last->track == report->track && renew(entry, last, report))
            return;
    }

    // Join the nearest obstacle that agrees, or start a new one.
    Entry *home = NULL;
    double nearest = INFINITY;
    ARRAY_EACH (Entry, entry, &hazards->entries) {
        const TrackReport *lead = entry_lead(entry);
        if (reports_apart(lead, report) < nearest && reports_agree(lead, report) &&
            !entry_find(entry, report->vehicle)) {
            home = entry;
            nearest = reports_apart(lead, report);
        }
    }
    if (!home) {
        ARRAY_PUSH(&hazards->entries, (Entry){0});
        home = &ARRAY_LAST(&hazards->entries);
    }
    ARRAY_PUSH(&home->reports, *report);
}

static double hazard_reach(const Hazard *hazard)
{
    return hazard->radius + hazard->doubt;
}

static bool hazard_holds(const Hazard *outer, const Hazard *inner)
{
    return vec2_distance(outer->center, inner->center) + hazard_reach(inner) <=
               hazard_reach(outer) &&
           inner->base >= outer->base && inner->top <= outer->top;
}

static bool hazard_much_smaller(const Hazard *hazard, const Hazard *than)
{
    double saving = hazard_reach(than) - hazard_reach(hazard);
    return saving > greatest(SAVING, SAVING_PART * hazard_reach(than)) ||
           hazard->top < than->top - SAVING_HEIGHT || hazard->base > than->base + SAVING_HEIGHT;
}

static Hazard hazard_with_room(Hazard hazard, int outgrown)
{
    hazard.doubt += least(SPARE + SPARE_MORE * outgrown * hazard.radius, SPARE_MOST);
    hazard.base -= SPARE;
    hazard.top += SPARE;
    return hazard;
}

void hazards_advance(Hazards *hazards, double time, HazardArray *broadcasts)
{
    record_before(hazards, time + SAME_TIME);
    for (int i = 0; i < hazards->entries.count; i++) {
        Entry *entry = &hazards->entries.items[i];
        Hazard estimate = hazards_estimate(hazards, i);
        bool sent = entry->broadcast.id != 0;
        bool outgrown = sent && !hazard_holds(&entry->broadcast, &estimate);
        entry->outgrown += outgrown;
        Hazard roomy = hazard_with_room(estimate, entry->outgrown);
        if (!sent || outgrown || hazard_much_smaller(&roomy, &entry->broadcast)) {
            entry->broadcast = roomy;
            ARRAY_PUSH(broadcasts, roomy);
        }
    }
}

void hazards_estimates(const Hazards *hazards, HazardArray *estimates)
{
    for (int i = 0; i < hazards->entries.count; i++)
        ARRAY_PUSH(estimates, hazards_estimate(hazards, i));
}

TrackPointArray hazards_take_points(Hazards *hazards)
{
    TrackPointArray points = hazards->points;
    hazards->points = (TrackPointArray){0};
    return points;
}
