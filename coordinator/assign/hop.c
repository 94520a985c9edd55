#include "coordinator/assign/hop.h"

#include "core/base/angle.h"
#include "core/curve/dubins.h"

// The share of the speed above cruise that a brisk tempo uses. The rest makes up for delays.
#define BRISK_SHARE 0.75

// Unless plans are flown exactly, these allow for giving way and for obstacles that are on no map.
#define DEADLINE_SLACK 3.0 // s
#define HOP_STRETCH 1.02

// Points closer than this, in metres, have no direction between them.
#define SAME_POINT 1e-6

static bool needs_slack(const Envelope *envelope, Tempo tempo)
{
    return envelope->margin > 0 && tempo != TEMPO_FULL;
}

double tempo_airspeed(const Envelope *envelope, Tempo tempo)
{
    static const double SHARES[TEMPO_COUNT] = {[TEMPO_BRISK] = BRISK_SHARE, [TEMPO_FULL] = 1};
    return envelope->cruise + SHARES[tempo] * (envelope->fastest - envelope->cruise);
}

double tempo_slack(const Envelope *envelope, Tempo tempo)
{
    return needs_slack(envelope, tempo) ? DEADLINE_SLACK : 0;
}

Tempo tempo_limit(bool required)
{
    return required ? TEMPO_FULL : TEMPO_BRISK;
}

/// The length of the shortest track over the ground, and the yaw at its end.
static double track_length(Pose from, Pose to, double radius, double *yaw)
{
    // With no turn to make, the track is a line.
    Vec2 chord = vec3_xy(vec3_sub(to.position, from.position));
    if (radius == 0 || (isnan(from.yaw) && isnan(to.yaw))) {
        double length = vec2_length(chord);
        *yaw = length > SAME_POINT ? vec2_angle(chord) : from.yaw;
        return length;
    }

    // A free arrival makes a relaxed Dubins path, and a free departure makes one flown backwards.
    if (isnan(to.yaw)) {
        Dubins path = dubins_to_point(from, vec3_xy(to.position), radius);
        *yaw = dubins_final_yaw(&path, from.yaw);
        return path.length;
    }
    *yaw = to.yaw;
    if (isnan(from.yaw)) {
        Pose reversed = {.position = to.position, .yaw = to.yaw + PI};
        return dubins_to_point(reversed, vec3_xy(from.position), radius).length;
    }
    return dubins_shortest(from, to, radius).length;
}

/// The length of path that a change of height needs, with the pulls into and out of the climb.
static double climb_length(Agility agility, double rise)
{
    return rise == 0 ? 0 : fabs(rise) / sin(agility.climb) + agility.radius * agility.climb;
}

/// The seconds to fly any path of `length` metres that spans `chord`, at a steady airspeed. It is
/// exact for a line, and never too short for a curve.
///
/// With a wind w that has the parts `along` and `across` the path, a metre takes
/// (sqrt(v^2 - across^2) - along) / (v^2 - w^2). The second term adds up to w . chord whatever the
/// path's shape, and the first is greatest if the crosswind is the same all the way.
static double steady_duration(Vec3 wind, Vec3 chord, double length, double airspeed)
{
    double headway = square(airspeed) - vec3_dot(wind, wind);
    if (headway <= 0)
        return INFINITY;
    Vec3 across = vec3_cross(wind, chord);
    double through_air = sqrt(greatest(square(airspeed * length) - vec3_dot(across, across), 0));
    return greatest(through_air - vec3_dot(wind, chord), 0) / headway;
}

/// The seconds that a hop takes, with its changes of speed.
static double duration(const Envelope *envelope, Vec3 chord, double length, double airspeed,
                       double entry_speed)
{
    double steady = steady_duration(envelope->wind, chord, length, airspeed);
    if (steady == 0 || isinf(steady))
        return steady;

    // A multirotor flies from rest to rest, and on a short hop never reaches its speed.
    double acceleration = envelope->acceleration;
    if (envelope->hovers) {
        double ramp = length / steady / acceleration;
        return ramp <= steady ? steady + ramp : 2 * sqrt(length / acceleration);
    }
    if (entry_speed < airspeed)
        return steady + square(airspeed - entry_speed) / (2 * acceleration * airspeed);
    return steady;
}

Hop hop_estimate(const Envelope *envelope, Pose from, Pose to, double detour, double entry_speed)
{
    Hop hop = {0};
    Vec3 chord = vec3_sub(to.position, from.position);
    double track = track_length(from, to, envelope->agility.radius, &hop.yaw);
    double length = greatest(sqrt(square(track) + square(chord.z)) + detour,
                             climb_length(envelope->agility, chord.z));

    for (Tempo tempo = 0; tempo < TEMPO_COUNT; tempo++) {
        double time =
            duration(envelope, chord, length, tempo_airspeed(envelope, tempo), entry_speed);
        if (tempo == TEMPO_CRUISE)
            hop.cruising = time;
        hop.budgets[tempo] = needs_slack(envelope, tempo) ? HOP_STRETCH * time : time;
    }
    return hop;
}
