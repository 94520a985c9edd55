#include "agent/planning/sensing/stations.h"

#include "agent/planning/shape/bypass.h"
#include "core/base/angle.h"

#define ELEVATIONS 5    // that are tried, times the fineness
#define RANGES 4        // at each of them
#define RINGS 2         // of places round the centre of a plain target
#define STOREYS 4       // above and below the wanted altitude, in a fine search
#define STOREY 25.0     // m
#define FURTHEST 5000.0 // m, for a range with no limit

static Interval overlap(Interval a, Interval b)
{
    return (Interval){greatest(a.low, b.low), least(a.high, b.high)};
}

// The middle of one of `count` equal parts of an interval.
static double part_of(Interval interval, int index, int count)
{
    return interval.low + (interval.high - interval.low) * (index + 0.5) / count;
}

Interval stations_bearings(const Target *target)
{
    const Sensing *sensing = &target->sensing;
    double slope = fabs(vec3_pitch(sensing->normal));
    if (!sensing->present || slope + sensing->incidence > PI / 2)
        return (Interval){-PI, PI};
    double facing = vec2_angle(vec3_xy(sensing->normal));
    double half = asin(least(sin(sensing->incidence) / cos(slope), 1));
    return (Interval){facing - half, facing + half};
}

// The heights above the target at which the vehicle may fly. With no floor it keeps the clearance
// from the ground, unless it starts lower.
static Interval allowed_heights(const Viewing *viewing)
{
    const Space *space = viewing->viewer.space;
    double target = viewing->watch.target->position.z;
    Interval altitudes = space->altitudes;
    if (isinf(altitudes.low))
        altitudes.low = least(viewing->viewer.vehicle->start.pose.position.z,
                              least(target, 0) + space->world->airspace.clearance + space->margin);
    return (Interval){altitudes.low - target, altitudes.high - target};
}

// The elevations at which some of those heights lie at one of those ranges.
static Interval elevations_in_range(Interval heights, Interval ranges)
{
    double low = heights.low / (heights.low >= 0 ? ranges.high : ranges.low);
    double high = heights.high / (heights.high > 0 ? ranges.low : ranges.high);
    if (ranges.low > ranges.high || low > 1 || high < -1)
        return (Interval){1, 0};
    return (Interval){asin(greatest(low, -1)), asin(least(high, 1))};
}

// The elevations on a bearing that are within the incidence.
static Interval elevations_in_incidence(const Sensing *sensing, double bearing)
{
    Vec2 normal = {vec2_dot(vec3_xy(sensing->normal), vec2_from_angle(bearing)), sensing->normal.z};
    double cosine = cos(sensing->incidence) / vec2_length(normal);
    if (cosine > 1)
        return (Interval){1, 0};
    double half = acos(greatest(cosine, -1));
    return (Interval){vec2_angle(normal) - half, vec2_angle(normal) + half};
}

// Narrows the elevations by one more condition, and says whether any are left.
static bool narrow(Viewing *viewing, Interval *elevations, Interval by, Flaw flaw)
{
    *elevations = overlap(*elevations, by);
    if (elevations->low <= elevations->high)
        return true;
    viewing_refuse(viewing, flaw);
    return false;
}

void stations_in_view(Viewing *viewing, const Camera *camera, double bearing, Interval aimed,
                      StationArray *stations)
{
    const Target *target = viewing->watch.target;
    double room = viewing->watch.room.position;
    Interval heights = allowed_heights(viewing);
    Interval ranges = {target->sensing.range.low + room,
                       least(least(target->sensing.range.high, camera->range), FURTHEST) - room};
    Interval elevations = {-PI / 2, PI / 2};
    if (!narrow(viewing, &elevations, elevations_in_range(heights, ranges), FLAW_TOO_FAR) ||
        !narrow(viewing, &elevations, elevations_in_incidence(&target->sensing, bearing),
                FLAW_INCIDENCE) ||
        !narrow(viewing, &elevations, aimed, FLAW_OFF_AXIS))
        return;

    // In a planar airspace the elevation settles the range, unless it is level with the target.
    int rows = elevations.high > elevations.low ? ELEVATIONS * viewing->fineness : 1;
    for (int row = 0; row < rows; row++) {
        Vec2 slope = vec2_from_angle(part_of(elevations, row, rows));
        Interval span = ranges;
        if (slope.y != 0)
            span =
                overlap(span, (Interval){least(heights.low / slope.y, heights.high / slope.y),
                                         greatest(heights.low / slope.y, heights.high / slope.y)});
        int columns = span.high > span.low ? RANGES * viewing->fineness : 1;
        for (int column = 0; column < columns; column++) {
            double range = part_of(span, column, columns);
            Vec2 place = vec2_add_scaled(vec3_xy(target->position), range * slope.x,
                                         vec2_from_angle(bearing));
            Interval altitudes = viewing->viewer.space->altitudes;
            double altitude = target->position.z + range * slope.y;
            ARRAY_PUSH(stations, vec3_at(place, clamp(altitude, altitudes.low, altitudes.high)));
        }
    }
}

void stations_in_radius(Viewing *viewing, double bearing, double extent, double altitude,
                        StationArray *stations)
{
    const Space *space = viewing->viewer.space;
    const Target *target = viewing->watch.target;
    double freedom = target->radius - viewing->watch.room.position - extent;
    if (freedom < 0) {
        viewing_refuse(viewing, FLAW_RADIUS);
        return;
    }

    int storeys = viewing->fineness > 1 ? STOREYS : 0;
    double lowest = target->position.z + allowed_heights(viewing).low;
    for (int ring = 0; ring <= RINGS; ring++) {
        Vec2 place = vec2_add_scaled(vec3_xy(target->position), freedom * ring / (RINGS + 0.1),
                                     vec2_from_angle(bearing));
        for (int storey = -storeys; storey <= storeys; storey++) {
            Vec3 station = vec3_at(place, greatest(altitude + storey * STOREY, lowest));
            station.z = clamp(station.z, space->altitudes.low, space->altitudes.high);
            Vec3 above = station, below = station;
            if (bypass_vertically(space, &above, 1))
                station = above;
            else if (bypass_vertically(space, &below, -1))
                station = below;
            ARRAY_PUSH(stations, station);
        }
    }
}
