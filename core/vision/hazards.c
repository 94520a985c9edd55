#include "core/vision/hazards.h"

#define SAME_TIME 1e-9 // s

// A broadcast has room to spare. An obstacle that has outgrown one is likely to outgrow the next,
// so it gets more each time.
#define SPARE 2.5       // m
#define SPARE_MORE 1.0  // m for each time it has been outgrown
#define SPARE_MOST 6.0  // m
#define HELD_SHARE 0.75 // of an estimate's doubt that it must hold; a large doubt wavers
#define COARSENESS 2.0  // m that it may gain for having a vertex fewer

// What a smaller hazard must save to be worth the replans.
#define SAVING 8.0        // m, somewhere round the outline
#define SAVING_PART 0.3   // of the radius with its doubt, if that is more
#define SAVING_HEIGHT 8.0 // m
#define SAVING_WAIT 3.0   // s since the last broadcast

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
    ARRAY_EACH (HazardEntry, entry, &hazards->entries)
        ARRAY_FREE(&entry->reports);
    ARRAY_FREE(&hazards->entries);
    ARRAY_FREE(&hazards->points);
    free(hazards);
}

// Whether two reports may be of one obstacle: they share some height, and each has the other's
// middle within its outline.
static bool reports_agree(const TrackReport *a, const TrackReport *b)
{
    return a->base <= b->top && b->base <= a->top &&
           convex_distance(&a->footprint.outline, vec3_xy(b->position)) <= SPARE &&
           convex_distance(&b->footprint.outline, vec3_xy(a->position)) <= SPARE;
}

static bool is_sound(const Convex *convex, int fewest)
{
    bool sound = convex->count >= fewest && convex->count <= CONVEX_VERTICES;
    for (int i = 0; sound && i < convex->count; i++)
        sound = isfinite(vec2_length(convex->vertices[i]));
    return sound;
}

static bool report_is_sound(const TrackReport *report)
{
    double sum = report->time + report->seen + vec3_length(report->position);
    for (int i = 0; i < COUNT_OF(report->covariance); i++)
        sum += report->covariance[i];
    return isfinite(sum) && report->vehicle >= 0 && report->base <= report->top &&
           is_sound(&report->footprint.core, 1) && is_sound(&report->footprint.outline, 3);
}

static bool report_counts(const TrackReport *report, const HazardEntry *entry)
{
    return report->state == TRACK_STANDS && report->seen > entry->cleared;
}

// The report that stands for the rest, or NULL if none counts.
static const TrackReport *entry_lead(const HazardEntry *entry)
{
    const TrackReport *lead = NULL;
    ARRAY_EACH (const TrackReport, report, &entry->reports)
        if (report_counts(report, entry) && (!lead || report->sightings > lead->sightings))
            lead = report;
    return lead;
}

// The lead's prism, widened for whatever another vehicle has seen and the lead has missed.
static Hazard entry_estimate(const HazardEntry *entry, const TrackReport *lead)
{
    Footprint footprint = lead->footprint;
    double base = lead->base, top = lead->top;
    ARRAY_EACH (const TrackReport, report, &entry->reports) {
        const Footprint *other = &report->footprint;
        if (report == lead || !report_counts(report, entry))
            continue;
        if (convex_overhang(&other->core, &footprint.outline) > SPARE) {
            convex_add(&footprint.core, other->core.vertices, other->core.count);
            convex_add(&footprint.outline, other->outline.vertices, other->outline.count);
        }
        base = least(base, report->base);
        top = greatest(top, report->top);
    }
    return hazard_make(entry->broadcast.id, &footprint, base, top);
}

// Records the rows that fall before `time`.
static void record_before(Hazards *hazards, double time)
{
    if (hazards->entries.count == 0)
        hazards->next_row = greatest(hazards->next_row, ceil(time / hazards->step));
    while (hazards->entries.count > 0 && hazards->next_row * hazards->step < time) {
        for (int i = 0; i < hazards->entries.count; i++) {
            const TrackReport *lead = entry_lead(&hazards->entries.items[i]);
            if (!lead)
                continue;
            TrackPoint point = {.time = hazards->next_row * hazards->step,
                                .track = i + 1,
                                .position = lead->position};
            for (int k = 0; k < COUNT_OF(point.covariance); k++)
                point.covariance[k] = lead->covariance[k];
            ARRAY_PUSH(&hazards->points, point);
        }
        hazards->next_row++;
    }
}

// Notes what a report that is now among an entry's does to it.
static void entry_heed(HazardEntry *entry, const TrackReport *report)
{
    entry->changed = true;
    if (report->state == TRACK_GONE)
        entry->cleared = greatest(entry->cleared, report->seen);
}

// Puts a report in place of its track's last. False if it has to find an entry afresh.
static bool renew(HazardEntry *entry, TrackReport *last, const TrackReport *report)
{
    if (report->time < last->time)
        return true;

    // A number that turns up elsewhere is a restarted perceiver's. The old obstacle still stands.
    if (!convex_overlaps(&last->footprint.outline, &report->footprint.outline)) {
        last->vehicle = HAZARD_ORPHAN;
        return false;
    }

    // A track that has parted from the others is of another obstacle after all.
    *last = *report;
    entry_heed(entry, report);
    bool alone = true, company = false;
    for (int i = 0; i < entry->reports.count; i++) {
        const TrackReport *other = &entry->reports.items[i];
        if (other != last && report_counts(other, entry)) {
            alone = false;
            company =
                company || convex_overlaps(&other->footprint.outline, &report->footprint.outline);
        }
    }
    if (alone || company || !report_counts(report, entry))
        return true;
    ARRAY_REMOVE(&entry->reports, last - entry->reports.items);
    return false;
}

// Whether a new track may be of an entry's obstacle. A vehicle's standing tracks are distinct.
static bool entry_admits(const HazardEntry *entry, const TrackReport *report)
{
    bool agrees = false;
    ARRAY_EACH (const TrackReport, other, &entry->reports) {
        if (other->vehicle == report->vehicle && other->state == TRACK_STANDS)
            return false;
        agrees = agrees || (other->state != TRACK_RETRACTED && reports_agree(other, report));
    }
    return agrees;
}

void hazards_report(Hazards *hazards, const TrackReport *report)
{
    if (!report_is_sound(report))
        return;
    record_before(hazards, report->time - SAME_TIME);
    for (int index = 0; index < hazards->entries.count; index++) {
        HazardEntry *entry = &hazards->entries.items[index];
        for (int i = 0; i < entry->reports.count; i++) {
            TrackReport *last = &entry->reports.items[i];
            if (last->vehicle == report->vehicle && last->track == report->track &&
                renew(entry, last, report))
                return;
        }
    }

    // Join an obstacle that agrees, or start a new one.
    int home = 0;
    while (home < hazards->entries.count && !entry_admits(&hazards->entries.items[home], report))
        home++;
    if (home == hazards->entries.count && report->state != TRACK_STANDS)
        return;
    if (home == hazards->entries.count)
        ARRAY_PUSH(
            &hazards->entries,
            (HazardEntry){.cleared = -INFINITY, .broadcast = {.id = home + 1, .withdrawn = true}});
    ARRAY_PUSH(&hazards->entries.items[home].reports, *report);
    entry_heed(&hazards->entries.items[home], report);
}

static bool hazard_holds(const Hazard *outer, const Hazard *inner)
{
    Convex needed = footprint_with_share(&inner->footprint, HELD_SHARE);
    return convex_overhang(&needed, &outer->footprint.outline) <= 0 && inner->base >= outer->base &&
           inner->top <= outer->top;
}

static bool hazard_much_smaller(const Hazard *hazard, const Hazard *than)
{
    double saving = convex_overhang(&than->footprint.outline, &hazard->footprint.outline);
    return saving > greatest(SAVING, SAVING_PART * (hazard->radius + hazard->doubt)) ||
           hazard->top < than->top - SAVING_HEIGHT || hazard->base > than->base + SAVING_HEIGHT;
}

static Hazard hazard_with_room(const Hazard *hazard, int outgrown)
{
    Footprint footprint = hazard->footprint;
    footprint.outline =
        convex_grown(&footprint.outline, least(SPARE + SPARE_MORE * outgrown, SPARE_MOST));
    convex_simplify(&footprint.outline, COARSENESS);
    return hazard_make(hazard->id, &footprint, hazard->base - SPARE, hazard->top + SPARE);
}

// Whether the fleet should hear of an entry now, and if so what.
static bool entry_news(HazardEntry *entry, double time, Hazard *news)
{
    const Hazard *last = &entry->broadcast;
    const TrackReport *lead = entry_lead(entry);
    if (!lead) {
        *news = *last;
        news->withdrawn = true;
        return !last->withdrawn;
    }
    Hazard estimate = entry_estimate(entry, lead);
    bool outgrown = !last->withdrawn && !hazard_holds(last, &estimate);
    entry->outgrown += outgrown;
    *news = hazard_with_room(&estimate, entry->outgrown);
    return last->withdrawn || outgrown ||
           (time >= entry->sent + SAVING_WAIT && hazard_much_smaller(news, last));
}

void hazards_advance(Hazards *hazards, double time, HazardArray *broadcasts)
{
    record_before(hazards, time + SAME_TIME);
    ARRAY_EACH (HazardEntry, entry, &hazards->entries) {
        Hazard news;
        if (entry->changed && entry_news(entry, time, &news)) {
            news.revision = entry->broadcast.revision + 1;
            entry->broadcast = news;
            entry->sent = time;
            ARRAY_PUSH(broadcasts, news);
        }
        entry->changed = false;
    }
}

void hazards_estimates(const Hazards *hazards, HazardArray *estimates)
{
    ARRAY_EACH (const HazardEntry, entry, &hazards->entries) {
        const TrackReport *lead = entry_lead(entry);
        if (lead)
            ARRAY_PUSH(estimates, entry_estimate(entry, lead));
    }
}

void hazards_broadcasts(const Hazards *hazards, HazardArray *broadcasts)
{
    ARRAY_EACH (const HazardEntry, entry, &hazards->entries)
        if (!entry->broadcast.withdrawn)
            ARRAY_PUSH(broadcasts, entry->broadcast);
}

void hazards_orphan(Hazards *hazards, int vehicle)
{
    ARRAY_EACH (HazardEntry, entry, &hazards->entries)
        ARRAY_EACH (TrackReport, report, &entry->reports)
            if (report->vehicle == vehicle)
                report->vehicle = HAZARD_ORPHAN;
}

TrackPointArray hazards_take_points(Hazards *hazards)
{
    TrackPointArray points = hazards->points;
    hazards->points = (TrackPointArray){0};
    return points;
}
