#include "perception/tracking/follower.h"

#include "core/base/angle.h"

enum {
    BEARING,
    HALF,
    NEARNESS,
    UNKNOWNS
};

#define GATE 20.0 // chi-square; a true sighting fails it once in 20,000 frames
#define SIGMAS 5  // the same for one number

// Scores. Of the threads that clutter starts, at most one in e^BELIEVED is ever believed.
#define BELIEVED 14.0
#define MOST_SCORE 20.0 // so that a thread that has lost its object cannot live on clutter
#define MISS (-1.2)     // for an object that is detected seven times in ten
#define HIT (-0.36)
#define MISSES_TO_DROP 5  // frames in a row
#define COAST_SECONDS 1.5 // for which a believed thread may outlast its last sighting even so

// Clutter is taken to be even in bearing and in the logarithm of its width.
#define CLUTTER_FRAMES 50    // over which its rate is averaged
#define LEAST_CLUTTER 0.2    // in a frame
#define CLUTTER_WIDTHS 4.0   // the span of that logarithm
#define CLUTTER_WIDEST 0.12  // rad, of half-width, beyond which it is ever rarer
#define CLUTTER_FINEST 0.003 // rad, of half-width

// A new object is expected at 200 m, and may be anywhere from 25 m to the horizon.
#define FIRST_NEARNESS 0.005      // 1/m
#define FIRST_NEARNESS_SIGMA 0.01 // 1/m

#define CUT_SWEEP 0.15 // rad/s of half-width, as a turn sweeps the image's edge over an object

// A look with neither side has only the middle of what is in view, which turns with the camera.
#define ENDLESS_WANDER 0.15 // of its half-width, one sigma

// How fast the outline of something that is not round changes, in radians per radian of aspect.
#define ASPECT_CHANGE 0.3

// The distance that the thread's errors are to be reckoned at: on the near side.
static double thread_distance(const Thread *thread)
{
    const Gaussian *filter = &thread->filter;
    return 1 / sqrt(square(filter->mean[NEARNESS]) + filter->covariance[NEARNESS][NEARNESS]);
}

// The variance of the direction that a look measures, if that is all it measures.
static double aim_variance(const Look *look, double distance)
{
    return look_errors(look, distance, 1).side +
           (look_is_endless(look) ? square(ENDLESS_WANDER * look->half) : 0);
}

static void thread_predict(Thread *thread, Vec2 origin)
{
    // Where the object is now, along and across its old bearing, in units of its old distance.
    double *mean = thread->filter.mean, nearness = mean[NEARNESS];
    Vec2 move = vec2_sub(origin, thread->origin), heading = vec2_from_angle(mean[BEARING]);
    double along = vec2_dot(heading, move), across = vec2_cross(heading, move);
    Vec2 now = {1 - nearness * along, -nearness * across};
    double growth = 1 / greatest(vec2_length(now), 0.1);
    double growth_slope = growth * square(growth) * (along - nearness * vec2_dot(move, move));

    double distance = thread_distance(thread), half = fabs(mean[HALF]);
    double change = ((ASPECT_CHANGE + half) * fabs(across) + square(half) * fabs(along)) / distance;
    Transition transition = {
        .slopes = {{1, 0, -across * square(growth)},
                   {0, growth, mean[HALF] * growth_slope},
                   {0, 0, growth + nearness * growth_slope}},
        .noise = {square(change), square(change), square(vec2_length(move) / square(distance))}};
    if (look_is_endless(&thread->last))
        transition.noise[BEARING] += square(ENDLESS_WANDER * thread->last.half);
    kalman_predict(&thread->filter, &transition);
    mean[BEARING] += vec2_angle(now);
    mean[HALF] *= growth;
    mean[NEARNESS] *= growth;
    thread->origin = origin;
}

// Updates a thread's filter with a look. Returns the logarithm of the look's probability density,
// or minus infinity outside the gate.
static double thread_update(Thread *thread, const Look *look, double bearing)
{
    Gaussian *filter = &thread->filter;
    const double about[MOST_UNKNOWNS] = {filter->mean[BEARING], filter->mean[HALF],
                                         filter->mean[NEARNESS]};
    double turn = angle_signed(bearing - about[BEARING]), growth = look->half - about[HALF];
    LookErrors errors = look_errors(look, thread_distance(thread), 1);

    // Two sides give the bearing and the width. A thread with one side follows that alone.
    Equation equations[] = {{{1, 0}, turn, errors.middle}, {{0, 1}, growth, errors.half}};
    int count = look_is_whole(look) ? 2 : 1;
    if (count == 1)
        equations[0].variance = aim_variance(look, thread_distance(thread));

    double surprise = 0, spread = 1;
    for (int i = 0; i < count; i++) {
        spread *= TAU * (kalman_variance(filter, equations[i].slopes) + equations[i].variance);
        surprise += kalman_update(filter, &equations[i], about);
    }
    return surprise <= GATE ? -(surprise + log(spread)) / 2 : -INFINITY;
}

// Whether a look has about the width and the ends of the thread's last. One that does not may be
// clutter that fell on the object, so it is not passed on.
static bool thread_is_steady(const Thread *thread, const Look *look)
{
    // One side of something narrow says little, so it must follow on without a miss.
    if (!look_is_whole(look) && look->half < CLUTTER_WIDEST && thread->misses > 1)
        return false;

    const Look *last = &thread->last;
    double distance = thread_distance(thread);
    double shift = vec3_distance(look->origin, last->origin) / distance;
    double sigma = sqrt(2 * look_errors(look, distance, 1).side);
    double sweep = CUT_SWEEP * (look->since - last->until);
    if (fabs(look->half - last->half) > SIGMAS * sigma + shift + sweep)
        return false;
    for (int i = SIDE_TOP; i <= SIDE_BOTTOM; i++) {
        bool cut = look->cut[i];
        double allowed = (1 + square(last->slopes[i])) * (SIGMAS * sigma + shift);
        if (cut != last->cut[i] || (!cut && fabs(look->slopes[i] - last->slopes[i]) > allowed))
            return false;
    }
    return true;
}

// The logarithm of the density of clutter like this look, over a field of about a radian.
static double clutter_density(const Follower *follower, const Look *look)
{
    double widths = look_is_whole(look) ? CLUTTER_WIDTHS * greatest(look->half, CLUTTER_FINEST) : 1;
    widths *= 1 + square(square(look->half / CLUTTER_WIDEST));
    return log(greatest(follower->clutter, LEAST_CLUTTER) / widths);
}

static Thread thread_start(const Look *look)
{
    LookErrors errors = look_errors(look, 1 / FIRST_NEARNESS_SIGMA, 1);
    bool whole = look_is_whole(look);
    Gaussian filter = {
        .size = UNKNOWNS,
        .mean = {vec2_angle(look_aim(look)), whole ? look->half : 0, FIRST_NEARNESS}};
    filter.covariance[BEARING][BEARING] =
        whole ? errors.middle : aim_variance(look, 1 / FIRST_NEARNESS_SIGMA);
    filter.covariance[HALF][HALF] = errors.half;
    filter.covariance[NEARNESS][NEARNESS] = square(FIRST_NEARNESS_SIGMA);
    return (Thread){.filter = filter, .origin = vec3_xy(look->origin), .last = *look};
}

static int match_compare(const void *first, const void *second)
{
    const Match *a = first, *b = second;
    if (a->worth != b->worth)
        return a->worth > b->worth ? -1 : 1;
    return a->thread != b->thread ? a->thread - b->thread : a->sighting - b->sighting;
}

// Whether a look may continue a thread, before the full test. A thread never changes the sides that
// it shows: where one object passes behind another their edges meet, and it would change objects.
static bool thread_admits(const Thread *thread, const Look *look, double bearing)
{
    if (look->cut[SIDE_LEFT] != thread->last.cut[SIDE_LEFT] ||
        look->cut[SIDE_RIGHT] != thread->last.cut[SIDE_RIGHT])
        return false;
    const Gaussian *filter = &thread->filter;
    double variance =
        filter->covariance[BEARING][BEARING] + aim_variance(look, thread_distance(thread));
    return square(angle_signed(bearing - filter->mean[BEARING])) < GATE * variance;
}

// Lists the threads that may continue with one look.
static void add_matches(Follower *follower, const Look *look, double bearing, int sighting)
{
    for (int i = 0; i < follower->threads.count; i++) {
        const Thread *thread = &follower->threads.items[i];
        if (!thread_admits(thread, look, bearing))
            continue;

        // The score counts, so that a stray new thread cannot steal from a proven one.
        Thread trial = *thread;
        double worth = thread_update(&trial, look, bearing) + thread->score;
        if (isfinite(worth))
            ARRAY_PUSH(&follower->matches, (Match){i, sighting, worth});
    }
}

// Continues a thread with a look. Returns the trail for its sighting, or 0.
static int continue_thread(const Follower *follower, Thread *thread, const Look *look, int *trails)
{
    bool steady = thread_is_steady(thread, look);
    double gain = thread_update(thread, look, vec2_angle(look_aim(look))) -
                  clutter_density(follower, look) + HIT - MISS;
    thread->score = least(thread->score + (steady ? gain : least(gain, 0)), MOST_SCORE);
    thread->last = *look;
    thread->misses = 0;

    // A thread that has coasted has a wide gate, and must earn belief again.
    if (!steady || thread->score < BELIEVED)
        return 0;
    if (!thread->trail)
        thread->trail = ++*trails;
    return thread->trail;
}

static void drop_lost(Follower *follower, double time)
{
    for (int i = follower->threads.count - 1; i >= 0; i--) {
        const Thread *thread = &follower->threads.items[i];
        bool coasting = thread->trail && time - thread->last.until <= COAST_SECONDS;
        bool silent = thread->misses >= MISSES_TO_DROP && !coasting;
        if (silent || thread->score < (thread->trail ? 0 : MISSES_TO_DROP * MISS))
            ARRAY_REMOVE(&follower->threads, i);
    }
}

void follower_take(Follower *follower, double time, Vec2 origin, Sighting *sightings, int count,
                   int *trails)
{
    ARRAY_EACH (Thread, thread, &follower->threads) {
        thread_predict(thread, origin);
        thread->misses++;
        thread->score += MISS;
    }

    // Gate every pair.
    Look looks[FRAME_CAPACITY];
    bool open[FRAME_CAPACITY] = {0};
    follower->matches.count = 0;
    for (int i = 0; i < count; i++) {
        open[i] = look_from_sighting(&sightings[i], &looks[i]);
        if (open[i])
            add_matches(follower, &looks[i], vec2_angle(look_aim(&looks[i])), i);
    }

    // Take the likeliest pairs first.
    if (follower->matches.count > 1)
        qsort(follower->matches.items, follower->matches.count, sizeof(Match), match_compare);
    ARRAY_EACH (const Match, match, &follower->matches) {
        Thread *thread = &follower->threads.items[match->thread];
        if (!open[match->sighting] || thread->misses == 0)
            continue;
        sightings[match->sighting].trail =
            continue_thread(follower, thread, &looks[match->sighting], trails);
        open[match->sighting] = false;
    }

    // What is left starts new threads.
    drop_lost(follower, time);
    int strays = 0;
    for (int i = 0; i < count; i++) {
        strays += !sightings[i].trail;
        if (open[i])
            ARRAY_PUSH(&follower->threads, thread_start(&looks[i]));
    }
    follower->frames += follower->frames < CLUTTER_FRAMES;
    follower->clutter += (strays - follower->clutter) / follower->frames;
}

void follower_free(Follower *follower)
{
    ARRAY_FREE(&follower->threads);
    ARRAY_FREE(&follower->matches);
}
