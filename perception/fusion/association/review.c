#include "perception/fusion/association/review.h"

#include "perception/fusion/association/forecast.h"
#include "perception/fusion/association/junction.h"

#define LINE_RAYS 3      // before a spoor is worth crossing with others
#define LONE_RAYS 6      // before one without a label may be located by itself
#define FRESH 0.5        // s
#define DIVERGED 0.3     // the part of a contact's bearings that it refuses
#define SAME_OBJECT 16.0 // chi-square between two contacts
#define NAMING_RAYS 5    // of a label, that must all point at a contact
#define NAMING_GATE 16.0 // chi-square of each

static void remove_contact(Census *census, int index)
{
    Contact *last = &census->contacts.items[--census->contacts.count];
    if (index < census->contacts.count)
        contact_copy(&census->contacts.items[index], last);
}

// Whether something is still being seen.
static bool is_fresh(const History *history, double time)
{
    return time - history_newest(history)->time <= greatest(FRESH, 2 * history->interval);
}

// Lets a contact carry on the track and the label of another that it replaces.
static void inherit(Contact *heir, const Contact *former)
{
    if (former->number && (!heir->number || former->number < heir->number))
        heir->number = former->number;
    if (former->history.label)
        heir->history.label = former->history.label;
    if (former->confirmed)
        contact_trust(heir);
}

static void drop_lost(Census *census)
{
    for (int i = census->spoors.count - 1; i >= 0; i--)
        if (spoor_is_lost(&census->spoors.items[i], census->time))
            ARRAY_REMOVE(&census->spoors, i);
    for (int i = census->contacts.count - 1; i >= 0; i--)
        if (contact_is_lost(&census->contacts.items[i], census->time))
            remove_contact(census, i);
}

static void add_contact(ContactArray *contacts, const History *history, const Triangulation *start,
                        Ranging ranging)
{
    ARRAY_RESERVE(contacts, contacts->count + 1);
    Contact *contact = &contacts->items[contacts->count++];
    *contact = (Contact){.history = *history};
    contact_restart(contact, start, ranging);
    if (history->label)
        contact_trust(contact);
}

// Starts again each contact that has strayed from its bearings, or has no good range, if they
// give a better answer.
static void repair_contacts(Census *census)
{
    ARRAY_EACH (Contact, contact, &census->contacts) {
        bool diverged = contact->refusals > DIVERGED;
        Ranging ranging;
        Triangulation start;
        if ((diverged || contact_is_vague(contact)) &&
            history_locate(&contact->history, &census->setting, census->time, &start, &ranging) &&
            (diverged || contact_is_outdone(contact, &start, ranging)))
            contact_restart(contact, &start, ranging);
    }
}

// Starts a contact from each spoor that can be located by itself.
static void locate_spoors(Census *census, bool labelled)
{
    for (int i = 0; i < census->spoors.count; i++) {
        const Spoor *spoor = &census->spoors.items[i];
        const History *history = &spoor->history;
        bool ready = labelled ? history->label != 0
                              : !history->label && spoor_is_sure(spoor) &&
                                    history->recent.count >= LONE_RAYS;
        Triangulation start;
        Ranging ranging;
        if (ready && is_fresh(history, census->time) &&
            history_locate(history, &census->setting, census->time, &start, &ranging)) {
            add_contact(&census->contacts, history, &start, ranging);
            ARRAY_REMOVE(&census->spoors, i);
            i--;
        }
    }
}

// Starts a contact at a junction. It carries on any label or track that one of the lines had.
static void settle_junction(const Junction *junction, const SightlineArray *lines,
                            const Census *census, ContactArray *born)
{
    const History *history = lines->items[junction->lines[0]].history;
    int label = 0;
    for (int i = 0; i < junction->count; i++) {
        const History *other = lines->items[junction->lines[i]].history;
        if (history_newest(other)->time > history_newest(history)->time)
            history = other;
        label = other->label ? other->label : label;
    }
    History start = {.label = label, .interval = history->interval};
    history_add(&start, history_newest(history));
    add_contact(born, &start, &junction->place, RANGING_CROSSED);
    for (int i = 0; i < junction->count; i++) {
        int owner = lines->items[junction->lines[i]].owner - census->spoors.count;
        if (owner >= 0)
            inherit(&ARRAY_LAST(born), &census->contacts.items[owner]);
    }
}

// Crosses the spoors, and the contacts that have no good range, of different sensors.
static void cross_lines(Census *census)
{
    SightlineArray lines = {0};

    // A line's owner is a spoor's index, or a contact's after those.
    int spoors = census->spoors.count;
    for (int i = 0; i < spoors; i++) {
        const Spoor *spoor = &census->spoors.items[i];
        if (spoor->history.recent.count >= LINE_RAYS && is_fresh(&spoor->history, census->time))
            ARRAY_PUSH(&lines,
                       (Sightline){&spoor->history, .owner = i, .sure = spoor_is_sure(spoor)});
    }
    for (int i = 0; i < census->contacts.count && lines.count; i++) {
        const Contact *contact = &census->contacts.items[i];
        if (is_fresh(&contact->history, census->time) && contact_is_vague(contact))
            ARRAY_PUSH(&lines, (Sightline){&contact->history, .owner = spoors + i, .sure = true});
    }

    JunctionArray junctions = {0};
    ContactArray born = {0};
    junction_find(&lines, &census->setting, census->time, &junctions);
    ARRAY_EACH (const Junction, junction, &junctions)
        settle_junction(junction, &lines, census, &born);
    for (int i = lines.count - 1; i >= 0; i--) {
        if (lines.items[i].taken && lines.items[i].owner >= spoors)
            remove_contact(census, lines.items[i].owner - spoors);
        else if (lines.items[i].taken)
            ARRAY_REMOVE(&census->spoors, lines.items[i].owner);
    }
    ARRAY_EACH (const Contact, contact, &born)
        ARRAY_PUSH(&census->contacts, *contact);
    ARRAY_FREE(&born);
    ARRAY_FREE(&junctions);
    ARRAY_FREE(&lines);
}

// Whether a label's newest bearings all point at an estimate.
static bool is_named_by(const Estimate *estimate, const History *history, const Census *census)
{
    Sheaf sheaf = history_sheaf(&census->setting, census->time);
    history_gather(history, NAMING_RAYS, &sheaf);
    for (int i = 0; i < sheaf.count; i++) {
        const Bearing *ray = sheaf.rays[i];
        double lead = ray->time - census->time;
        Vec3 then = vec3_add_scaled(estimate->position, lead, estimate->velocity);
        double range = vec3_distance(then, ray->origin);
        double variance = bearing_variance(ray, range) + square(sheaf.push * lead * lead / 2);
        Estimate seen = {.position = vec3_add_scaled(ray->origin, range, ray->direction),
                         .covariance = {variance, 0, 0, variance, 0, variance}};
        seen.position = vec3_add_scaled(seen.position, -lead, estimate->velocity);
        if (!(estimate_gap(estimate, &seen) < NAMING_GATE))
            return false;
    }
    return sheaf.count == NAMING_RAYS;
}

// Gives a label that has no position to the one contact that its bearings point at.
static void name_contacts(Census *census, const EstimateArray *estimates)
{
    for (int i = census->spoors.count - 1; i >= 0; i--) {
        const History *history = &census->spoors.items[i].history;
        int found = 0, named = 0;
        for (int k = 0; k < estimates->count && history->label; k++)
            if (!census->contacts.items[k].history.label &&
                is_named_by(&estimates->items[k], history, census)) {
                found++;
                named = k;
            }
        if (found == 1) {
            census->contacts.items[named].history.label = history->label;
            contact_trust(&census->contacts.items[named]);
            ARRAY_REMOVE(&census->spoors, i);
        }
    }
}

// Of two contacts in one place that no scan shows together, keeps the better.
static void merge_contacts(Census *census, EstimateArray *estimates)
{
    Contact *contacts = census->contacts.items;
    for (int i = estimates->count - 1; i > 0; i--)
        for (int k = 0; k < i; k++) {
            const Estimate *late = &estimates->items[i], *early = &estimates->items[k];
            if ((late->label && early->label) || !(estimate_gap(late, early) < SAME_OBJECT) ||
                contacts_seen_together(&contacts[i], &contacts[k]) || !contacts[i].aspect_count ||
                !contacts[k].aspect_count)
                continue;
            if (estimate_variance(late) < estimate_variance(early)) {
                inherit(&contacts[i], &contacts[k]);
                contact_copy(&contacts[k], &contacts[i]);
            } else {
                inherit(&contacts[k], &contacts[i]);
            }
            estimates->items[k].label = contacts[k].history.label;
            remove_contact(census, i);
            ARRAY_REMOVE(estimates, i);
            break;
        }
}

void review_census(Census *census)
{
    drop_lost(census);
    repair_contacts(census);
    locate_spoors(census, true);
    cross_lines(census);
    locate_spoors(census, false);

    // The rest concerns only contacts with no label.
    bool nameless = false;
    ARRAY_EACH (const Contact, contact, &census->contacts)
        nameless |= !contact->history.label;
    if (!nameless)
        return;
    EstimateArray estimates = {0};
    ARRAY_EACH (const Contact, contact, &census->contacts)
        ARRAY_PUSH(&estimates, contact_estimate(contact, &census->setting, census->time));
    merge_contacts(census, &estimates);
    name_contacts(census, &estimates);
    ARRAY_FREE(&estimates);
}
