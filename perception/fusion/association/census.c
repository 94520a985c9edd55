#include "perception/fusion/association/census.h"

#include "perception/fusion/association/review.h"

#define REVIEW_STEP 0.095 // s
#define REACH_SIGMAS 12.0 // wide of the gate, since the most agile model sets that
#define LEAST_ODDS 0.2    // of a spoor over clutter: new objects look like clutter until followed
#define STRAY_RAYS 2      // a spoor with no more may well be of clutter
#define MOST_SPOORS 5000  // beyond this, clutter is ignored: memory and time stay bounded

Census census_empty(Setting setting)
{
    return (Census){.setting = setting, .time = -INFINITY, .reviewed = -INFINITY};
}

void census_copy(Census *copy, const Census *census)
{
    copy->setting = census->setting;
    copy->time = census->time;
    copy->reviewed = census->reviewed;
    ARRAY_ASSIGN(&copy->tempers, &census->tempers);
    ARRAY_ASSIGN(&copy->spoors, &census->spoors);
    ARRAY_RESERVE(&copy->contacts, census->contacts.count);
    copy->contacts.count = census->contacts.count;
    for (int i = 0; i < census->contacts.count; i++)
        contact_copy(&copy->contacts.items[i], &census->contacts.items[i]);
}

// Labels tend to come in the same order in every scan, so look on from the last one found.
static Contact *find_labelled(Census *census, Scanner *scanner, const Bearing *bearing)
{
    for (int i = 0; i < census->contacts.count; i++) {
        scanner->cursor = scanner->cursor + 1 < census->contacts.count ? scanner->cursor + 1 : 0;
        Contact *contact = &census->contacts.items[scanner->cursor];
        if (contact->history.label == bearing->label && !contact_is_lost(contact, bearing->time))
            return contact;
    }
    return NULL;
}

static void start_spoor(Census *census, const Bearing *bearing)
{
    ARRAY_RESERVE(&census->spoors, census->spoors.count + 1);
    spoor_start(&census->spoors.items[census->spoors.count++], bearing);
}

static void take_labelled(Census *census, Scanner *scanner, const Bearing *bearing, double white)
{
    Contact *contact = find_labelled(census, scanner, bearing);
    if (contact) {
        // A scan shows an object once.
        if (contact_was_seen(contact, bearing->sensor, bearing->time))
            return;
        Observation observation = contact_expect(contact, &census->setting, bearing, white);
        contact_update(contact, &observation, &census->tempers.items[bearing->sensor]);
        return;
    }
    ARRAY_EACH (Spoor, spoor, &census->spoors)
        if (spoor->history.label == bearing->label) {
            history_add(&spoor->history, bearing);
            return;
        }
    start_spoor(census, bearing);
}

// Lists the contacts that a scan may show, each with a cone that spares most of the comparisons.
static void list_prospects(Census *census, Scanner *scanner, const Bearing *scan, int count,
                           double white)
{
    Bearing worst = *scan;
    for (int i = 1; i < count; i++) {
        worst.sigma = greatest(worst.sigma, scan[i].sigma);
        worst.position_sigma =
            greatest(worst.position_sigma,
                     scan[i].position_sigma + vec3_distance(scan[i].origin, scan->origin));
    }
    scanner->prospects.count = 0;
    ARRAY_EACH (Contact, contact, &census->contacts) {
        if (contact_is_lost(contact, scan->time) ||
            contact_was_seen(contact, scan->sensor, scan->time))
            continue;
        Prospect prospect = {contact,
                             .observation = contact_expect(contact, &census->setting, scan, white)};
        Vec3 offset = vec3_sub(imm_vector(&contact->imm, STATE_POSITION), scan->origin);
        double range = vec3_length(offset);
        double variance =
            imm_variance(&contact->imm) + greatest(white, 1) * bearing_variance(&worst, range);
        prospect.direction = vec3_unit(offset);
        prospect.reach = 1 - square(REACH_SIGMAS / range) * variance / 2;
        ARRAY_PUSH(&scanner->prospects, prospect);
    }
}

// The variance, in rad^2, that comes of not being sure that a contact has the right bearing. Each
// other one in its gate counts by the probability of an exchange.
static double confusion(const Matching *matching, const Bearing *scan, int count, int column)
{
    int row = matching_row(matching, column);
    double variance = 0;
    for (int other = 0; other < count; other++) {
        double change = matching_gain(matching, other, column);
        if (other == row || change == 0)
            continue;
        int rival = matching_column(matching, other);
        change += matching_gain(matching, row, rival) - matching_gain(matching, other, rival) -
                  matching_gain(matching, row, column);
        variance +=
            square(vec3_distance(scan[row].direction, scan[other].direction)) / (1 + exp(-change));
    }
    return variance;
}

// Shares a scan's bearings among the contacts in the most likely way, and lists those left over.
static void match_contacts(Scanner *scanner, const Bearing *scan, int count, Temper *temper)
{
    Matching *matching = &scanner->matching;
    double clutter = temper_clutter(temper);
    matching_start(matching, scanner->prospects.count);
    for (int row = 0; row < count; row++) {
        for (int i = 0; i < scanner->prospects.count; i++) {
            Prospect *prospect = &scanner->prospects.items[i];
            if (vec3_dot(prospect->direction, scan[row].direction) < prospect->reach)
                continue;
            prospect->observation.bearing = &scan[row];
            double gain = contact_gain(prospect->contact, &prospect->observation, clutter);
            if (gain > 0)
                matching_offer(matching, i, gain);
        }
        matching_end_row(matching);
    }

    for (int i = 0; i < scanner->prospects.count; i++) {
        Prospect *prospect = &scanner->prospects.items[i];
        int row = matching_row(matching, i);
        if (row < 0) {
            contact_miss(prospect->contact, scan->sensor, scan->time);
            continue;
        }
        prospect->observation.bearing = &scan[row];
        prospect->observation.confusion = confusion(matching, scan, count, i);
        contact_update(prospect->contact, &prospect->observation, temper);
    }
    scanner->left.count = 0;
    for (int row = 0; row < count; row++)
        if (matching_column(matching, row) < 0)
            ARRAY_PUSH(&scanner->left, &scan[row]);
}

// Shares what is left among the sensor's spoors. Each bearing that is still left starts one.
static void match_spoors(Census *census, Scanner *scanner, const Bearing *scan, Temper *temper)
{
    IntArray *own = &scanner->spoors;
    own->count = 0;
    for (int i = 0; i < census->spoors.count; i++) {
        const Spoor *spoor = &census->spoors.items[i];
        if (!spoor->history.label && history_newest(&spoor->history)->sensor == scan->sensor &&
            !spoor_is_lost(spoor, scan->time))
            ARRAY_PUSH(own, i);
    }

    Matching *matching = &scanner->matching;
    double clutter = temper_clutter(temper);
    matching_start(matching, own->count);
    for (int row = 0; row < scanner->left.count; row++) {
        for (int i = 0; i < own->count; i++) {
            double density =
                spoor_density(&census->spoors.items[own->items[i]], scanner->left.items[row]);
            double odds = DETECTION / (1 - DETECTION) * density / clutter;
            if (odds > LEAST_ODDS)
                matching_offer(matching, i, log(odds / LEAST_ODDS));
        }
        matching_end_row(matching);
    }

    for (int i = 0; i < own->count; i++) {
        Spoor *spoor = &census->spoors.items[own->items[i]];
        int row = matching_row(matching, i);
        if (row < 0)
            spoor_miss(spoor, scan->time);
        else
            spoor_extend(spoor, scanner->left.items[row], clutter);
    }
    int strays = 0;
    for (int row = 0; row < scanner->left.count; row++) {
        int column = matching_column(matching, row);
        if (column >= 0 &&
            census->spoors.items[own->items[column]].history.recent.count > STRAY_RAYS)
            continue;
        strays++;
        temper_note_stray(temper, scanner->left.items[row]->direction);
        if (column < 0 && census->spoors.count < MOST_SPOORS)
            start_spoor(census, scanner->left.items[row]);
    }
    temper_note_scan(temper, strays);
}

static void take_scan(Census *census, Scanner *scanner, const Bearing *scan, int count)
{
    while (census->tempers.count <= scan->sensor)
        ARRAY_PUSH(&census->tempers, (Temper){0});
    Temper *temper = &census->tempers.items[scan->sensor];
    double white = temper_white(temper, &census->setting);
    for (; count > 0 && scan->label; scan++, count--)
        take_labelled(census, scanner, scan, white);
    if (count == 0)
        return;
    list_prospects(census, scanner, scan, count, white);
    match_contacts(scanner, scan, count, temper);
    match_spoors(census, scanner, scan, temper);
}

void census_observe(Census *census, Scanner *scanner, const Bearing *bearings, int count)
{
    census->time = bearings->time;
    for (int first = 0, end = 1; end <= count; end++)
        if (end == count || bearings[end].sensor != bearings[first].sensor) {
            take_scan(census, scanner, bearings + first, end - first);
            first = end;
        }
    if (census->time >= census->reviewed + REVIEW_STEP) {
        census->reviewed = census->time;
        review_census(census);
    }
}

void census_free(Census *census)
{
    ARRAY_FREE(&census->tempers);
    ARRAY_FREE(&census->spoors);
    ARRAY_FREE(&census->contacts);
}

void scanner_free(Scanner *scanner)
{
    matching_free(&scanner->matching);
    ARRAY_FREE(&scanner->prospects);
    ARRAY_FREE(&scanner->left);
    ARRAY_FREE(&scanner->spoors);
}
