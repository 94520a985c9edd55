#include "perception/tracking/track.h"

#define SIGMAS 4 // of error that the doubt allows for

// Once an obstacle is found not to be round, the evidence must fall this far to undo that.
#define ROUND_RESTORED 3.0 // chi-square

// A flat face and a round one loom differently, so the fix of something wide is poor until it has
// parallax. Its corners, being far off the axis, have that sooner.
#define WIDE 0.2        // rad of half-width
#define WIDE_ERROR 20.0 // m

#define LEAST_NEARNESS 0.25 // of the estimated inverse range

#define LINEAR_SIGMA 0.02 // of the distance: a fix this good is safe to linearise at
#define MOST_PAST 128     // looks, beyond which they pass into the filter anyway

// The filter's process noise, added after each batch of looks. The obstacle does not move, but the
// centre and the width that best describe one that is not round depend on the side it is seen from.
#define WANDER 0.2        // m
#define UNEVEN_WANDER 0.3 // of the half-width, and of the logarithms that describe it

#define WIDTH_RATIO 2.5  // to the widths that a track has shown, beyond which it is something else
#define CENTER_SLACK 0.3 // of the radius: one sigma between the centres seen from different sides

Track track_start(int number, const Fix *fix)
{
    Track track = {.number = number,
                   .free = *fix,
                   .fix = *fix,
                   .disc = {.center = fix_center(fix), .error = INFINITY},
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
    double gate = track->uneven ? ROUND_RESTORED : ROUND_GATE;
    track->fix = track->free;
    track->uneven = track->was_uneven || !fix_prefer_round(&track->fix, gate);
}

// The disc that the fix gives by itself.
static Disc fitted_disc(const Track *track, const LookArray *looks)
{
    const Fix *fix = &track->fix;
    Disc disc = {.center = fix_center(fix), .radius = track->hull.widest};
    if (fix->partial)
        disc = hull_edge_disc(looks, disc.center);

    // Angles measure the inverse of the range, so an error away from the camera is the larger.
    double width_sigma = 0;
    fix_half_width(fix, track->newest.middle, &width_sigma);
    double error = SIGMAS * (fix_sigma(fix) + width_sigma);
    double distance = vec2_distance(vec3_xy(looks->items[0].origin), disc.center);
    disc.error = error / greatest(1 - error / distance, LEAST_NEARNESS);
    return disc;
}

// Finds the disc that holds all that has been seen.
static Disc enclose(Track *track, const LookArray *looks)
{
    Hull *hull = &track->hull;
    hull_assign(hull, &track->remembered);
    hull_add_widths(hull, looks, &track->fix);
    Disc disc = fitted_disc(track, looks);
    bool wide = track->newest.half > WIDE && disc.error > WIDE_ERROR;
    if (track->fix.partial || !(track->uneven || wide)) {
        hull->marks.count = 0;
        return hull_enclose(hull, disc);
    }

    // Take the smaller of the fix's disc, grown for the corners that stand out, and theirs alone.
    hull_add_corners(hull, looks, disc.center);
    bool cornered = hull->cornered[SIDE_LEFT] && hull->cornered[SIDE_RIGHT];
    Disc between = cornered ? hull_corner_disc(hull) : (Disc){.radius = INFINITY};
    hull_prune(hull, disc);
    disc = hull_enclose(hull, disc);
    if (between.radius + between.error < disc.radius + disc.error)
        disc = between;

    hull_add_rays(hull, looks, disc.center);
    hull_prune(hull, disc);
    return hull_enclose(hull, disc);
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
    track->newest = *newest;

    // Looks that cannot be fitted leave the last fix standing, and may still enlarge the disc.
    if (!fit(track, scratch))
        track->free.misfits = true;
    track->sightings = track->absorbed + count_sightings(scratch);
    choose_shape(track);
    track->sure = track->sure || (!track->fix.partial &&
                                  fix_is_sure(&track->fix, vec3_xy(scratch->items[0].origin)));
    track->disc = enclose(track, scratch);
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
    hull_add_corners(&track->remembered, &track->past, track->disc.center);
    hull_add_rays(&track->remembered, &track->past, track->disc.center);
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
        // An edge is not the centre that the filter keeps, so the older looks are dropped instead.
        track->past.count = 0;
        append_looks(&track->past, looks, count);
    }
}

// The chi-square of a fix's distance from a track's centre, with `slack` as one more sigma.
static double center_mismatch(const Track *track, Vec2 center, double slack, const Fix *fix)
{
    Vec2 offset = vec2_sub(fix_center(fix), center);
    Gaussian difference = {.size = 2, .mean = {offset.x, offset.y}};
    for (int i = FIX_X; i <= FIX_Y; i++)
        for (int j = FIX_X; j <= FIX_Y; j++)
            difference.covariance[i][j] =
                fix->state.covariance[i][j] + track->fix.state.covariance[i][j];

    // It is how surprising it would be to measure that difference as nothing.
    const double nothing[MOST_UNKNOWNS] = {0};
    double variance = square(slack + WANDER);
    double mismatch = kalman_update(&difference, &(Equation){{1, 0}, 0, variance}, nothing);
    return mismatch + kalman_update(&difference, &(Equation){{0, 1}, 0, variance}, nothing);
}

// The chi-square of an edge's distance outside a disc. The disc must reach both rays of the look
// at that edge, the cut one too.
static double edge_mismatch(const Fix *edge, const Look *look, Vec2 center, double reach)
{
    Vec2 offset = vec2_sub(center, vec3_xy(look->origin));
    for (int side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
        if (fabs(vec2_cross(look->sides[side], offset)) > reach)
            return INFINITY;
    return square(greatest(vec2_distance(fix_center(edge), center) - reach, 0) / fix_sigma(edge));
}

double track_mismatch(const Track *track, const Fix *fix, const Look *look)
{
    const Disc *disc = &track->disc;
    Vec2 center = fix_center(&track->fix);
    double width = fix_half_width(fix, look->middle, NULL);
    if (fix->partial && track->fix.partial)
        return center_mismatch(track, center, 0, fix);
    if (fix->partial)
        return edge_mismatch(fix, look, disc->center, disc->radius + disc->doubt);
    if (track->fix.partial)
        return edge_mismatch(&track->fix, &track->newest, fix_center(fix),
                             (1 + CENTER_SLACK) * width + SIGMAS * fix_sigma(fix));

    // Something that is not round has two centres: the fix's, and that of its corners.
    if (!track_admits_width(track, width))
        return INFINITY;
    double slack = CENTER_SLACK * disc->radius;
    return least(center_mismatch(track, center, slack, fix),
                 center_mismatch(track, disc->center, slack, fix));
}

bool track_admits_width(const Track *track, double width)
{
    return width > track->hull.narrowest / WIDTH_RATIO && width < track->disc.radius * WIDTH_RATIO;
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
    double vague = track->uneven ? square(CENTER_SLACK * track->disc.radius) : 0;
    report.covariance[0] = state->covariance[FIX_X][FIX_X] + vague;
    report.covariance[1] = state->covariance[FIX_X][FIX_Y];
    report.covariance[3] = state->covariance[FIX_Y][FIX_Y] + vague;
    return report;
}
