#include "perception/fusion/association/spoor.h"

#include "core/base/angle.h"

#define FIRST_RATE 0.3   // rad/s, the sigma of a new spoor's rate
#define SLOW_SHARE 0.1   // of that, the sigma of a slow one
#define LEAST_SWING 2e-4 // rad^2/s^3, of the white noise in the angular acceleration
#define SWING 0.1        // 1/s: more of it for each (rad/s)^2, as what moves fast is near
#define GATE 16.0        // chi-square
#define SURE_SCORE 12.0
#define SURE_RAYS 4
#define MOST_SCORE 30.0
#define LEAST_SCORE (-4.0)
#define MOST_MISSES 5
#define SILENCE 10.0          // s without a bearing, when its sensor reports nothing at all
#define LABELLED_SILENCE 60.0 // s

void spoor_start(Spoor *spoor, const Bearing *bearing)
{
    *spoor = (Spoor){.direction = bearing->direction,
                     .spread = {square(bearing->sigma), 0, square(FIRST_RATE)},
                     .judged = bearing->time,
                     .history.label = bearing->label};
    history_add(&spoor->history, bearing);
}

// Returns the direction at a time, and gives the covariance.
static Vec3 predict(const Spoor *spoor, double time, double spread[3])
{
    const double *old = spoor->spread;
    double t = time - history_newest(&spoor->history)->time;
    double noise = (LEAST_SWING + SWING * vec3_dot(spoor->rate, spoor->rate)) * t;
    spread[0] = old[0] + t * (2 * old[1] + t * (old[2] + noise / 3));
    spread[1] = old[1] + t * (old[2] + noise / 2);
    spread[2] = old[2] + noise;
    return vec3_unit(vec3_add_scaled(spoor->direction, t, spoor->rate));
}

double spoor_density(const Spoor *spoor, const Bearing *bearing)
{
    double spread[3];
    Vec3 residual = vec3_sub(bearing->direction, predict(spoor, bearing->time, spread));
    double variance = spread[0] + square(bearing->sigma);
    double surprise = vec3_dot(residual, residual) / variance;
    if (surprise > GATE)
        return 0;

    // Until a rate has been measured it may be slow, as most are, or fast.
    double density = exp(-surprise / 2) / (2 * PI * variance);
    if (spoor->history.recent.count > 1)
        return density;
    double narrow = square(SLOW_SHARE) * spread[0] + 2 * square(bearing->sigma);
    return (density + exp(-surprise * variance / narrow / 2) / (2 * PI * narrow)) / 2;
}

void spoor_extend(Spoor *spoor, const Bearing *bearing, double clutter)
{
    double gain = log(DETECTION * spoor_density(spoor, bearing) / clutter), spread[3];
    spoor->score = least(spoor->score + gain, MOST_SCORE);
    spoor->judged = bearing->time;
    spoor->misses = 0;

    Vec3 expected = predict(spoor, bearing->time, spread);
    Vec3 residual = vec3_sub(bearing->direction, expected);
    double variance = spread[0] + square(bearing->sigma);
    double follow = spread[0] / variance, hasten = spread[1] / variance;
    spoor->direction = vec3_unit(vec3_add_scaled(expected, follow, residual));
    Vec3 rate = vec3_add_scaled(spoor->rate, hasten, residual);
    spoor->rate = vec3_add_scaled(rate, -vec3_dot(rate, spoor->direction), spoor->direction);
    spoor->spread[0] = (1 - follow) * spread[0];
    spoor->spread[1] = (1 - follow) * spread[1];
    spoor->spread[2] = spread[2] - hasten * spread[1];
    history_add(&spoor->history, bearing);
}

void spoor_miss(Spoor *spoor, double time)
{
    if (time - spoor->judged < greatest(MISS_STEP, spoor->history.interval / 2))
        return;
    spoor->judged = time;
    spoor->score += log(1 - DETECTION);
    spoor->misses++;
}

bool spoor_is_sure(const Spoor *spoor)
{
    return spoor->history.label ||
           (spoor->score >= SURE_SCORE && spoor->history.recent.count >= SURE_RAYS);
}

bool spoor_is_lost(const Spoor *spoor, double time)
{
    double silence = time - history_newest(&spoor->history)->time;
    if (spoor->history.label)
        return silence > LABELLED_SILENCE;
    return silence > SILENCE || spoor->misses >= MOST_MISSES || spoor->score < LEAST_SCORE;
}
