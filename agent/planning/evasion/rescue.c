#include "agent/planning/evasion/rescue.h"

#include "agent/planning/evasion/divert.h"
#include "agent/planning/evasion/scene.h"
#include "agent/planning/route/hold.h"
#include "agent/planning/timing/pace.h"
#include "core/fleet/response.h"

#define AT_REST 1.0        // m/s, below which a vehicle has no course
#define LEVEL_RATE 1.0     // m/s of climb that is left for guidance to take out
#define GENTLE_PULL 2.0    // turn radii
#define SPEED_SLACK 0.1    // of cruise, by which an airspeed is taken to be within the envelope
#define ABSORBING 1.5      // s for which a velocity that a plan does not start with goes on
#define CONCESSION_STEPS 6 // by which the room round the map, or the fleet, is given up

// A vehicle gives up its targets on entering its hold. So one that is near is flown this many
// seconds as part of the way there, while a route is sought.
#define GRACE 20.0

// A forecast follows the present turn, the present climb and the course for so many seconds.
#define TURNING 3
#define CLIMBING 5
#define HORIZON 15
#define UNANSWERED 2.5 // s from a manoeuvre until the others act on the forecast that shows it

// The turn of an aeroplane's balanced bank, in radians per metre over the ground.
static double turn_of(const Telemetry *state, const Envelope *envelope)
{
    double speed = vec2_length(vec3_xy(state->velocity));
    if (envelope->hovers || speed < AT_REST)
        return 0;
    return -GRAVITY * tan(state->attitude.roll) / square(speed);
}

// A multirotor runs on for one lag, and stops.
static void run_out(const RouteRequest *request, const Telemetry *state, Trajectory *trajectory)
{
    const Performance *limits = &request->vehicle->performance;
    const Envelope *envelope = &request->envelope;
    Departure from = {{state->position, state->attitude.yaw, 0}, state->time, 0};
    if (vec3_length(state->velocity) >= AT_REST && isfinite(envelope->acceleration)) {
        from.pose.yaw = vec2_angle(vec3_xy(state->velocity));
        from.pose.pitch =
            clamp(vec3_pitch(state->velocity), -limits->climb_angle, limits->climb_angle);
        Vec3 course = vec3_from_angles(from.pose.yaw, from.pose.pitch);
        from.speed = clamp(vec3_dot(state->velocity, course), 0,
                           wind_ground_speed(envelope->wind, course, envelope->fastest));
    }
    Segment run = pace_braking(envelope, from);
    run.length += from.speed * response_of(limits).lag;
    path_append(&trajectory->path, run);
    pace_path(trajectory, envelope, (Pace){.time = from.time, .speed = from.speed});
}

// An aeroplane keeps its bank for one lag, and levels off. One whose speed is far outside the
// envelope could not fly the envelope's turns, so it goes straight.
static void level_out(const RouteRequest *request, const Telemetry *state, Trajectory *trajectory)
{
    const Performance *limits = &request->vehicle->performance;
    const Envelope *envelope = &request->envelope;
    Agility agility = envelope->agility;
    Pose pose = {state->position, vec2_angle(vec3_xy(state->velocity)), 0};
    if (fabs(state->velocity.z) > LEVEL_RATE)
        pose.pitch = clamp(vec3_pitch(state->velocity), -agility.climb, agility.climb);

    double airspeed = vec3_distance(state->velocity, envelope->wind);
    double usual = clamp(airspeed, envelope->slowest, envelope->fastest);
    bool within = fabs(airspeed - usual) <= SPEED_SLACK * envelope->cruise;
    airspeed = within ? usual : clamp(airspeed, usual, limits->fastest);
    double speed =
        wind_ground_speed(envelope->wind, vec3_from_angles(pose.yaw, pose.pitch), airspeed);
    double sharpest = within && agility.radius > 0 ? 1 / agility.radius : 0;

    Path *path = &trajectory->path;
    path_append(path, (Segment){.start = pose,
                                .length = speed * response_of(limits).lag,
                                .turn = clamp(turn_of(state, envelope), -sharpest, sharpest)});
    double radius = GENTLE_PULL * agility.radius;
    if (pose.pitch != 0 && radius > 0)
        path_append(path, (Segment){.start = path_end(path),
                                    .length = fabs(pose.pitch) * radius,
                                    .pull = -copysign(1 / radius, pose.pitch)});
    pace_path(trajectory, envelope, (Pace){state->time, speed, .airspeed = usual});
}

// Lets a vehicle that is already beyond the floor, the ceiling or the boundary find its way back.
static void excuse(Scene *scene, const Path *lead)
{
    Interval *allowed = &scene->surroundings.space.altitudes;
    ARRAY_EACH (const Segment, segment, lead) {
        Interval flown = segment_altitudes(segment);
        *allowed = (Interval){least(allowed->low, flown.low), greatest(allowed->high, flown.high)};
    }
    Polygon *boundary = &scene->world.airspace.boundary;
    if (boundary->count > 0 && !polygon_contains(boundary, vec3_xy(lead->items->start.position)))
        *boundary = (Polygon){0};
}

// A search for a way on from what the vehicle is already bound to fly.
typedef struct Salvage {
    const Replan *replan;
    Scene *strict;
    Trajectory lead;
    Trajectory *best;
} Salvage;

// Makes the best way one that needs only these steps of concession, if there is such a way.
static bool attempt(Salvage *salvage, int map, int fleet)
{
    Scene *passing =
        scene_create(salvage->replan, (Concession){.doubt = map > 0,
                                                   .map = (double)map / CONCESSION_STEPS,
                                                   .fleet = (double)fleet / CONCESSION_STEPS});
    excuse(passing, &salvage->lead.path);
    Trajectory way = {0};
    trajectory_assign(&way, &salvage->lead);
    bool found = verifier_clear(&passing->surroundings, &way, salvage->replan->now, NULL) &&
                 divert_onward(&salvage->replan->request, &salvage->strict->surroundings,
                               &passing->surroundings, &way);
    if (found)
        trajectory_assign(salvage->best, &way);
    trajectory_free(&way);
    scene_destroy(passing);
    return found;
}

// Finds the least of the map's room that must go, and with that the least of the fleet's.
static bool search(Salvage *salvage)
{
    if (attempt(salvage, 0, 0))
        return true;
    int map = 0;
    while (!attempt(salvage, map, CONCESSION_STEPS))
        if (++map > CONCESSION_STEPS)
            return false;
    for (int fleet = map == 0; fleet < CONCESSION_STEPS && !attempt(salvage, map, fleet); fleet++)
        continue;
    return true;
}

static void hold_here(const RouteRequest *request, Trajectory *trajectory)
{
    Leg leg = route_leg(request, leg_departure(trajectory));
    hold_append(&leg, 1, trajectory);
}

// Has the hold begin no sooner than a time, without changing what is flown.
static void defer_hold(Trajectory *trajectory, double time)
{
    if (trajectory->hold_time >= time)
        return;
    double lap = trajectory_last_time(trajectory) - trajectory->hold_time;
    Trajectory unrolled = {0};
    trajectory_part(trajectory, trajectory_start_time(trajectory), time + lap, &unrolled);
    unrolled.ending = ENDING_HOLD;
    unrolled.hold_time = lap > 0 ? time : trajectory_last_time(&unrolled);
    trajectory_free(trajectory);
    *trajectory = unrolled;
}

Rescue rescue_plan(const Replan *replan, const Telemetry *state)
{
    // What the first moments cannot match of the true velocity goes into the margin.
    Replan wider = *replan;
    const RouteRequest *request = &wider.request;
    Rescue rescue = {0};
    Salvage salvage = {.replan = &wider, .best = &rescue.trajectory};
    (request->envelope.hovers ? run_out : level_out)(request, state, &salvage.lead);
    Vec3 planned = trajectory_motion(&salvage.lead, state->time).velocity;
    rescue.margin = request->envelope.margin + ABSORBING * vec3_distance(planned, state->velocity);
    wider.request.surroundings.space.margin = rescue.margin;

    // With no clear hold anywhere, it holds where it is.
    salvage.strict = scene_create(&wider, (Concession){0});
    if (!search(&salvage)) {
        trajectory_assign(&rescue.trajectory, &salvage.lead);
        hold_here(request, &rescue.trajectory);
    }
    defer_hold(&rescue.trajectory, state->time + GRACE);
    rescue.verified = verifier_pass(&salvage.strict->surroundings, &request->vehicle->performance,
                                    request->envelope.wind, &rescue.trajectory, state->time, NULL);
    scene_destroy(salvage.strict);
    trajectory_free(&salvage.lead);
    return rescue;
}

Rescue rescue_forecast(const Replan *replan, const Telemetry *state)
{
    const Envelope *envelope = &replan->request.envelope;
    Performance limits = response_of(&replan->request.vehicle->performance).limits;
    double hardest =
        envelope->hovers ? limits.acceleration : square(limits.cruise) / limits.turn_radius;
    Rescue rescue = {.margin = envelope->margin + hardest * square(UNANSWERED) / 2};

    // Follow it second by second, and then straight on.
    Trajectory *trajectory = &rescue.trajectory;
    double speed = vec2_length(vec3_xy(state->velocity));
    double yaw = vec2_angle(vec3_xy(state->velocity)), rate = speed * turn_of(state, envelope);
    Vec3 place = state->position;
    trajectory_add_waypoint(trajectory, state->time, place);
    for (int second = 1; second <= CLIMBING; second++) {
        Vec2 course = vec2_from_angle(yaw + rate * least(second - 0.5, TURNING));
        place = vec3_add(place, vec3_at(vec2_scale(course, speed), state->velocity.z));
        trajectory_add_waypoint(trajectory, state->time + second, place);
    }
    Vec3 course = vec3_from_angles(yaw + rate * TURNING, 0);
    trajectory_add_waypoint(trajectory, state->time + HORIZON,
                            vec3_add_scaled(place, speed * (HORIZON - CLIMBING), course));

    // The claim must outlast its agent, so it ends in a hold.
    RouteRequest request = replan->request;
    request.envelope.hovers |= speed < AT_REST;
    Knot last = ARRAY_LAST(&trajectory->knots);
    last.speed =
        request.envelope.hovers ? 0 : wind_ground_speed(envelope->wind, course, envelope->cruise);
    ARRAY_PUSH(&trajectory->knots, last);
    hold_here(&request, trajectory);
    return rescue;
}
