#include "coordinator/assign/model/chart.h"

#include "agent/planning/leg.h"
#include "agent/planning/sensing/passes.h"
#include "core/base/angle.h"
#include "core/curve/dubins.h"

// The courses offered through a point. A link's work grows with their square, so there are fewer
// where there are many targets.
#define FINE_COURSES 12
#define COARSE_COURSES 8
#define MANY_TARGETS 200

// The passes kept of those on offer. Views that must lie apart need more to choose from.
#define KEPT_PASSES 24
#define KEPT_VIEWS 36

// Passes that differ by less than this, in metres or radians, are the same.
#define SAME_PASS 1e-6

static bool same_cameras(const CameraArray *first, const CameraArray *second)
{
    if (first->count != second->count)
        return false;
    for (int i = 0; i < first->count; i++) {
        const Camera *a = &first->items[i];
        const Camera *b = &second->items[i];
        if (a->tilt != b->tilt || a->pan != b->pan || a->fov != b->fov || a->range != b->range ||
            a->width != b->width || a->height != b->height || a->gimbal != b->gimbal)
            return false;
    }
    return true;
}

bool chart_suits(const Chart *chart, const Vehicle *vehicle, const Envelope *envelope)
{
    const Envelope *own = chart->envelope;
    return chart->vehicle->start.pose.position.z == vehicle->start.pose.position.z &&
           same_cameras(&chart->vehicle->cameras, &vehicle->cameras) &&
           vec3_distance(own->wind, envelope->wind) == 0 && own->slowest == envelope->slowest &&
           own->cruise == envelope->cruise && own->fastest == envelope->fastest &&
           own->acceleration == envelope->acceleration && own->hovers == envelope->hovers &&
           own->agility.radius == envelope->agility.radius &&
           own->agility.climb == envelope->agility.climb && own->margin == envelope->margin &&
           own->vertical_margin == envelope->vertical_margin &&
           own->sway.angle == envelope->sway.angle && own->sway.rate == envelope->sway.rate &&
           own->rocking.angle == envelope->rocking.angle &&
           own->rocking.rate == envelope->rocking.rate;
}

Chart chart_create(const Scenario *scenario, const Vehicle *vehicle, const Envelope *envelope,
                   const bool *vital, Budget *budget)
{
    Chart chart = {
        .scenario = scenario, .vehicle = vehicle, .envelope = envelope, .budget = budget};
    for (int index = 0; index < scenario->targets.count; index++) {
        const Target *target = &scenario->targets.items[index];
        ARRAY_PUSH(&chart.sites, (Site){.target = target,
                                        .index = index,
                                        .optional = !vital[index],
                                        .timed = isfinite(target->closes),
                                        .rest = target->dwell});
    }
    return chart;
}

static Site *add_end(Chart *chart, Pose pose)
{
    Site site = {.index = chart->sites.count, .middle = pose.position};
    ARRAY_PUSH(&site.passes, (Pass){.entry = pose, .quality = 1});
    ARRAY_PUSH(&chart->sites, site);
    return &ARRAY_LAST(&chart->sites);
}

int chart_add_ends(Chart *chart, const Vehicle *vehicle)
{
    Site *start = add_end(chart, vehicle->start.pose);
    start->speed = isnan(vehicle->start.speed) ? 0 : vehicle->start.speed;
    Site *end = add_end(chart, vehicle->end.pose);
    end->anywhere = !vehicle->end.present;
    end->timed = isfinite(vehicle_deadline(vehicle));
    return end->index - 1;
}

void chart_destroy(Chart *chart)
{
    ARRAY_EACH (Site, site, &chart->sites) {
        for (int i = 0; site->links && i < chart->sites.count; i++)
            free(site->links[i]);
        free((void *)site->links);
        free(site->bounds);
        free(site->obstruction);
        ARRAY_FREE(&site->passes);
    }
    ARRAY_FREE(&chart->sites);
}

/// The course on which the vehicle that can be at a point soonest gets there.
static double direct_course(const Chart *chart, Vec2 point)
{
    const Scenario *scenario = chart->scenario;
    double course = 0;
    double soonest = INFINITY;
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles) {
        Pose start = vehicle->start.pose;
        if (isnan(start.yaw))
            start.yaw = vec2_angle(vec2_sub(point, vec3_xy(start.position)));
        Dubins path = dubins_to_point(start, point, chart->envelope->agility.radius);
        double time = vehicle->start.time + path.length / chart->envelope->cruise;
        if (time < soonest && start.position.z == chart->vehicle->start.pose.position.z) {
            soonest = time;
            course = dubins_final_yaw(&path, start.yaw);
        }
    }
    return course;
}

/// Turns the passes on offer into the site's own. An aeroplane's free course becomes a fan of
/// courses, with the direct one too where that may decide whether a visit can be made at all.
static void take_passes(const Chart *chart, Site *site, const PassArray *offered)
{
    int room = site->target->partners > 0 ? KEPT_VIEWS : KEPT_PASSES;
    int courses = chart->scenario->targets.count > MANY_TARGETS ? COARSE_COURSES : FINE_COURSES;
    for (int i = 0; i < offered->count && site->passes.count < room; i++) {
        Pass pass = offered->items[i];
        if (!isnan(pass.entry.yaw) || chart->envelope->agility.radius == 0) {
            ARRAY_PUSH(&site->passes, pass);
            continue;
        }
        for (int course = 0; course < courses && site->passes.count < room; course++) {
            pass.entry.yaw = TAU * course / courses;
            ARRAY_PUSH(&site->passes, pass);
        }
        site->fanned = offered->count == 1;
        if (site->fanned && (site->timed || !site->optional)) {
            pass.entry.yaw = direct_course(chart, vec3_xy(pass.entry.position));
            ARRAY_PUSH(&site->passes, pass);
        }
    }
}

static void measure_extent(Site *site)
{
    site->middle = (Vec3){0};
    ARRAY_EACH (const Pass, pass, &site->passes)
        site->middle =
            vec3_add_scaled(site->middle, 1.0 / site->passes.count, pass->entry.position);
    site->stay = INFINITY;
    ARRAY_EACH (const Pass, pass, &site->passes) {
        double entry = vec3_distance(site->middle, pass->entry.position);
        double exit = vec3_distance(site->middle, pass_exit(pass).position);
        site->reach = greatest(site->reach, greatest(entry, exit));
        site->stay = least(site->stay, pass->duration - pass->lead);
    }
}

Site *chart_survey(Chart *chart, int target)
{
    Site *site = &chart->sites.items[target];
    if (site->passes.count > 0 || site->obstruction)
        return site;

    Space space = leg_space(&chart->scenario->world, chart->envelope);
    Viewer viewer = {.vehicle = chart->vehicle, .envelope = chart->envelope, .space = &space};
    PassArray offered = {0};
    Error error;
    if (passes_generate(viewer, site->target, &offered, &error)) {
        take_passes(chart, site, &offered);
        measure_extent(site);
    } else {
        site->obstruction = text_copy(error.message);
    }
    ARRAY_FREE(&offered);
    return site;
}

static bool same_pass(const Pass *a, const Pass *b)
{
    return vec3_distance(a->entry.position, b->entry.position) < SAME_PASS &&
           vec3_distance(pass_exit(a).position, pass_exit(b).position) < SAME_PASS &&
           isnan(a->entry.yaw) == isnan(b->entry.yaw) &&
           !(fabs(angle_signed(a->entry.yaw - b->entry.yaw)) > SAME_PASS) &&
           a->duration == b->duration && a->lead == b->lead;
}

int chart_adopt(Chart *chart, int target, const Pass *pass)
{
    Site *site = chart_survey(chart, target);
    for (int i = 0; i < site->passes.count; i++)
        if (same_pass(&site->passes.items[i], pass))
            return i;
    if (site->passes.count == MOST_PASSES)
        return -1;
    ARRAY_PUSH(&site->passes, *pass);
    measure_extent(site);
    return site->passes.count - 1;
}
