#include "agent/planning/sensing/strips.h"

#include "agent/planning/sensing/swath.h"
#include "core/base/angle.h"

#define SETTLING 1.5   // s of straight flight at each end, in which an aeroplane rolls
#define TURN_ROOM 1.1  // turn radii, so that a planner has some choice of path
#define MOST_RUN_OUT 4 // turn diameters that an aeroplane may fly on before it has room to turn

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
static bool sweep(Viewer viewer, const Strip *strip, Vec3 from, Vec3 to, Pass *pass, Error *error)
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
    *pass = (Pass){.entry = {.position = vec3_at(entry, altitude), .yaw = course},
                   .length = last - first,
                   .airspeed = envelope->cruise,
                   .quality = 1};
    time_pass(envelope, run_in, pass);
    return is_flyable(viewer, pass, error);
}

bool strips_passes(Viewer viewer, const Target *target, PassArray *passes, Error *error)
{
    if (viewer.vehicle->cameras.count == 0)
        return FAIL(error, "it has no camera");
    Vec3 ends[2] = {target->position, target->strip.far_end};
    int before = passes->count;
    for (int way = 0; way < 2; way++) {
        Pass pass;
        if (sweep(viewer, &target->strip, ends[way], ends[1 - way], &pass, error))
            ARRAY_PUSH(passes, pass);
    }
    return passes->count > before;
}
