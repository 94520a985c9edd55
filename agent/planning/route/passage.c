#include "agent/planning/route/passage.h"

#include "agent/planning/shape/bypass.h"
#include "agent/planning/shape/steer.h"
#include "core/base/angle.h"
#include "core/curve/dubins.h"

#define COURSES 24
#define SPREAD radians(40) // between the courses that are offered
#define RINGS 2            // of points tried round a target's centre
#define RING_POINTS 12
#define LATE_WEIGHT 100    // seconds of flight that a second of lateness is worth
#define CRAMPED_CIRCLES 4  // that a way with no room to turn in or out is taken to cost
#define USUAL_STRAYING 0.2 // of the margin

bool passage_point(const Space *space, const Target *target, double altitude, Vec3 *point,
                   Error *error)
{
    // A point off the centre must be inside the radius even when the vehicle strays by its whole
    // margin. The centre is worth trying for unless the vehicle usually strays further than that.
    double freedom = greatest(0.95 * (target->radius - space->margin), 0);
    if (target->radius < USUAL_STRAYING * space->margin)
        return FAIL(error, "its radius of %g m is too small for a vehicle that may stray by %.1f m",
                    target->radius, space->margin);

    altitude = clamp(altitude, space->altitudes.low, space->altitudes.high);
    for (int i = 0; i <= RINGS * RING_POINTS; i++) {
        int ring = (i + RING_POINTS - 1) / RING_POINTS;
        Vec2 place = vec2_add_scaled(vec3_xy(target->position), freedom * ring / RINGS,
                                     vec2_from_angle(TAU * i / RING_POINTS));
        for (int direction = 1; direction >= -1; direction -= 2) {
            *point = vec3_at(place, altitude);
            if (bypass_vertically(space, point, direction))
                return true;
        }
    }
    Breach breach = clearance_of_point(space, vec3_at(vec3_xy(target->position), altitude));
    if (breach.barrier == BARRIER_BOUNDARY)
        return FAIL(error, "it is outside the boundary, or too close to it");
    return FAIL(error, "every point over it is too close to %s", breach_name(breach));
}

// The length of the turns and straights between two poses, either of which may have any yaw.
static double length_between(Pose from, bool any_from, Pose to, bool any_to, double radius)
{
    if (any_from)
        return dubins_to_point(steer_reversed(to), vec3_xy(from.position), radius).length;
    if (any_to)
        return dubins_to_point(from, vec3_xy(to.position), radius).length;
    return dubins_shortest(from, to, radius).length;
}

typedef struct Course {
    Pose pose;
    double length; // m; infinite once it has been taken or passed over
    bool examined; // its ways in and out have been looked at
} Course;

static Course *shortest_course(Course *courses, int count)
{
    Course *best = courses;
    for (int i = 1; i < count; i++)
        if (courses[i].length < best->length)
            best = &courses[i];
    return best;
}

Passages passage_choose(const Leg *leg, const Pose *next, bool exits)
{
    Agility agility = leg->envelope.agility;
    Pose from = leg->from.pose;
    Pose pose = leg->to;
    pose.yaw = vec2_angle(vec3_xy(vec3_sub(pose.position, from.position)));
    if (agility.radius == 0)
        return (Passages){{pose}, 1};

    // Fan the courses out from the one on which the shortest path arrives.
    if (!leg->any_start_yaw)
        pose.yaw = airplane_arrival_yaw(from, pose.position, agility);
    Course courses[COURSES];
    for (int i = 0; i < COURSES; i++) {
        Pose turned = {pose.position, pose.yaw + TAU * i / COURSES, pose.pitch};
        double length = length_between(from, leg->any_start_yaw, turned, false, agility.radius);
        if (next)
            length += length_between(turned, false, *next, isnan(next->yaw), agility.radius);
        courses[i] = (Course){turned, length, false};
    }

    Passages passages = {0};
    while (passages.count < MOST_PASSAGES) {
        Course *best = shortest_course(courses, COURSES);
        if (!best->examined) {
            best->examined = true;
            if (!bypass_can_fly_on(leg, steer_reversed(best->pose), PI) ||
                (!exits && !bypass_can_fly_on(leg, best->pose, PI)))
                best->length += CRAMPED_CIRCLES * TAU * agility.radius;
            continue;
        }
        passages.poses[passages.count++] = best->pose;
        for (int i = 0; i < COURSES; i++)
            if (fabs(angle_signed(courses[i].pose.yaw - best->pose.yaw)) < SPREAD)
                courses[i].length = INFINITY;
    }
    return passages;
}

// About how long it takes, at an airspeed, between two poses whose yaws may be NAN.
static double time_between(const Envelope *envelope, Pose from, Pose to, double airspeed)
{
    Vec3 line = vec3_sub(to.position, from.position);
    double length = vec3_length(line);
    double radius = envelope->agility.radius;
    if (radius > 0 && !(isnan(from.yaw) && isnan(to.yaw)))
        length = length_between(from, isnan(from.yaw), to, isnan(to.yaw), radius);
    if (envelope->agility.climb > 0)
        length = greatest(length, fabs(line.z) / sin(envelope->agility.climb));
    return length / wind_ground_speed(envelope->wind, vec3_unit(line), airspeed);
}

// The time that a pass costs, from the departure to the next waypoint, and more for being late.
static double pass_cost(const Choice *choice, const Pass *pass)
{
    const Leg *leg = choice->leg;
    const Envelope *envelope = &leg->envelope;
    Pose from = leg->from.pose;
    from.yaw = leg->any_start_yaw ? NAN : from.yaw;
    double inward = time_between(envelope, from, pass->entry, envelope->fastest);
    double start = greatest(leg->from.time + inward + pass->lead, choice->window.low);
    double cost = inward + pass->duration + LATE_WEIGHT * greatest(start - choice->window.high, 0);

    double due = choice->onward_due;
    if (choice->onward_leg > 0)
        due = least(due, start + choice->dwell + choice->onward_leg);
    double onward = choice->onward_count > 0 ? INFINITY : 0;
    for (int i = 0; i < choice->onward_count; i++) {
        const Pass *next = &choice->onward[i];
        double outward =
            time_between(envelope, pass_exit(pass), next->entry, envelope->fastest) + next->lead;
        double late = start - pass->lead + pass->duration + outward - due;
        onward = least(onward, outward + LATE_WEIGHT * greatest(late, 0));
    }
    return cost + onward;
}

int passage_best(const Choice *choice, const Pass *passes, int count)
{
    int best = 0;
    double cheapest = INFINITY;
    for (int i = 0; i < count; i++) {
        double cost = pass_cost(choice, &passes[i]);
        if (cost < cheapest) {
            cheapest = cost;
            best = i;
        }
    }
    return best;
}

Vec3 passage_other_altitude(const Space *space, Vec3 point, int attempt)
{
    Separation rule = space->world->airspace.separation;
    double step = 1.05 * ((rule.layered ? rule.vertical : rule.horizontal) + 2 * space->margin);
    for (int i = attempt; i < attempt + 2; i++) {
        Vec3 other = {point.x, point.y, point.z + (i % 2 ? step : -step)};
        if (clearance_of_point(space, other).barrier == BARRIER_NONE)
            return other;
    }
    return point;
}

double passage_departure(const Leg *leg)
{
    Vec3 start = leg->from.pose.position;
    if (leg->envelope.agility.radius == 0 || leg->any_end_yaw)
        return vec2_angle(vec3_xy(vec3_sub(leg->to.position, start)));
    return airplane_arrival_yaw(steer_reversed(leg->to), start, leg->envelope.agility) + PI;
}
