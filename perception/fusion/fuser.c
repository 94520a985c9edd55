#include "perception/fusion/fuser.h"

#include "perception/fusion/association/census.h"
#include "perception/fusion/association/forecast.h"

#include <string.h>

#define CHECKPOINT_SPACING 0.25 // s, at least
#define CHECKPOINTS 14          // enough to span FUSER_WINDOW
#define USUAL_DRIFT 3.0         // s, as of cameras on tripods
#define SAME_TRACK 30.0         // chi-square between a track before and after a rewind

// The census as it was after every bearing up to `census.time`.
typedef struct Checkpoints {
    Census censuses[CHECKPOINTS]; // a ring
    int oldest, count;
} Checkpoints;

struct Fuser {
    bool punctual;      // it saves no checkpoints
    double time;        // s, of the last advance
    BearingArray inbox; // taken since the last advance
    BearingArray log;   // in order, from the oldest checkpoint or before
    int used;           // how many of the log the census has seen
    Census census;
    Checkpoints checkpoints;
    Scanner scanner;
    EstimateArray reported; // by the last advance
    int numbered;           // the highest number given to a track
    FuserLosses losses;
};

static Census *checkpoint_at(Checkpoints *checkpoints, int index)
{
    return &checkpoints->censuses[(checkpoints->oldest + index) % CHECKPOINTS];
}

static void save_checkpoint(Checkpoints *checkpoints, const Census *census)
{
    if (checkpoints->count == CHECKPOINTS)
        checkpoints->oldest = (checkpoints->oldest + 1) % CHECKPOINTS;
    else
        checkpoints->count++;
    census_copy(checkpoint_at(checkpoints, checkpoints->count - 1), census);
}

Fuser *fuser_create(FuserOptions options)
{
    Fuser *fuser = memory_allocate(1, sizeof *fuser);
    fuser->punctual = options.punctual;
    fuser->census = census_empty((Setting){
        .surface = options.surface,
        .drift = options.drift > 0 ? options.drift : USUAL_DRIFT,
        .drift_known = options.drift > 0,
    });
    save_checkpoint(&fuser->checkpoints, &fuser->census);
    return fuser;
}

void fuser_destroy(Fuser *fuser)
{
    if (!fuser)
        return;
    for (int i = 0; i < CHECKPOINTS; i++)
        census_free(&fuser->checkpoints.censuses[i]);
    census_free(&fuser->census);
    scanner_free(&fuser->scanner);
    ARRAY_FREE(&fuser->inbox);
    ARRAY_FREE(&fuser->log);
    ARRAY_FREE(&fuser->reported);
    free(fuser);
}

// Nothing at or before this time can be changed.
static double horizon(Fuser *fuser)
{
    return fuser->punctual ? fuser->census.time : checkpoint_at(&fuser->checkpoints, 0)->time;
}

static bool is_valid(const Bearing *bearing)
{
    return isfinite(bearing->time + vec3_length(bearing->origin) + bearing_variance(bearing, 1)) &&
           fabs(vec3_length(bearing->direction) - 1) < 0.01 && bearing->sigma >= 0 &&
           bearing->position_sigma >= 0 && bearing->label >= 0 && bearing->sensor >= 0 &&
           bearing->sensor < FUSER_SENSORS;
}

void fuser_take(Fuser *fuser, const Bearing *bearing)
{
    // No camera is better than this, and a perfect one would make a covariance singular.
    const double least_sigma = 1e-6;
    if (!is_valid(bearing)) {
        fuser->losses.invalid++;
    } else if (bearing->time <= horizon(fuser)) {
        fuser->losses.stale++;
    } else {
        ARRAY_PUSH(&fuser->inbox, *bearing);
        ARRAY_LAST(&fuser->inbox).direction = vec3_unit(bearing->direction);
        ARRAY_LAST(&fuser->inbox).sigma = greatest(bearing->sigma, least_sigma);
    }
}

// By time, sensor and label, and then by direction, so that the order of arrival leaves no trace.
static int compare_bearings(const void *first, const void *second)
{
    const Bearing *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->sensor != b->sensor)
        return a->sensor - b->sensor;
    if (a->label != b->label)
        return !a->label ? 1 : !b->label ? -1 : a->label - b->label;
    Vec3 gap = vec3_sub(a->direction, b->direction);
    double lead = gap.x != 0 ? gap.x : gap.y != 0 ? gap.y : gap.z;
    return (lead > 0) - (lead < 0);
}

// The index of the first bearing in the log that is later than `time`.
static int first_after(const BearingArray *log, double time)
{
    int low = 0, high = log->count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (log->items[middle].time <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// Merges the inbox into the log. Returns the time of the earliest bearing that is new.
static double file_inbox(Fuser *fuser)
{
    BearingArray *log = &fuser->log, *inbox = &fuser->inbox;
    if (!inbox->count)
        return INFINITY;
    qsort(inbox->items, inbox->count, sizeof(Bearing), compare_bearings);

    // Leave out what has come before.
    int fresh = 0;
    ARRAY_EACH (const Bearing, bearing, inbox) {
        bool repeated =
            (fresh && !compare_bearings(bearing, &inbox->items[fresh - 1])) ||
            (log->count && bearing->time <= ARRAY_LAST(log).time &&
             bsearch(bearing, log->items, log->count, sizeof *bearing, compare_bearings));
        if (repeated)
            fuser->losses.repeated++;
        else
            inbox->items[fresh++] = *bearing;
    }
    inbox->count = 0;

    // Merge from the end, which is where nearly all belong.
    ARRAY_RESERVE(log, log->count + fresh);
    for (int old = log->count, left = fresh; left > 0;) {
        Bearing *place = &log->items[old + left - 1];
        if (old > 0 && compare_bearings(&log->items[old - 1], &inbox->items[left - 1]) > 0)
            *place = log->items[--old];
        else
            *place = inbox->items[--left];
    }
    log->count += fresh;
    return fresh ? inbox->items[0].time : INFINITY;
}

// Goes back to the newest checkpoint before `time`.
static void rewind_before(Fuser *fuser, double time)
{
    Checkpoints *checkpoints = &fuser->checkpoints;
    while (checkpoint_at(checkpoints, checkpoints->count - 1)->time >= time)
        checkpoints->count--;
    census_copy(&fuser->census, checkpoint_at(checkpoints, checkpoints->count - 1));
    fuser->used = first_after(&fuser->log, fuser->census.time);
}

// Shows the census the log up to `time`, an instant at a time.
static void play_until(Fuser *fuser, double time)
{
    const BearingArray *log = &fuser->log;
    Checkpoints *checkpoints = &fuser->checkpoints;
    while (fuser->used < log->count && log->items[fuser->used].time <= time) {
        const Bearing *first = &log->items[fuser->used];
        int count = 1;
        while (fuser->used + count < log->count && first[count].time == first->time)
            count++;
        census_observe(&fuser->census, &fuser->scanner, first, count);
        fuser->used += count;
        double saved = checkpoint_at(checkpoints, checkpoints->count - 1)->time;
        if (!fuser->punctual && first->time >= saved + CHECKPOINT_SPACING)
            save_checkpoint(checkpoints, &fuser->census);
    }
}

// Forgets what no rewind can reach, once that is most of the log.
static void trim_log(Fuser *fuser)
{
    BearingArray *log = &fuser->log;
    int dead = first_after(log, horizon(fuser));
    if (dead <= log->count / 2)
        return;
    log->count -= dead;
    fuser->used -= dead;
    memmove(log->items, log->items + dead, log->count * sizeof(Bearing));
}

static bool is_number_held(const Census *census, int number)
{
    ARRAY_EACH (const Contact, contact, &census->contacts)
        if (contact->number == number)
            return true;
    return false;
}

// A rewind makes young tracks afresh. Finds the number that one was reported under, or 0.
static int former_number(const Fuser *fuser, const Estimate *estimate, double elapsed)
{
    int number = 0;
    double nearest = SAME_TRACK;
    ARRAY_EACH (const Estimate, reported, &fuser->reported) {
        Estimate former = *reported;
        former.position = vec3_add_scaled(former.position, elapsed, former.velocity);
        double gap = estimate->label ? 0 : estimate_gap(&former, estimate);
        if (former.label == estimate->label && gap < nearest &&
            !is_number_held(&fuser->census, former.track)) {
            nearest = gap;
            number = former.track;
        }
    }
    return number;
}

static int compare_estimates(const void *a, const void *b)
{
    return ((const Estimate *)a)->track - ((const Estimate *)b)->track;
}

static void report(Fuser *fuser, double time, EstimateArray *estimates)
{
    int first = estimates->count;
    ARRAY_EACH (Contact, contact, &fuser->census.contacts) {
        if (!contact->confirmed || contact_is_lost(contact, time))
            continue;
        Estimate estimate = contact_estimate(contact, &fuser->census.setting, time);
        if (!contact->number)
            contact->number = former_number(fuser, &estimate, time - fuser->time);
        if (!contact->number)
            contact->number = ++fuser->numbered;
        estimate.track = contact->number;
        ARRAY_PUSH(estimates, estimate);
    }
    if (estimates->count > first)
        qsort(estimates->items + first, estimates->count - first, sizeof(Estimate),
              compare_estimates);

    fuser->time = time;
    fuser->reported.count = 0;
    for (int i = first; i < estimates->count; i++)
        ARRAY_PUSH(&fuser->reported, estimates->items[i]);
}

void fuser_advance(Fuser *fuser, double time, EstimateArray *estimates)
{
    double earliest = file_inbox(fuser);
    if (earliest <= fuser->census.time)
        rewind_before(fuser, earliest);
    play_until(fuser, time);
    trim_log(fuser);
    report(fuser, time, estimates);
}

FuserLosses fuser_losses(const Fuser *fuser)
{
    return fuser->losses;
}
