#include "perception/intruders/streak.h"

#include "core/base/angle.h"

#include <string.h>

#define WIDEST 0.5      // rad; an aircraft that looks wider is already too close
#define SMALL 4.0       // m across; a thing is taken to be as near as this makes it, for its jitter
#define TALLEST 2.0     // times its width, for an aircraft
#define FIRST_RATE 0.12 // rad/s, one sigma of how fast a new thing crosses the sky
#define LEAST_SIGMA 2e-4 // rad, so that a perfect camera still has a gate

// The rate wanders by this many rad/s in a second, and by so many apparent sizes more, since what
// looks large is close.
#define WANDER 0.01
#define WANDER_BY_SIZE 1.5

#define GATE 16.0         // chi-square of a direction, with two degrees of freedom
#define SIZE_GATE 0.25    // of the size, besides its noise
#define CLUTTER 50.0      // false blips a steradian and a second, that scores allow for
#define BRIEFEST 0.1      // s of that clutter, that a blip is weighed against at least
#define FIRST_GAIN (-1.0) // of the score, the least for a blip to continue a new streak
#define LEAST_GAIN 1.0    // and a confirmed one, which must not wander off into clutter
#define CONFIRMING 35.0   // the score
#define PATIENCE 1.5      // s without a blip, after which a streak takes no more

Across streak_across(Vec3 direction)
{
    Vec3 right = vec3_unit(vec3_cross(direction, (Vec3){0, 0, 1}));
    if (vec3_length(right) == 0)
        right.x = 1;
    return (Across){right, vec3_cross(right, direction)};
}

double streak_end(const Streak *streak)
{
    return ARRAY_LAST(&streak->blips).time;
}

bool streak_is_confirmed(const Streak *streak)
{
    return streak->score >= CONFIRMING;
}

// The extents are signed, so that noise does not make a speck look larger on average.
static bool blip_of(const Sighting *sighting, Blip *blip)
{
    const Vec3 *rays = sighting->rays;
    Vec3 direction = sighting_middle(sighting);
    Across across = streak_across(direction);
    double width = vec3_dot(vec3_sub(rays[SIDE_RIGHT], rays[SIDE_LEFT]), across.right);
    double height = vec3_dot(vec3_sub(rays[SIDE_TOP], rays[SIDE_BOTTOM]), across.up);
    *blip = (Blip){sighting->time, sighting->origin, direction, (width + height) / 2};
    return sighting_is_whole(sighting) && width < WIDEST &&
           height < TALLEST * width + 8 * sighting->pixel_sigma;
}

static double blip_variance(const Streak *streak)
{
    return square(streak->eye.attitude_sigma) + square(streak->eye.pixel_sigma) +
           square(streak->eye.position_sigma * streak->size / SMALL) + square(LEAST_SIGMA);
}

// The streak with its filter carried to a time.
static Streak predicted(const Streak *streak, double time)
{
    Streak later = *streak;
    double step = time - streak_end(streak);
    double noise = square(WANDER + WANDER_BY_SIZE * fabs(streak->size)) * step;
    later.direction = vec3_unit(vec3_add_scaled(streak->direction, step, streak->rate));
    later.variance += step * (2 * streak->shared + step * (streak->rate_variance + noise / 3));
    later.shared += step * (streak->rate_variance + noise / 2);
    later.rate_variance += noise;
    return later;
}

// What a blip would add to a streak's score; minus infinity if it does not fit.
static double gain_of(const Streak *streak, const Blip *blip)
{
    double step = blip->time - streak_end(streak);
    double slack = 5 * streak->eye.pixel_sigma + SIZE_GATE * (1 + step) * fabs(streak->size);
    if (step <= 0 || step > PATIENCE || fabs(blip->size - streak->size) > slack + LEAST_SIGMA)
        return -INFINITY;
    Streak later = predicted(streak, blip->time);
    double variance = later.variance + blip_variance(streak);
    double surprise = square(vec3_distance(blip->direction, later.direction)) / variance;
    double gain = -log(TAU * variance * CLUTTER * greatest(step, BRIEFEST)) - surprise / 2;
    double needed = streak_is_confirmed(streak) ? LEAST_GAIN : FIRST_GAIN;
    return surprise < GATE && gain > needed ? gain : -INFINITY;
}

bool streak_covers(const Streak *streak, const Sighting *sighting)
{
    if (sighting->time - streak_end(streak) > PATIENCE)
        return false;
    Streak later = predicted(streak, greatest(sighting->time, streak_end(streak)));
    double reach = fabs(streak->size) + sqrt(GATE * (later.variance + blip_variance(streak)));
    for (int side = 0; side < SIDE_COUNT; side++)
        if (vec3_distance(sighting->rays[side], later.direction) > reach)
            return false;
    return true;
}

static void extend(Streak *streak, const Blip *blip, double gain)
{
    *streak = predicted(streak, blip->time);
    double total = streak->variance + blip_variance(streak);
    double kept = blip_variance(streak) / total;
    Vec3 innovation = vec3_sub(blip->direction, streak->direction);
    streak->direction = vec3_unit(vec3_add_scaled(streak->direction, 1 - kept, innovation));
    streak->rate = vec3_add_scaled(streak->rate, streak->shared / total, innovation);
    streak->rate_variance -= square(streak->shared) / total;
    streak->shared *= kept;
    streak->variance *= kept;
    streak->size = (streak->size + blip->size) / 2;

    // The first blip was linked on the least evidence, and may have been clutter.
    if (streak->score == 0)
        streak->blips.count = 0;
    streak->score += gain;
    ARRAY_PUSH(&streak->blips, *blip);
}

static Streak streak_from(const Sighting *sighting, const Blip *blip)
{
    Streak streak = {.vehicle = sighting->vehicle,
                     .eye = {sighting->pixel_sigma, sighting->attitude_sigma,
                             sighting->position_sigma, sighting->drift, sighting->range},
                     .direction = blip->direction,
                     .rate_variance = square(FIRST_RATE),
                     .size = blip->size,
                     .surveyed = -INFINITY,
                     .due = -INFINITY};
    streak.variance = blip_variance(&streak);
    ARRAY_PUSH(&streak.blips, *blip);
    return streak;
}

void streaks_add(StreakArray *streaks, const Sighting *sighting)
{
    Blip blip;
    if (!blip_of(sighting, &blip))
        return;
    Streak *best = NULL;
    double most = -INFINITY;
    ARRAY_EACH (Streak, streak, streaks) {
        if (streak->vehicle != sighting->vehicle)
            continue;
        const Blip *last = &ARRAY_LAST(&streak->blips);
        if (last->time > blip.time ||
            (last->time == blip.time && vec3_distance(last->direction, blip.direction) == 0))
            return;
        double gain = gain_of(streak, &blip);
        if (gain > most) {
            most = gain;
            best = streak;
        }
    }
    if (best)
        extend(best, &blip, most);
    else
        ARRAY_PUSH(streaks, streak_from(sighting, &blip));
}

void streaks_prune(StreakArray *streaks, double time)
{
    for (int i = streaks->count - 1; i >= 0; i--) {
        Streak *streak = &streaks->items[i];
        if (time - streak_end(streak) > (streak_is_confirmed(streak) ? STREAK_MEMORY : PATIENCE)) {
            ARRAY_FREE(&streak->blips);
            ARRAY_REMOVE(streaks, i);
            continue;
        }
        Blip *blips = streak->blips.items;
        int old = 0;
        while (blips[old].time < streak_end(streak) - STREAK_MEMORY)
            old++;
        streak->blips.count -= old;
        memmove(blips, blips + old, (size_t)streak->blips.count * sizeof *blips);
    }
}

void streaks_free(StreakArray *streaks)
{
    ARRAY_EACH (Streak, streak, streaks)
        ARRAY_FREE(&streak->blips);
    ARRAY_FREE(streaks);
}
