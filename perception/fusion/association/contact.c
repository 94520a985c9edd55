#include "perception/fusion/association/contact.h"

#include <stddef.h>
#include <string.h>

#define GATE 40.0          // chi-square, under the model that is least surprised
#define CONFIRM_SCORE 15.0 // gained since it was triangulated
#define MOST_SCORE 40.0
#define LEAST_SCORE (-10.0)
#define COAST 4.0            // s in which silence uses up the most score
#define COAST_INTERVALS 12.0 // or so many of its intervals
#define LONGEST_COAST 120.0  // s
#define BEST_DETECTION 0.9
#define MEMORY 0.8          // of a probability, from one scan to the next
#define VAGUE 0.15          // of the range
#define ROUGHNESS_SPAN 0.75 // s; over longer, a manoeuvre looks like noise
#define CROWDED 60.0        // bearings that share a drifting error

void contact_restart(Contact *contact, const Triangulation *start, Ranging ranging)
{
    imm_start(&contact->imm, start);
    contact->ranging = ranging;
    contact->seen = history_newest(&contact->history)->time;
    contact->refusals = 0;
    contact->aspect_count = 0;
}

void contact_copy(Contact *copy, const Contact *contact)
{
    memcpy(copy, contact, offsetof(Contact, imm));
    imm_copy(&copy->imm, &contact->imm, imm_size(&contact->imm));
}

// The index of a sensor's aspect, or -1.
static int find_aspect(const Contact *contact, int sensor)
{
    for (int i = 0; i < contact->aspect_count; i++)
        if (contact->aspects[i].last.sensor == sensor)
            return i;
    return -1;
}

// Gives a sensor an aspect, if need be that of one which no longer sees the contact. May be NULL.
static Aspect *open_aspect(Contact *contact, const Bearing *bearing)
{
    int index = find_aspect(contact, bearing->sensor);
    if (index >= 0)
        return &contact->aspects[index];
    Aspect fresh = {.last = *bearing, .detection = DETECTION};
    if (contact->aspect_count < MOST_ASPECTS) {
        contact->aspects[contact->aspect_count] = fresh;
        return &contact->aspects[contact->aspect_count++];
    }
    for (Aspect *aspect = contact->aspects; aspect < contact->aspects + MOST_ASPECTS; aspect++)
        if (bearing->time - aspect->last.time > STALE_ASPECT) {
            *aspect = fresh;
            return aspect;
        }
    return NULL;
}

// Finds two states for an aspect's drift: new ones, or those that no sensor is using.
static void open_drift(Contact *contact, Aspect *aspect, double time)
{
    for (int first = MOTION_STATES; first < MOST_STATES; first += 2) {
        bool used = false;
        for (Aspect *other = contact->aspects; other < contact->aspects + contact->aspect_count;
             other++) {
            if (other->drift == first && time - other->last.time > STALE_ASPECT)
                other->drift = 0;
            used |= other->drift == first;
        }
        if (!used) {
            aspect->drift = first;
            aspect->faded = time;
            imm_fade(&contact->imm, first, 0);
            return;
        }
    }
}

Observation contact_expect(Contact *contact, const Setting *setting, const Bearing *bearing,
                           double white)
{
    imm_predict(&contact->imm, &setting->surface, bearing->time);
    Observation observation = {
        .bearing = bearing, .white = white, .drifting = greatest(1 - white, 0)};
    int index = find_aspect(contact, bearing->sensor);
    if (index < 0 || !contact->aspects[index].drift) {
        observation.white += observation.drifting;
        return observation;
    }
    Aspect *aspect = &contact->aspects[index];
    if (bearing->time > aspect->faded)
        imm_fade(&contact->imm, aspect->drift,
                 exp((aspect->faded - bearing->time) / setting->drift));
    aspect->faded = bearing->time;
    observation.across = aspect->across;
    observation.drift = aspect->drift;
    return observation;
}

double contact_gain(const Contact *contact, const Observation *observation, double clutter)
{
    Comparison comparison;
    imm_compare(&contact->imm, observation, &comparison);
    if (comparison.surprise > GATE)
        return -INFINITY;
    return log(DETECTION / (1 - DETECTION) * comparison.density / clutter);
}

// Measures the white part of a sensor's error. The second difference of three residuals cancels
// what drifts, and the errors of the contact's position and velocity as well.
static void measure_roughness(const Contact *contact, const Aspect *aspect, const Bearing *bearing,
                              Temper *temper)
{
    const Bearing *rays[] = {&aspect->before, &aspect->last, bearing};
    double span = bearing->time - aspect->before.time;
    if (aspect->count < 2 || span > ROUGHNESS_SPAN)
        return;
    double late = (aspect->last.time - aspect->before.time) / span;
    double weights[] = {1 - late, -1, late}, variance = 0;
    Vec3 position = imm_vector(&contact->imm, STATE_POSITION);
    Vec3 velocity = imm_vector(&contact->imm, STATE_VELOCITY);
    Vec3 push = imm_vector(&contact->imm, STATE_ACCELERATION), sum = {0};
    for (int i = 0; i < 3; i++) {
        double lead = rays[i]->time - bearing->time;
        Vec3 then = vec3_add_scaled(position, lead, vec3_add_scaled(velocity, lead / 2, push));
        Vec3 offset = vec3_sub(then, rays[i]->origin);
        double range = vec3_length(offset);
        sum = vec3_add_scaled(sum, weights[i], vec3_add_scaled(offset, -range, rays[i]->direction));
        variance += square(weights[i]) * bearing_variance(rays[i], range);
    }
    temper_note_roughness(temper, vec3_dot(sum, sum) / (2 * variance));
}

static double score_at(const Contact *contact, double time)
{
    double coast = clamp(COAST_INTERVALS * contact->history.interval, COAST, LONGEST_COAST);
    return contact->score - (MOST_SCORE - LEAST_SCORE) * (time - contact->seen) / coast;
}

static void note_hit(Aspect *aspect, const Observation *observation)
{
    const Bearing *bearing = observation->bearing;
    aspect->drifting = observation->drifting;
    Vec3 axes[2];
    bearing_axes(bearing->direction, aspect->across, axes);
    aspect->across = axes[0];
    aspect->before = aspect->last;
    aspect->last = *bearing;
    aspect->count += aspect->count < 2;
    aspect->judged = bearing->time;
    aspect->detection = MEMORY * aspect->detection + (1 - MEMORY) * BEST_DETECTION;
}

// Finds states for a drifting error that has none. If none are free the bearing counts for less, as
// does one whose sensor cannot be watched for drift among others that do. False if nothing changes.
static bool provide_for_drift(Contact *contact, Aspect *aspect, Observation *observation)
{
    if (!aspect && imm_size(&contact->imm) > MOTION_STATES) {
        observation->white *= CROWDED;
        return true;
    }
    if (!aspect || observation->drift || observation->drifting == 0)
        return false;
    open_drift(contact, aspect, observation->bearing->time);
    observation->drift = aspect->drift;
    observation->across = aspect->across;
    observation->white += (aspect->drift ? -1 : CROWDED) * observation->drifting;
    return true;
}

void contact_update(Contact *contact, const Observation *observation, Temper *temper)
{
    const Bearing *bearing = observation->bearing;
    history_add(&contact->history, bearing);
    Comparison comparison;
    imm_compare(&contact->imm, observation, &comparison);
    bool fits = comparison.surprise <= GATE;
    contact->refusals = MEMORY * contact->refusals + (1 - MEMORY) * !fits;
    if (!fits)
        return;

    Aspect *aspect = open_aspect(contact, bearing);
    Observation weighed = *observation;
    if (provide_for_drift(contact, aspect, &weighed))
        imm_compare(&contact->imm, &weighed, &comparison);
    if (!(comparison.density > 0))
        return;
    imm_update(&contact->imm, &weighed, &comparison);
    if (aspect) {
        measure_roughness(contact, aspect, bearing, temper);
        note_hit(aspect, observation);
        if (contact->ranging == RANGING_STRAIGHT && contact->aspect_count > 1)
            contact->ranging = RANGING_CROSSED;
    }

    double gain =
        bearing->label ? INFINITY : log(DETECTION * comparison.density / temper_clutter(temper));
    contact->score = least(score_at(contact, bearing->time) + gain, MOST_SCORE);
    contact->seen = bearing->time;
    contact->confirmed |= contact->score >= CONFIRM_SCORE;
}

void contact_miss(Contact *contact, int sensor, double time)
{
    int index = find_aspect(contact, sensor);
    if (index < 0 || contact->history.label || time - contact->aspects[index].judged < MISS_STEP)
        return;

    // Each miss counts for less: the contact may have left that sensor's view.
    Aspect *aspect = &contact->aspects[index];
    contact->score += log(1 - aspect->detection);
    aspect->detection *= MEMORY;
    aspect->judged = time;
}

void contact_trust(Contact *contact)
{
    contact->confirmed = true;
    contact->score = MOST_SCORE;
}

bool contact_was_seen(const Contact *contact, int sensor, double time)
{
    int index = find_aspect(contact, sensor);
    return index >= 0 && contact->aspects[index].last.time == time;
}

bool contacts_seen_together(const Contact *a, const Contact *b)
{
    for (const Aspect *mine = a->aspects; mine < a->aspects + a->aspect_count; mine++) {
        int index = find_aspect(b, mine->last.sensor);
        if (index < 0)
            continue;
        const Aspect *theirs = &b->aspects[index];
        if (mine->last.time == theirs->last.time || mine->last.time == theirs->before.time ||
            mine->before.time == theirs->last.time || mine->before.time == theirs->before.time)
            return true;
    }
    return false;
}

bool contact_is_vague(const Contact *contact)
{
    double range = vec3_distance(imm_vector(&contact->imm, STATE_POSITION),
                                 history_newest(&contact->history)->origin);
    return contact->ranging == RANGING_STILL || imm_variance(&contact->imm) > square(VAGUE * range);
}

bool contact_is_outdone(const Contact *contact, const Triangulation *rival, Ranging ranging)
{
    if (ranging == RANGING_STILL || contact->ranging == RANGING_STILL)
        return ranging != RANGING_STILL;
    return 2 * triangulation_variance(rival) < imm_variance(&contact->imm);
}

bool contact_is_lost(const Contact *contact, double time)
{
    return !(score_at(contact, time) > LEAST_SCORE);
}
