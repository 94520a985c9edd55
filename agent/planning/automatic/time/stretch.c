#include "agent/planning/automatic/time/stretch.h"

#include "agent/planning/shape/reshape.h"
#include "agent/planning/timing/pace.h"
#include "core/base/root.h"

#define ROUGHLY 0.02 // of the spare length
#define SWERVES 400  // that are tried in stretching a path gradually
#define LEEWAY 1.6   // the factor by which the wind may change the width that is needed

typedef struct Stretch {
    const Leg *leg;
    const Path *path;
    double spare; // m
    Swerve swerve;
    Trajectory *trajectory;
} Stretch;

static double excess_length(double width, void *context)
{
    Stretch *stretch = context;
    Path *longer = &stretch->trajectory->path;
    stretch->swerve.left = copysign(width, stretch->swerve.left);
    if (!reshape_swerve(stretch->path, stretch->swerve, stretch->leg->envelope.agility, longer))
        return NAN;
    return path_length(longer) - path_length(stretch->path) - stretch->spare;
}

static double lateness(double width, void *context)
{
    Stretch *stretch = context;
    const Leg *leg = stretch->leg;
    if (isnan(excess_length(width, stretch)))
        return NAN;
    pace_path(stretch->trajectory, &leg->envelope, pace_of_leg(leg, leg->envelope.slowest));
    return trajectory_last_time(stretch->trajectory) - leg->window.low;
}

static bool is_clear(const Stretch *stretch)
{
    return clearance_of_path(&stretch->leg->surroundings.space, &stretch->trajectory->path,
                             stretch->swerve.span.low)
               .barrier == BARRIER_NONE;
}

// A swerve of one metre to either side, over a random span that is centred before `before`.
static Swerve draw_swerve(const Leg *leg, const Path *path, double before)
{
    double at = random_uniform(leg->random, 0, least(before, path_length(path)));
    double half = leg_scale(leg) * exp(random_uniform(leg->random, -0.5, 2));
    Interval span = {greatest(at - half, 0), least(at + half, path_length(path))};
    return (Swerve){.span = span,
                    .at = (span.low + span.high) / 2,
                    .left = random_chance(leg->random, 0.5) ? 1 : -1};
}

bool stretch_path(const Leg *leg, const Path *path, double spare, Trajectory *trajectory)
{
    Stretch stretch = {leg, path, spare, draw_swerve(leg, path, INFINITY), trajectory};
    Interval span = stretch.swerve.span;
    double widest = sqrt(spare * (spare + span.high - span.low));
    double width;
    return root_find(excess_length, &stretch, 1e-9, widest, ROUGHLY * spare, &width) &&
           is_clear(&stretch) &&
           root_find(lateness, &stretch, width / LEEWAY, width * LEEWAY, ON_TIME, &width) &&
           is_clear(&stretch);
}

void stretch_gradually(const Leg *leg, Path *path, double extra, double before)
{
    Path longer = {0};
    for (int i = 0; i < SWERVES && extra > ROUGHLY * leg_scale(leg); i++) {
        Swerve swerve = draw_swerve(leg, path, before);
        swerve.left *=
            (swerve.span.high - swerve.span.low) * square(random_uniform(leg->random, 0.1, 0.8));
        swerve.twist = random_normal(leg->random, 0.2);
        if (!reshape_swerve(path, swerve, leg->envelope.agility, &longer))
            continue;
        double gain = path_length(&longer) - path_length(path);
        if (gain > 0 && gain < extra &&
            clearance_of_path(&leg->surroundings.space, &longer, swerve.span.low).barrier ==
                BARRIER_NONE) {
            ARRAY_ASSIGN(path, &longer);
            extra -= gain;
            before += gain;
        }
    }
    ARRAY_FREE(&longer);
}
