#include "agent/planning/sensing/strips.h"

#include "agent/planning/sensing/sightline.h"
#include "core/base/angle.h"

#define SETTLING 1.5   // s of straight flight at each end, in which an aeroplane rolls
#define TURN_ROOM 1.1  // turn radii, so that a planner has some choice of path
#define MOST_RUN_OUT 4 // turn diameters that an aeroplane may fly on before it has room to turn
#define SAMPLES 12     // places along a strip at which the two ways are compared
#define POOR_SIGHT 0.9 // of what the other way shows, below which a way is not offered

// Whether an aeroplane that leaves a pose can fly straight on to a circle that is clear.
static bool has_room(Viewer viewer, Pose pose)
{
    double radius = TURN_ROOM * viewer.envelope->agility.radius;
    for (int run = 0; run <= MOST_RUN_OUT; run++) {
        for (int side = -1; side <= 1; side += 2) {
            Segment circle = {.start = pose, .length = TAU * radius, .turn = side / radius};
            Path path = {.items = &circle, .count = 1};
            if (clearance_of_path(viewer.space, &path, 0).barrier == BARRIER_NONE)
                return true;
        }
        Vec3 next = vec3_add_scaled(pose.position, 2 * radius, vec3_from_angles(pose.yaw, 0));
        if (!clearance_of_line(viewer.space, pose.position, next))
            return false;
        pose.position = next;
    }
    return false;
}

static bool is_flyable(Viewer viewer, const Pass *pass, Error *error)
{
    Segment line = pass_segment(pass);
    Breach breach = clearance_of_path(viewer.space, &(Path){.items = &line, .count = 1}, 0);
    if (breach.barrier != BARRIER_NONE)
        return FAIL(error, "the line to fly is too close to %s", breach_name(breach));

    Pose back = {.position = pass->entry.position, .yaw = pass->entry.yaw + PI};
    if (viewer.envelope->agility.radius > 0 &&
        !(has_room(viewer, back) && has_room(viewer, pass_exit(pass))))
        return FAIL(error, "there is no room to turn at the end of the line to fly");
    return true;
}

// Sets the times of a pass whose visit starts `run_in` metres after its entry.
static void time_pass(const Envelope *envelope, double run_in, Pass *pass)
{
    Vec3 along = vec3_from_angles(pass->entry.yaw, 0);
    double speed = wind_ground_speed(envelope->wind, along, pass->airspeed);
    pass->lead = run_in / speed;
    pass->duration = pass->length / speed;
    if (envelope->hovers) {
        speed = least(speed, sqrt(pass->length * envelope->acceleration));
        pass->duration = pass->length / speed + speed / envelope->acceleration;
    }
}

// The pass that sweeps a strip from one of its ends to the other.
static bool plan_sweep(Viewer viewer, const Strip *strip, Vec3 from, Vec3 to, Sweep *sweep,
                       Error *error)
{
    const Envelope *envelope = viewer.envelope;
    Interval altitudes = viewer.space->altitudes;
    double altitude = clamp(strip->altitude, altitudes.low, altitudes.high);
    double course = vec2_angle(vec3_xy(vec3_sub(to, from)));
    Swath swath = swath_of(viewer.vehicle, envelope, course, altitude - from.z);
    if (swath_width(&swath) < strip->width)
        return FAIL(error, "its cameras sweep %.1f m from %.0f m up, and the strip is %.1f m wide",
                    swath_width(&swath), altitude - from.z, strip->width);

    // The footprint is convex, so the strip's edges come into view last and leave it first.
    double middle = (swath.across.low + swath.across.high) / 2;
    Interval left = swath_chord(&swath, middle + strip->width / 2);
    Interval right = swath_chord(&swath, middle - strip->width / 2);
    double first = -greatest(left.low, right.low) - swath.stride;
    double last = vec3_distance(from, to) - least(left.high, right.high) + swath.stride;

    // One frame may hold the whole of a short strip.
    double spare = greatest(first + swath.stride - last, 0) / 2;
    double run_in = envelope->hovers ? 0 : SETTLING * envelope->cruise;
    first -= spare + run_in;
    last += spare + run_in;

    Vec2 along = vec2_from_angle(course);
    Vec2 entry = vec2_add_scaled(vec3_xy(from), first, along);
    entry = vec2_add_scaled(entry, -middle, vec2_left(along));
    Pass pass = {.entry = {.position = vec3_at(entry, altitude), .yaw = course},
                 .length = last - first,
                 .airspeed = envelope->cruise,
                 .quality = 1};
    time_pass(envelope, run_in, &pass);
    *sweep = (Sweep){pass, swath, along};
    return is_flyable(viewer, &pass, error);
}

bool strips_show(const Sweep *sweep, const World *world, Vec2 place)
{
    // Find the part of the pass that has the place in the picture.
    Vec3 entry = sweep->pass.entry.position;
    Vec2 offset = vec2_sub(place, vec3_xy(entry));
    Interval chord = swath_chord(&sweep->swath, vec2_cross(sweep->along, offset));
    double ahead = vec2_dot(sweep->along, offset);
    double from = greatest(ahead - chord.high, 0);
    double to = least(ahead - chord.low, sweep->pass.length);
    if (from > to)
        return false;

    // Look from its middle, and from near its ends.
    static const double SHARES[] = {0.5, 0.1, 0.9};
    Vec3 ground = vec3_at(place, entry.z - sweep->swath.height + SIGHTLINE_LIFT);
    for (int i = 0; i < COUNT_OF(SHARES); i++) {
        Vec3 eye = vec3_add_scaled(entry, from + SHARES[i] * (to - from), vec3_at(sweep->along, 0));
        if (!sightline_blocker(world, ground, eye))
            return true;
    }
    return false;
}

// How many of some places along a strip's middle and edges a sweep shows.
static int count_shown(const Sweep *sweep, const World *world, const Target *target)
{
    int count = 0;
    for (int i = 0; i < SAMPLES; i++) {
        Vec3 middle = vec3_lerp(target->position, target->strip.far_end, (i + 0.5) / SAMPLES);
        for (int side = -1; side <= 1; side++)
            count += strips_show(sweep, world,
                                 vec2_add_scaled(vec3_xy(middle), side * target->strip.width / 3,
                                                 vec2_left(sweep->along)));
    }
    return count;
}

int strips_sweeps(Viewer viewer, const Target *target, Sweep sweeps[2], Error *error)
{
    Vec3 ends[2] = {target->position, target->strip.far_end};
    int count = 0;
    for (int way = 0; way < 2; way++)
        count +=
            plan_sweep(viewer, &target->strip, ends[way], ends[1 - way], &sweeps[count], error);
    if (count < 2)
        return count;

    // A slanting camera may have an obstacle in its way from one side only.
    int first = count_shown(&sweeps[0], viewer.space->world, target);
    int second = count_shown(&sweeps[1], viewer.space->world, target);
    if (first < POOR_SIGHT * second)
        sweeps[0] = sweeps[1];
    return least(first, second) < POOR_SIGHT * greatest(first, second) ? 1 : 2;
}

bool strips_passes(Viewer viewer, const Target *target, PassArray *passes, Error *error)
{
    if (viewer.vehicle->cameras.count == 0)
        return FAIL(error, "it has no camera");
    Sweep sweeps[2];
    int count = strips_sweeps(viewer, target, sweeps, error);
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(passes, sweeps[i].pass);
    return count > 0;
}
