#include "coordinator/assign/briefing.h"

#include "agent/planning/leg.h"
#include "coordinator/assign/model/link.h"
#include "core/base/angle.h"

// Each round narrows a fan to the two steps beside the chosen course.
#define REFINING_ROUNDS 3

// Stops closer than this many turn radii bear on each other's courses.
#define CLOSE_RADII 4.0

static bool can_turn(const Stop *stop)
{
    return stop->site->fanned && stop->forced < 0;
}

/// Spreads a stop's courses over a width about the chosen one, which stays among them.
static void narrow_fan(const Stop *stop, double width)
{
    PassArray *passes = &stop->site->passes;
    double chosen = passes->items[stop->pass].entry.yaw;
    int middle = passes->count / 2;
    for (int i = 0; i < passes->count; i++)
        passes->items[i].entry.yaw = chosen + width * (i - middle) / passes->count;
}

void briefing_refine(Tour *tour)
{
    // A `leg` ties a visit to the time of the one before, which a shorter way would move.
    Stop *stops = tour->stops.items;
    for (int i = 1; i < tour->stops.count - 1; i++)
        if (stops[i].site->target->leg > 0)
            return;

    for (int round = 1; round <= REFINING_ROUNDS && tour->flyable; round++) {
        for (int i = 1; i < tour->stops.count; i++) {
            if (can_turn(&stops[i]))
                narrow_fan(&stops[i], TAU * pow(2.0 / stops[i].site->passes.count, round));
            if (can_turn(&stops[i - 1]) || can_turn(&stops[i]))
                link_renew(tour->flier->chart, stops[i - 1].site, stops[i].site);
        }
        tour_retime(tour);
    }
}

static bool is_close(const Stop *a, const Stop *b, double radius)
{
    return vec3_distance(a->site->middle, b->site->middle) < CLOSE_RADII * radius + b->site->reach;
}

/// Whether the shortest way to a stop, between the chosen passes, is clear.
static bool is_way_clear(const Chart *chart, const Stop *stop)
{
    Space space = leg_space(&chart->scenario->world, chart->envelope);
    space.altitudes =
        (Interval){-INFINITY, INFINITY}; // a start or an end may be at their very edge
    Path path = {0};
    Pose from = pass_exit(&stop[-1].site->passes.items[stop[-1].pass]);
    Pose to = stop->site->passes.items[stop->pass].entry;
    bool clear = transit_path(from, to, chart->envelope->agility, &path) &&
                 clearance_of_path(&space, &path, 0).barrier == BARRIER_NONE;
    ARRAY_FREE(&path);
    return clear;
}

/// Whether the course through a point is worth fixing. The planner does as well at the last stop,
/// and where stops are far apart with time for a whole turn. It does better round obstacles.
static bool needs_course(const Tour *tour, const Stop *stop)
{
    const Chart *chart = tour->flier->chart;
    double radius = chart->envelope->agility.radius;
    if (stop[1].site->anywhere)
        return false;
    bool matters = stop->latest - stop->soonest < TAU * radius / chart->envelope->cruise ||
                   is_close(stop, stop - 1, radius) || is_close(stop, stop + 1, radius);
    return matters && is_way_clear(chart, stop) && is_way_clear(chart, stop + 1);
}

static bool all_on_tour(const Schedule *schedule, const Tour *tour, const IntArray *targets)
{
    ARRAY_EACH (const int, target, targets) {
        const FleetModel *model = schedule->model;
        bool counts = schedule->owners.items[*target] >= 0 || !isnan(model->done[*target]);
        if (counts &&
            (!tour_find(tour, *target) || model->scenario->targets.items[*target].partners))
            return false;
    }
    return true;
}

Errand briefing_errand(const Schedule *schedule, const Tour *tour, int position)
{
    const Stop *stop = &tour->stops.items[position];
    const Target *target = stop->site->target;
    Errand errand = {.target = stop->target, .window = stop->window};

    // On one vehicle, the order of the errands is enough to keep `after`.
    if (!all_on_tour(schedule, tour, &schedule->model->followers[stop->target]))
        errand.window.high = greatest(errand.window.low, least(errand.window.high, stop->due));
    if (target->after.count > 0 && target->partners == 0 &&
        all_on_tour(schedule, tour, &target->after))
        errand.window.low = target->opens;

    const Pass *pass = &stop->site->passes.items[stop->pass];
    bool only_point = stop->site->passes.count == 1 && isnan(pass->entry.yaw);
    errand.chosen =
        stop->forced >= 0 || (stop->site->fanned ? needs_course(tour, stop) : !only_point);
    if (errand.chosen)
        errand.pass = *pass;
    return errand;
}
