#include "agent/planning/evasion/manoeuvre.h"

#include "agent/planning/timing/pace.h"
#include "core/base/angle.h"

#define RUN 10.0        // s
#define MOST_RISE 80.0  // m
#define LEAST_RISE 2.0  // m; with less room than this, the height stays
#define HEADROOM 0.01   // m left below the ceiling and above the floor
#define SHARE 0.7       // of the curvature, for each of a turn and a pull that are made at once
#define EASING 0.7      // of a pitch that gains too much height, to try next
#define EASINGS 8       // before the height is left as it is
#define UNDER_WAY 2.0   // m/s, above which a multirotor may also turn without stopping
#define STEEPEST 0.8    // rad, of a multirotor that does so
#define NEGLIGIBLE 1e-9 // m or rad

static const double TURNS[] = {0, -30, 30, -60, 60, -90, 90, -135, 135, -180, 180}; // degrees

static void add_turns(Escape escape, EscapeArray *fan)
{
    for (int i = 0; i < COUNT_OF(TURNS); i++) {
        escape.turn = radians(TURNS[i]);
        ARRAY_PUSH(fan, escape);
    }
}

void manoeuvre_fan(const Leg *leg, bool racing, EscapeArray *fan)
{
    const Envelope *envelope = &leg->envelope;
    Interval altitudes = leg->surroundings.space.altitudes;
    double height = leg->from.pose.position.z;
    double rises[] = {0, clamp(altitudes.high - HEADROOM - height, 0, MOST_RISE),
                      clamp(altitudes.low + HEADROOM - height, -MOST_RISE, 0)};
    for (int i = 0; i < COUNT_OF(rises); i++) {
        if (i > 0 && (fabs(rises[i]) < LEAST_RISE || envelope->agility.climb == 0))
            continue;
        Escape escape = {.rise = rises[i], .airspeed = envelope->fastest, .run = RUN};
        if (envelope->hovers) {
            ARRAY_PUSH(fan, (Escape){.rise = rises[i], .airspeed = escape.airspeed, .stops = true});
            if (leg->from.speed > UNDER_WAY && isfinite(envelope->acceleration))
                add_turns(escape, fan);
            escape.stops = true;
            add_turns(escape, fan);
            continue;
        }
        double airspeeds[] = {envelope->cruise, envelope->fastest, envelope->slowest};
        int choices = racing && envelope->fastest > envelope->slowest ? COUNT_OF(airspeeds) : 1;
        for (int j = 0; j < choices; j++) {
            escape.airspeed = airspeeds[j];
            add_turns(escape, fan);
        }
    }
}

// A path that is being laid, and the part of its turn that is still to come.
typedef struct Laying {
    Path *path;
    double radius; // m, the least
    double turn;   // rad, positive to the left
} Laying;

// Lays some length at a steady pull, turning with what curvature that leaves until the turn is
// made.
static void lay(Laying *laying, double length, double pull)
{
    double rate = copysign((pull == 0 ? 1 : SHARE) / laying->radius, laying->turn);
    double turning = least(length, laying->turn / rate);
    laying->turn -= rate * turning;
    if (turning > NEGLIGIBLE)
        path_append(laying->path, (Segment){.start = path_end(laying->path),
                                            .length = turning,
                                            .turn = rate,
                                            .pull = pull});
    if (length - turning > NEGLIGIBLE)
        path_append(
            laying->path,
            (Segment){.start = path_end(laying->path), .length = length - turning, .pull = pull});
}

static void lay_pull(Laying *laying, double radius, double pitch)
{
    double change = pitch - path_end(laying->path).pitch;
    lay(laying, fabs(change) * radius, copysign(1 / radius, change));
}

// The height that is gained in pulling from one pitch to another.
static double pull_height(double radius, double from, double to)
{
    return copysign(radius, to - from) * (cos(from) - cos(to));
}

// Lays a pull, a slope and a pull back to level, under the turn, and then the rest of the turn.
static void lay_curves(Escape escape, Agility agility, Path *path)
{
    Laying laying = {path, agility.radius, escape.turn};
    double radius = agility.radius / (escape.turn == 0 ? 1 : SHARE);
    double first = path_end(path).pitch;
    double pitch = copysign(agility.climb, escape.rise);
    for (int i = 0; i < EASINGS && escape.rise != 0; i++) {
        double pulls = pull_height(radius, first, pitch) + pull_height(radius, pitch, 0);
        double slope = (escape.rise - pulls) / sin(pitch);
        if (slope >= 0) {
            lay_pull(&laying, radius, pitch);
            lay(&laying, slope, 0);
            break;
        }
        pitch *= EASING;
    }
    lay_pull(&laying, radius, 0);
    lay(&laying, fabs(laying.turn) * agility.radius, 0);
}

// Lays a multirotor's stop, and its dash from there: as steeply as it can, and on to the run's end.
static void lay_dash(const Leg *leg, Escape escape, Path *path)
{
    const Envelope *envelope = &leg->envelope;
    Pose from = leg->from.pose;
    path_append(path, pace_braking(envelope, leg->from));

    Vec3 stop = path_end(path).position;
    double rise = escape.rise == 0 ? 0 : from.position.z + escape.rise - stop.z;
    double track = escape.run * envelope->cruise;
    if (rise != 0)
        track = greatest(track / 2, fabs(rise) / tan(envelope->agility.climb));
    Vec2 away = vec2_scale(vec2_from_angle(from.yaw + escape.turn), track);
    path_append(path, segment_line(stop, vec3_add(stop, vec3_at(away, rise)), from.yaw));
}

void manoeuvre_fly(const Leg *leg, Escape escape, Trajectory *trajectory)
{
    const Envelope *envelope = &leg->envelope;
    Path *path = &trajectory->path;
    path->count = 0;
    if (escape.stops) {
        lay_dash(leg, escape, path);
    } else {
        Agility agility = envelope->agility;
        if (envelope->hovers)
            agility =
                (Agility){pace_radius(envelope, leg->from.speed), least(agility.climb, STEEPEST)};
        path_append(path, (Segment){.start = leg->from.pose});
        if (agility.radius > 0) {
            lay_curves(escape, agility, path);
        } else {
            path->items[0].start.yaw += escape.turn;
            path->items[0].start.pitch = 0;
        }
        path_append(path,
                    (Segment){.start = path_end(path), .length = escape.run * envelope->cruise});
    }
    pace_path(
        trajectory, envelope,
        (Pace){.time = leg->from.time, .speed = leg->from.speed, .airspeed = escape.airspeed});
}
