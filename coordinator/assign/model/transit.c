#include "coordinator/assign/model/transit.h"

#include "core/base/angle.h"
#include "core/curve/dubins.h"

// The share of the speed above cruise that a brisk tempo uses. The rest makes up for delays.
#define BRISK_SHARE 0.75

// Unless plans are flown exactly, these allow for giving way and for obstacles that are on no map.
#define DEADLINE_SLACK 3.0 // s
#define BRISK_STRETCH 1.02

// A change of height of less than this, in metres, is rounding.
#define LEVEL 1e-6

static bool needs_slack(const Envelope *envelope, Tempo tempo)
{
    return envelope->margin > 0 && tempo == TEMPO_BRISK;
}

double tempo_airspeed(const Envelope *envelope, Tempo tempo)
{
    static const double SHARES[] = {[TEMPO_BRISK] = BRISK_SHARE, [TEMPO_FULL] = 1};
    return envelope->cruise + SHARES[tempo] * (envelope->fastest - envelope->cruise);
}

double tempo_slack(const Envelope *envelope, Tempo tempo)
{
    return needs_slack(envelope, tempo) ? DEADLINE_SLACK : 0;
}

static Pose reversed(Pose pose)
{
    return (Pose){pose.position, pose.yaw + PI, -pose.pitch};
}

/// The length of the shortest level path. A free arrival makes a relaxed Dubins path, and a free
/// departure makes one flown backwards.
static double level_length(Pose from, Pose to, double radius)
{
    if (radius == 0 || (isnan(from.yaw) && isnan(to.yaw)))
        return vec2_distance(vec3_xy(from.position), vec3_xy(to.position));
    if (isnan(to.yaw))
        return dubins_to_point(from, vec3_xy(to.position), radius).length;
    if (isnan(from.yaw))
        return dubins_to_point(reversed(to), vec3_xy(from.position), radius).length;
    return dubins_shortest(from, to, radius).length;
}

bool transit_path(Pose from, Pose to, Agility agility, Path *path)
{
    if (isnan(from.yaw))
        from.yaw = isnan(to.yaw) ? vec2_angle(vec3_xy(vec3_sub(to.position, from.position)))
                                 : airplane_arrival_yaw(reversed(to), from.position, agility) + PI;
    if (isnan(to.yaw))
        to.yaw = airplane_arrival_yaw(from, to.position, agility);
    from.pitch = clamp(from.pitch, -agility.climb, agility.climb);
    to.pitch = clamp(to.pitch, -agility.climb, agility.climb);
    return airplane_connect(from, to, agility, PROFILE_EVEN, path);
}

static double climbing_length(Pose from, Pose to, Agility agility)
{
    Path path = {0};
    double length = transit_path(from, to, agility, &path) ? path_length(&path) : INFINITY;
    ARRAY_FREE(&path);
    return length;
}

Transit transit_between(const Envelope *envelope, Pose from, Pose to)
{
    Agility agility = envelope->agility;
    Transit transit = {.chord = vec3_sub(to.position, from.position)};
    double rise = fabs(transit.chord.z);
    if (rise < LEVEL && from.pitch == 0 && to.pitch == 0)
        transit.length = level_length(from, to, agility.radius);
    else if (agility.radius > 0)
        transit.length = climbing_length(from, to, agility);
    else
        transit.length =
            greatest(vec3_length(transit.chord), rise < LEVEL ? 0 : rise / sin(agility.climb));
    return transit;
}

/// The seconds that a transit takes at a steady airspeed. It is exact for a line, and never too
/// short for a curve.
///
/// With a wind w that has the parts `along` and `across` the path, a metre takes
/// (sqrt(v^2 - across^2) - along) / (v^2 - w^2). The second term adds up to w . chord whatever the
/// path's shape, and the first is greatest if the crosswind is the same all the way.
static double steady_duration(Vec3 wind, const Transit *transit, double airspeed)
{
    double headway = square(airspeed) - vec3_dot(wind, wind);
    if (headway <= 0)
        return INFINITY;
    Vec3 across = vec3_cross(wind, transit->chord);
    double through_air =
        sqrt(greatest(square(airspeed * transit->length) - vec3_dot(across, across), 0));
    return greatest(through_air - vec3_dot(wind, transit->chord), 0) / headway;
}

/// A multirotor flies from rest to rest, and on a short hop never reaches its speed. If it starts
/// in motion it has first to stop.
static double dash_duration(const Envelope *envelope, const Transit *transit, double airspeed)
{
    double acceleration = envelope->acceleration;
    double braking = transit->entry_speed / acceleration;
    double steady = steady_duration(envelope->wind, transit, airspeed);
    if (steady == 0 || isinf(steady))
        return braking + steady;
    double ramp = transit->length / steady / acceleration;
    return braking + (ramp <= steady ? steady + ramp : 2 * sqrt(transit->length / acceleration));
}

/// An aeroplane speeds up from its entry and slows for its exit, as far as it has room to.
static double flight_duration(const Envelope *envelope, const Transit *transit, double airspeed)
{
    double acceleration = envelope->acceleration;
    double entry = transit->entry_speed > 0 ? least(transit->entry_speed, airspeed) : airspeed;
    double exit = transit->exit_speed > 0 ? least(transit->exit_speed, airspeed) : airspeed;
    if (isinf(acceleration) || (entry == airspeed && exit == airspeed))
        return steady_duration(envelope->wind, transit, airspeed);

    double gain = 2 * acceleration * transit->length;
    entry = least(entry, sqrt(square(exit) + gain));
    exit = least(exit, sqrt(square(entry) + gain));
    double peak = least(airspeed, sqrt((square(entry) + square(exit) + gain) / 2));
    return steady_duration(envelope->wind, transit, peak) +
           (square(peak - entry) + square(peak - exit)) / (2 * acceleration * peak);
}

double transit_duration(const Envelope *envelope, const Transit *transit, Tempo tempo)
{
    double airspeed = tempo_airspeed(envelope, tempo);
    double seconds = envelope->hovers ? dash_duration(envelope, transit, airspeed)
                                      : flight_duration(envelope, transit, airspeed);
    return needs_slack(envelope, tempo) ? BRISK_STRETCH * seconds : seconds;
}
