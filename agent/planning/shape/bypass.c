#include "agent/planning/shape/bypass.h"

#include "agent/planning/shape/steer.h"
#include "core/base/angle.h"

#define MOST_STOREYS 16   // obstacles, one on another, that are climbed over
#define HEADROOM 0.05     // m beyond the clearance
#define PROBE 0.01        // m over which the slope of the distance is measured
#define HALVINGS 7        // in looking for a barrier, or for the room beside it
#define THROUGH 0.1       // of the leg's scale, which must be clear before and after a bypass
#define PITCHED_SHARE 0.4 // of an aeroplane's bypasses, which are not level

// Wandering.
#define WANDER_SHORTEST 0.2 // of the leg's scale
#define WANDER_RANGE 3.3    // the logarithm of the ratio of the longest straight to the shortest
#define CLIMB_SHARE 0.8     // of the moves, which change height
#define SLOPE_SHARE 0.4     // of an aeroplane's climbs, which do not end level
#define PULL_RADIUS 3.2     // turn radii, which is a little wider than steering needs

// Threading.
#define THREAD_TESTS 5
#define THREAD_RANGE 1.5  // of the tightest curvature
#define THREAD_GRAIN 0.06 // of the leg's scale, to which a barrier is located
#define THREAD_SHORTEST 1 // of the leg's scale, for the arcs that are tested
#define THREAD_LONGEST 3
#define KEPT_LEAST 0.25 // of the clear part of the best arc
#define KEPT_MOST 0.8

bool bypass_vertically(const Space *space, Vec3 *point, int direction)
{
    double reach = space->world->airspace.clearance + space->margin + HEADROOM;
    for (int i = 0; i < MOST_STOREYS && isfinite(point->z); i++) {
        Breach breach = clearance_of_point(space, *point);
        if (breach.barrier != BARRIER_OBSTACLE)
            return breach.barrier == BARRIER_NONE;
        double past = direction > 0 ? breach.obstacle->top + reach : breach.obstacle->base - reach;
        past = clamp(past, space->altitudes.low, space->altitudes.high);
        if (past == point->z)
            return false;
        point->z = past;
    }
    return false;
}

// How far a point is, seen from above, beyond the room that must be left round an obstacle, or
// inside the boundary for NULL.
static double room_at(const Space *space, const Obstacle *obstacle, Vec3 point)
{
    const Airspace *airspace = &space->world->airspace;
    if (!obstacle)
        return -polygon_distance(&airspace->boundary, vec3_xy(point)) - space->margin;
    if (obstacle->shape == SHAPE_PRISM)
        return polygon_distance(&obstacle->footprint, vec3_xy(point)) - airspace->clearance -
               space->margin;
    double radius = obstacle->radius + airspace->clearance + space->margin;
    if (obstacle->shape == SHAPE_SPHERE)
        radius = sqrt(greatest(square(radius) - square(point.z - obstacle->center.z), 0));
    return vec2_distance(vec3_xy(point), vec3_xy(obstacle->center)) - radius;
}

// Moves a point to the nearest edge of that room, and returns the level direction away from it.
static Vec3 move_beside(const Space *space, const Obstacle *obstacle, Vec3 *point)
{
    double room = room_at(space, obstacle, *point);
    double east = room_at(space, obstacle, vec3_add(*point, (Vec3){PROBE, 0, 0}));
    double north = room_at(space, obstacle, vec3_add(*point, (Vec3){0, PROBE, 0}));
    Vec3 away = vec3_unit((Vec3){east - room, north - room, 0});
    *point = vec3_add_scaled(*point, HEADROOM - room, away);
    return away;
}

// A point near a random vertex of what is breached, or near a random part of its rim.
static Vec3 near_corner(const Leg *leg, const Obstacle *obstacle, Vec3 blocked)
{
    const Space *space = &leg->surroundings.space;
    const Polygon *outline = obstacle ? &obstacle->footprint : &space->world->airspace.boundary;
    Vec3 around = vec3_from_angles(random_uniform(leg->random, 0, TAU), 0);
    if (obstacle && obstacle->shape != SHAPE_PRISM)
        return vec3_add_scaled(vec3_at(vec3_xy(obstacle->center), blocked.z), obstacle->radius,
                               around);

    Vec2 first = outline->items[random_below(leg->random, outline->count)];
    Vec2 second = outline->items[random_below(leg->random, outline->count)];
    bool nearer = vec2_distance(first, vec3_xy(blocked)) < vec2_distance(second, vec3_xy(blocked));
    return vec3_add(vec3_at(nearer ? first : second, blocked.z), around);
}

// Moves a clear point part of the way across the room that it has in a direction. Returns about how
// much that is, or infinity if it is `ample`.
static double move_clear(const Leg *leg, Vec3 *point, Vec3 direction, double ample)
{
    double room = ample;
    for (int i = 0; i < HALVINGS; i++) {
        if (clearance_of_line(&leg->surroundings.space, *point,
                              vec3_add_scaled(*point, room, direction))) {
            *point =
                vec3_add_scaled(*point, room * random_uniform(leg->random, 0.2, 0.9), direction);
            break;
        }
        room /= 2;
    }
    return room < ample ? room : INFINITY;
}

// A random pitch: as steep as may be, or less.
static double draw_pitch(const Leg *leg)
{
    double steepest = 0.97 * least(leg->envelope.agility.climb, PI / 4);
    return steepest * clamp(random_uniform(leg->random, -1.5, 1.5), -1, 1);
}

// A pose of a path at a breach. That of a straight is known only to be somewhere along it.
static Pose pose_at(const Leg *leg, const Path *path, Breach breach)
{
    Segment segment = path->items[path_find(path, breach.distance)];
    if (segment.turn != 0 || segment.pull != 0 || !breach.obstacle)
        return path_pose(path, breach.distance);
    const Space *space = &leg->surroundings.space;
    double reach = space->world->airspace.clearance + space->margin;
    Interval span = {0, segment.length};
    Vec3 course = vec3_from_angles(segment.start.yaw, segment.start.pitch);
    for (int i = 0; i < HALVINGS; i++) {
        double middle = (span.low + span.high) / 2;
        Vec3 point = vec3_add_scaled(segment.start.position, middle, course);
        *(obstacle_within(breach.obstacle, segment.start.position, point, reach) ? &span.high
                                                                                 : &span.low) =
            middle;
    }
    return segment_pose(&segment, span.high);
}

bool bypass_choose(const Leg *leg, const Path *path, Breach breach, Bypass *bypass)
{
    const Space *space = &leg->surroundings.space;
    const Obstacle *obstacle = breach.obstacle;
    if (breach.barrier == BARRIER_ALTITUDE)
        return false;
    bool across = obstacle &&
                  (obstacle->top < space->altitudes.high || obstacle->base > space->altitudes.low);
    across = across && random_chance(leg->random, 0.5);

    // Go straight on, to pass over or under it, or else along its side.
    Pose blocked = pose_at(leg, path, breach);
    *bypass = (Bypass){.pose = {blocked.position, blocked.yaw, 0}, .room = INFINITY};
    Vec3 *point = &bypass->pose.position;
    Vec3 away = {0};
    if (!across) {
        if (random_chance(leg->random, 0.6))
            *point = near_corner(leg, obstacle, *point);
        away = move_beside(space, obstacle, point);
        bool left = vec2_cross(vec3_xy(away), vec2_from_angle(blocked.yaw)) > 0;
        bypass->pose.yaw = vec2_angle(vec3_xy(away)) + (left ? PI / 2 : -PI / 2);
    }

    // Find the height at which that is clear, and then stand off from both.
    int direction = random_chance(leg->random, 0.5) ? 1 : -1;
    double altitude = point->z;
    if (!bypass_vertically(space, point, direction))
        return false;
    double ample = leg_scale(leg) / 2;
    if (leg->envelope.agility.radius > 0 && space->altitudes.low < space->altitudes.high &&
        random_chance(leg->random, PITCHED_SHARE))
        bypass->pose.pitch = point->z == altitude ? blocked.pitch : draw_pitch(leg);
    if (point->z != altitude)
        bypass->room = move_clear(leg, point, (Vec3){0, 0, direction}, ample);
    if (!across)
        bypass->room = least(bypass->room, move_clear(leg, point, away, ample));

    // A short straight must run through it, which one in the tip of a wedge lacks.
    Vec3 half = vec3_scale(vec3_from_angles(bypass->pose.yaw, 0), THROUGH * leg_scale(leg));
    return clearance_of_line(space, vec3_sub(*point, half), vec3_add(*point, half));
}

// The factor by which a turn must be wider, to leave curvature for a change of height.
static double widening(Agility agility)
{
    return agility.climb > radians(30) ? 1.16 : 1.07;
}

// Sets the height and the pitch of a pose that is `track` metres on from another: level again at
// any height in reach, or else still on the way up or down.
static void draw_height(const Leg *leg, Pose from, double track, Pose *pose)
{
    Agility agility = leg->envelope.agility;
    double rise;
    if (agility.radius == 0 || (from.pitch == 0 && !random_chance(leg->random, SLOPE_SHARE))) {
        rise = least(0.98 * steer_reach(track, agility), 2 * track) *
               clamp(random_uniform(leg->random, -1.5, 1.5), -1, 1);
    } else {
        // Pull towards a new pitch, and hold it.
        double radius = PULL_RADIUS * agility.radius;
        double choice = random_uniform(leg->random, 0, 1);
        double wanted = from.pitch == 0 || choice < 0.25 ? draw_pitch(leg)
                        : choice < 0.5                   ? from.pitch
                                                         : 0;
        pose->pitch = clamp(wanted, from.pitch - track / radius, from.pitch + track / radius);
        double pulling = radius * fabs(sin(pose->pitch) - sin(from.pitch));
        rise = pulling * tan((from.pitch + pose->pitch) / 2) + (track - pulling) * tan(pose->pitch);
    }
    Interval altitudes = leg->surroundings.space.altitudes;
    pose->position.z = clamp(from.position.z + rise, altitudes.low, altitudes.high);
    if (pose->position.z != from.position.z + rise)
        pose->pitch = 0;
}

Pose bypass_wander(const Leg *leg, Pose from)
{
    // A turn, more often slight than sharp, and then a straight of any order of length.
    Random *random = leg->random;
    Agility agility = leg->envelope.agility;
    double sharpness = random_uniform(random, -1, 1);
    double angle = PI * sharpness * (agility.radius > 0 ? square(sharpness) : 1);
    double straight =
        leg_scale(leg) * WANDER_SHORTEST * exp(random_uniform(random, 0, WANDER_RANGE));
    Interval altitudes = leg->surroundings.space.altitudes;
    bool climbs =
        altitudes.low < altitudes.high && (from.pitch != 0 || random_chance(random, CLIMB_SHARE));

    Pose pose = {from.position, from.yaw + angle, 0};
    double radius = (climbs ? widening(agility) : 1) * agility.radius;
    if (radius > 0) {
        Segment turn = steer_turn(from, radius, angle);
        pose = segment_pose(&turn, turn.length);
    }
    pose.position = vec3_add_scaled(pose.position, straight, vec3_at(vec2_from_angle(pose.yaw), 0));
    if (climbs)
        draw_height(leg, from, straight + fabs(angle) * radius, &pose);
    return pose;
}

int bypass_thread(const Leg *leg, Pose from, Segment *arc)
{
    // Bisect the curvature, always away from what was met. Going past the limits makes the tightest
    // turns likely.
    const Space *space = &leg->surroundings.space;
    double scale = leg_scale(leg);
    double grain = THREAD_GRAIN * scale;
    Interval range = {-THREAD_RANGE, THREAD_RANGE};
    double sharpness = random_uniform(leg->random, range.low, range.high);
    Segment trial = {.start = from,
                     .length =
                         scale * random_uniform(leg->random, THREAD_SHORTEST, THREAD_LONGEST)};
    if (from.pitch != 0) {
        double limit = from.pitch > 0 ? space->altitudes.high : space->altitudes.low;
        trial.length = clamp((limit - from.position.z) / sin(from.pitch), 0, trial.length);
    }
    *arc = (Segment){.start = from};
    int tests = 0;
    while (tests < THREAD_TESTS) {
        trial.turn = clamp(sharpness, -1, 1) / scale;
        Breach breach = clearance_first_breach(space, &(Path){&trial, 1, 1}, grain);
        tests++;
        double run = breach.barrier == BARRIER_NONE ? trial.length : breach.distance - 2 * grain;
        if (run > arc->length)
            *arc = segment_part(&trial, 0, run);
        if (breach.barrier == BARRIER_NONE || breach.barrier == BARRIER_ALTITUDE)
            break;

        Pose met = segment_pose(&trial, breach.distance);
        Vec3 away = move_beside(space, breach.obstacle, &met.position);
        bool leftwards = vec2_cross(vec2_from_angle(met.yaw), vec3_xy(away)) > 0;
        *(leftwards ? &range.low : &range.high) = clamp(sharpness, -1, 1);
        if (range.low >= 1 || range.high <= -1)
            break;
        sharpness = (range.low + range.high) / 2;
    }

    // Stop well short of the end, where there is still room to steer.
    arc->length *= random_uniform(leg->random, KEPT_LEAST, KEPT_MOST);
    return tests;
}

bool bypass_can_fly_on(const Leg *leg, Pose pose, double radii)
{
    double radius = leg->envelope.agility.radius;
    if (radius == 0)
        return true;
    pose.pitch = 0;
    Segment ways[] = {{.start = pose, .length = radii * radius},
                      steer_turn(pose, radius, radii),
                      steer_turn(pose, radius, -radii)};
    for (int i = 0; i < COUNT_OF(ways); i++)
        if (leg_is_clear(leg, &(Path){&ways[i], 1, 1}))
            return true;
    return false;
}
