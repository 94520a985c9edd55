#include "agent/planning/sensing/figures.h"

#include "agent/planning/sensing/stations.h"
#include "core/base/angle.h"

#define GOOD_QUALITY 0.2 // below which the other figures are tried too
#define CLIMB_SCALE 80.0 // m from the vehicle's own altitude at which a flyby's merit is halved
#define TIER_SCALE 10.0  // m from its tier, likewise
#define CROWDED 0.1      // of its merit that a flyby keeps if it leaves no room for other views
#define WIDER 1.02       // than the tightest turn, so that rounding never makes an arc too tight
#define LEAST_RADIUS 2.0 // m, of an arc, for a vehicle that can turn more tightly still
#define SIDEWAYS 0.1     // of a camera's axis, to the side, for it to be of use in an orbit
#define TIERS 3          // altitudes, for several vehicles at once

typedef enum Figure {
    FIGURE_HOVER,
    FIGURE_LINE,   // with a fixed camera facing the target, or with the target abeam of a gimbal
    FIGURE_INWARD, // a line towards the target, for a gimbal
    FIGURE_ORBIT,  // an arc with the target at its centre
    FIGURE_LOITER, // the tightest arc, round the station
} Figure;

/// One way of flying on one side, whatever the station.
typedef struct Manner {
    Side side;
    Figure figure;
    double airspeed; // m/s; 0 for a hover
    int camera;      // index
    bool aimed;      // the camera is fixed, and must be pointed by flying
    Vec3 axis;       // of that camera, with the nose to the east
} Manner;

static double tightest_radius(const Envelope *envelope)
{
    return greatest(WIDER * envelope->agility.radius, LEAST_RADIUS);
}

// Half of the angle that the tightest arc turns through in the dwell, up to a right angle.
static double loiter_angle(const Viewing *viewing, const Manner *manner)
{
    double length = manner->airspeed * viewing->watch.target->dwell;
    return least(length / (2 * tightest_radius(viewing->viewer.envelope)), PI / 2);
}

// The course on which a fixed camera looks back along the side's bearing.
static double aiming_course(const Envelope *envelope, const Manner *manner)
{
    double nose = manner->side.bearing + PI - vec2_angle(vec3_xy(manner->axis));
    if (manner->figure == FIGURE_HOVER)
        return nose;
    return vec2_angle(
        vec2_add_scaled(vec3_xy(envelope->wind), manner->airspeed, vec2_from_angle(nose)));
}

// Shapes a flyby at a station. Fails for an orbit that would be too tight.
static bool shape(const Viewing *viewing, const Manner *manner, Vec3 station, Flyby *flyby)
{
    const Envelope *envelope = viewing->viewer.envelope;
    double bearing = manner->side.bearing;
    double hand = (manner->aimed ? manner->axis.y > 0 : manner->side.index % 4 < 2) ? 1 : -1;
    double radius = tightest_radius(envelope);
    *flyby = (Flyby){.middle = {station, bearing + hand * PI / 2, 0},
                     .airspeed = manner->airspeed,
                     .camera = manner->camera};

    if (manner->figure == FIGURE_ORBIT) {
        double distance = vec2_distance(vec3_xy(station), vec3_xy(viewing->watch.target->position));
        flyby->turn = hand / distance;
        return distance >= radius;
    }
    if (manner->figure == FIGURE_LOITER) {
        double bulge = radius * (1 - cos(loiter_angle(viewing, manner)));
        flyby->middle.position = vec3_add_scaled(station, bulge, vec3_from_angles(bearing, 0));
        flyby->turn = hand / radius;
    } else if (manner->aimed) {
        flyby->middle.yaw = aiming_course(envelope, manner);
    } else if (manner->figure == FIGURE_INWARD) {
        flyby->middle.yaw = bearing + PI;
    }
    return true;
}

// The altitude to prefer: the vehicle's own, or one of several, so that vehicles that meet at the
// target can cross over each other.
static double wanted_altitude(const Viewing *viewing, Side side)
{
    const Space *space = viewing->viewer.space;
    const Target *target = viewing->watch.target;
    double own = viewing->viewer.vehicle->start.pose.position.z;
    if (target->partners == 0)
        return own;

    Separation rule = space->world->airspace.separation;
    double step = WIDER * (rule.layered ? rule.vertical : rule.horizontal) + 2 * space->margin;
    int tiers = target->partners < TIERS ? TIERS : target->partners + 1;
    double lowest = greatest(least(own - step, space->altitudes.high - (tiers - 1) * step),
                             space->altitudes.low);
    int tier = side.index / 2 % tiers;
    return lowest + step * tier;
}

// Whether vehicles spread evenly round the target, as far off as this, would be too close together.
static bool is_crowded(const Viewing *viewing, double distance, double range)
{
    const Space *space = viewing->viewer.space;
    const Target *target = viewing->watch.target;
    double apart = 2 * (distance - space->margin) * sin(PI / (target->partners + 2));
    return apart < space->world->airspace.separation.horizontal ||
           apart < 2 * range * sin(target->view_angle / 2);
}

// Every other side favours standing off, which shortens a route and makes room for other views.
static double merit_of(const Viewing *viewing, Side side, Vec3 place, double quality)
{
    const Target *target = viewing->watch.target;
    double distance = vec2_distance(vec3_xy(place), vec3_xy(target->position));
    double scale = target->partners > 0 ? TIER_SCALE : CLIMB_SCALE;
    double merit = quality / (1 + square((place.z - wanted_altitude(viewing, side)) / scale));
    if (!target->sensing.present)
        return merit * (target->view_angle > 0 ? distance : 2 * target->radius - distance);
    if (target->partners > 0 &&
        is_crowded(viewing, distance, vec3_distance(place, target->position)))
        merit *= CROWDED;
    return side.index % 2 ? merit * distance : merit;
}

static void list_stations(Viewing *viewing, const Manner *manner, StationArray *stations)
{
    const Target *target = viewing->watch.target;
    if (!target->sensing.present) {
        double extent =
            manner->figure == FIGURE_LOITER
                ? tightest_radius(viewing->viewer.envelope) * sin(loiter_angle(viewing, manner))
                : 0;
        stations_in_radius(viewing, manner->side.bearing, extent,
                           wanted_altitude(viewing, manner->side), stations);
        return;
    }

    // Level flight leaves a fixed camera a narrow band of elevations. A bank lowers it.
    const Camera *camera = &viewing->watch.cameras->items[manner->camera];
    Interval aimed = {-PI, PI};
    if (manner->aimed) {
        double cone = target->sensing.fov > 0 ? target->sensing.fov : camera->fov / 2;
        double frame = atan(camera->height / (2 * camera_focal(camera)));
        double half = least(cone, frame) - viewing->watch.room.attitude;
        double dip = -vec3_pitch(manner->axis);
        aimed = (Interval){dip - half, manner->figure == FIGURE_ORBIT ? PI : dip + half};
    }
    stations_in_view(viewing, camera, manner->side.bearing, aimed, stations);
}

// Lists the flybys whose middles are in view, if nothing is in the way.
static void list_flybys(Viewing *viewing, const Manner *manner, FlybyArray *flybys)
{
    Watch open = viewing_in_the_open(viewing);
    StationArray stations = {0};
    list_stations(viewing, manner, &stations);
    ARRAY_EACH (const Vec3, station, &stations) {
        Flyby flyby;
        if (!shape(viewing, manner, *station, &flyby))
            continue;
        Glimpse glimpse =
            sensing_glimpse(&open, manner->camera, flyby_vantage(viewing->viewer.envelope, &flyby));
        viewing_refuse(viewing, glimpse.flaw);
        flyby.merit = merit_of(viewing, manner->side, *station, glimpse.quality);
        if (glimpse.flaw == FLAW_NONE)
            ARRAY_PUSH(flybys, flyby);
    }
    ARRAY_FREE(&stations);
}

// Proves the flybys of a manner in order of merit, and keeps the first pass if it beats `best`.
static void try_manner(Viewing *viewing, const Manner *manner, Pass *best)
{
    FlybyArray flybys = {0};
    list_flybys(viewing, manner, &flybys);
    while (flybys.count > 0) {
        int first = 0;
        for (int i = 1; i < flybys.count; i++)
            if (flybys.items[i].merit > flybys.items[first].merit)
                first = i;
        Pass pass;
        if (flyby_prove(viewing, &flybys.items[first], &pass)) {
            *best = pass.quality > best->quality ? pass : *best;
            break;
        }
        ARRAY_REMOVE(&flybys, first);
    }
    ARRAY_FREE(&flybys);
}

static bool suits(const Viewing *viewing, const Manner *manner)
{
    const Target *target = viewing->watch.target;
    bool hovers = viewing->viewer.envelope->hovers;
    if (hovers || manner->figure == FIGURE_HOVER)
        return hovers && manner->figure == FIGURE_HOVER;
    if (manner->figure == FIGURE_INWARD)
        return target->sensing.present && !manner->aimed;
    if (manner->figure == FIGURE_ORBIT)
        return target->sensing.present && (!manner->aimed || fabs(manner->axis.y) > SIDEWAYS);
    return manner->figure == FIGURE_LINE || !manner->aimed;
}

// Tries the figures for one camera, at cruise and then slowly, until one gives a good pass.
static void try_camera(Viewing *viewing, Manner manner, Pass *best)
{
    const Envelope *envelope = viewing->viewer.envelope;
    double airspeeds[] = {envelope->hovers ? 0 : envelope->cruise, envelope->slowest};
    int speeds = airspeeds[1] < airspeeds[0] ? 2 : 1;
    for (int i = 0; i < speeds; i++) {
        manner.airspeed = airspeeds[i];
        for (manner.figure = FIGURE_HOVER; manner.figure <= FIGURE_LOITER; manner.figure++) {
            if (!suits(viewing, &manner))
                continue;
            try_manner(viewing, &manner, best);
            if (best->quality >= GOOD_QUALITY)
                return;
        }
    }
}

bool figures_best(Viewing *viewing, Side side, Pass *pass)
{
    const Watch *watch = &viewing->watch;
    *pass = (Pass){.quality = -1};
    if (!watch->target->sensing.present)
        try_camera(viewing, (Manner){.side = side}, pass);
    for (int i = 0; i < watch->cameras->count && watch->target->sensing.present; i++) {
        const Camera *camera = &watch->cameras->items[i];
        Manner manner = {.side = side,
                         .camera = i,
                         .aimed = !camera->gimbal,
                         .axis = camera_view(camera, (Attitude){0}).ahead};
        try_camera(viewing, manner, pass);
    }
    return pass->quality >= 0;
}
