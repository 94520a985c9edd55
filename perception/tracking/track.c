#include "perception/tracking/track.h"

#define SIGMAS 4 // of error that the doubt allows for

// An obstacle is taken as round until the evidence against that passes the first chi-square, and
// again once it falls below the second.
#define ROUND_SIGMA 0.1 // of the half-width, by which even a round one may vary
#define ROUND_REJECTED 12.0
#define ROUND_RESTORED 3.0

#define LINEAR_SIGMA 0.02 // of the distance: a fix this good is safe to linearise at
#define MOST_PAST 128     // looks, beyond which they pass into the filter anyway

// The filter's process noise, added after each batch of looks. The obstacle does not move, but the
// centre and the width that best describe one that is not round depend on the side it is seen from.
#define WANDER 0.2        // m
#define UNEVEN_WANDER 0.3 // of the half-width, and of the logarithms that describe it

#define CENTER_SLACK 0.3 // of the radius: one sigma between the centres seen from different sides

Track track_start(int number, const Fix *fix)
{
    Track track = {.number = number,
                   .free = *fix,
                   .fix = *fix,
                   .disc = {.center = fix_center(fix)},
                   .error = INFINITY,
                   .stale = true};
    hull_clear(&track.remembered);
    hull_clear(&track.hull);
    return track;
}

void track_free(Track *track)
{
    ARRAY_FREE(&track->past);
    hull_free(&track->remembered);
    hull_free(&track->hull);
}

static void append_looks(LookArray *array, const Look *looks, int count)
{
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(array, looks[i]);
}

static int count_sightings(const LookArray *looks)
{
    int count = 0;
    ARRAY_EACH (const Look, look, looks)
        count += look->count;
    return count;
}

// Fits the looks, with the filter as the prior once there is one.
static bool fit(Track *track, const LookArray *looks)
{
    Fix *fix = &track->free;
    if (track->filter.size > 0)
        return fix_refine(looks, &track->filter, fix);
    Gaussian prior = fix_vague_prior(fix);
    return (!fix->partial && fix_refine(looks, &prior, fix)) || fix_find(looks, fix);
}

// Takes the obstacle as round unless the looks say otherwise.
static void choose_shape(Track *track)
{
    Fix round = track->free;
    double evidence = fix_suppose_round(&round, ROUND_SIGMA);
    track->uneven = track->was_uneven || track->free.misfits || track->free.partial ||
                    evidence > (track->uneven ? ROUND_RESTORED : ROUND_REJECTED);
    track->fix = track->uneven ? track->free : round;
}

void track_estimate(Track *track, const TrailArray *trails, LookArray *scratch)
{
    // Gather the looks that the filter does not have.
    ARRAY_ASSIGN(scratch, &track->past);
    ARRAY_EACH (const Trail, trail, trails)
        if (trail->track == track->number)
            append_looks(scratch, trail->looks.items, trail->looks.count);
    track->stale = false;
    if (scratch->count == 0)
        return;
    const Look *newest = scratch->items;
    ARRAY_EACH (const Look, look, scratch)
        newest = look->until > newest->until ? look : newest;
    track->seen = greatest(track->seen, newest->until);

    // Looks that cannot be fitted leave the last fix standing, and may still enlarge the disc.
    if (!fit(track, scratch))
        track->free.misfits = true;
    track->sightings = track->absorbed + count_sightings(scratch);
    choose_shape(track);

    // Find the cylinder that holds all that has been seen.
    double width_sigma = 0;
    fix_half_width(&track->fix, newest->middle, &width_sigma);
    track->error = SIGMAS * (fix_sigma(&track->fix) + width_sigma);
    hull_assign(&track->hull, &track->remembered);
    hull_add_widths(&track->hull, scratch, &track->fix);
    if (track->uneven)
        hull_add_marks(&track->hull, scratch, &track->fix);
    track->disc = hull_disc(&track->hull, &track->fix, track->error, track->uneven);
    hull_add_ends(&track->hull, scratch, track->disc);
}

// The filter's step from one batch of looks to the next.
static void wander(Track *track, const Look *look, double distance)
{
    // An error of navigation that drifts may outlast the batch, so it is never averaged away.
    double position = square(WANDER), shape = 0;
    if (look->drift > 0)
        position += look->position_variance + look->attitude_variance * square(distance);
    if (track->uneven) {
        position += square(UNEVEN_WANDER * track->hull.widest);
        shape = square(UNEVEN_WANDER);
    }
    Transition transition = {.noise = {position, position, shape, shape, shape}};
    for (int i = 0; i < FIX_UNKNOWNS; i++)
        transition.slopes[i][i] = 1;
    kalman_predict(&track->filter, &transition);
}

// Passes the past looks into the filter and the remembered hull.
static void absorb(Track *track, double distance)
{
    if (track->filter.size == 0)
        track->filter = fix_vague_prior(&track->free);
    fix_absorb(&track->free, &track->past, &track->filter);
    wander(track, &ARRAY_LAST(&track->past), distance);

    hull_add_widths(&track->remembered, &track->past, &track->fix);
    hull_add_marks(&track->remembered, &track->past, &track->fix);
    hull_add_ends(&track->remembered, &track->past, track->disc);
    hull_thin(&track->remembered, track->disc.center);
    track->was_uneven = track->uneven;
    track->absorbed += count_sightings(&track->past);
    track->past.count = 0;
}

void track_inherit(Track *track, const Look *looks, int count)
{
    append_looks(&track->past, looks, count);
    double distance = vec2_distance(vec3_xy(looks[count / 2].origin), track->disc.center);
    bool linear = fix_sigma(&track->free) < LINEAR_SIGMA * distance;
    bool full = track->past.count > MOST_PAST;
    if (!track->free.partial && (linear || full)) {
        absorb(track, distance);
    } else if (full) {
        // A guess at the width must not be remembered, so the older looks are dropped instead.
        track->past.count = 0;
        append_looks(&track->past, looks, count);
    }
}

double track_mismatch(const Track *track, const Fix *fix)
{
    // The difference between the two centres.
    Vec2 offset = vec2_sub(fix_center(fix), track->disc.center);
    Gaussian difference = {.size = 2, .mean = {offset.x, offset.y}};
    for (int i = FIX_X; i <= FIX_Y; i++)
        for (int j = FIX_X; j <= FIX_Y; j++)
            difference.covariance[i][j] =
                fix->state.covariance[i][j] + track->fix.state.covariance[i][j];

    // How surprising it would be to find that it is nothing.
    const double nothing[MOST_UNKNOWNS] = {0};
    double slack = square(CENTER_SLACK * track->disc.radius + WANDER);
    double mismatch = kalman_update(&difference, &(Equation){{1, 0}, 0, slack}, nothing);
    return mismatch + kalman_update(&difference, &(Equation){{0, 1}, 0, slack}, nothing);
}

TrackReport track_report(const Track *track, int vehicle, double time, const Airspace *airspace)
{
    TrackReport report = {.time = time,
                          .vehicle = vehicle,
                          .track = track->number,
                          .sightings = track->sightings,
                          .radius = track->disc.radius,
                          .doubt = track->disc.doubt,
                          .base = hull_end(&track->hull, SIDE_BOTTOM),
                          .top = hull_end(&track->hull, SIDE_TOP)};
    if (report.base > report.top) {
        report.base = -INFINITY;
        report.top = INFINITY;
    }

    // The height is anywhere on the part within the flight band, or failing that, the part seen.
    double low = clamp(airspace->floor, report.base, report.top);
    double high = clamp(airspace->ceiling, report.base, report.top);
    if (!isfinite(low))
        low = least(-track->hull.ends[1].at_least, high);
    if (!isfinite(high))
        high = greatest(track->hull.ends[0].at_least, low);
    report.position = vec3_at(track->disc.center, (low + high) / 2);
    report.covariance[5] = square(high - low) / 12 + square(WANDER);

    // The centre of something that is not round is also a matter of where it was seen from.
    const Gaussian *state = &track->fix.state;
    double vague = track->uneven ? square(CENTER_SLACK * track->hull.narrowest) : 0;
    report.covariance[0] = state->covariance[FIX_X][FIX_X] + vague;
    report.covariance[1] = state->covariance[FIX_X][FIX_Y];
    report.covariance[3] = state->covariance[FIX_Y][FIX_Y] + vague;
    return report;
}
