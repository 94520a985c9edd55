#include "agent/planning/route/passage.h"

#include "agent/planning/shape/bypass.h"
#include "agent/planning/shape/steer.h"
#include "core/base/angle.h"
#include "core/curve/dubins.h"

#define COURSES 24
#define SPREAD radians(40) // between the courses that are offered
#define RINGS 2            // of points tried round a target's centre
#define RING_POINTS 12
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
                best->length += 4 * TAU * agility.radius;
            continue;
        }
        passages.poses[passages.count++] = best->pose;
        for (int i = 0; i < COURSES; i++)
            if (fabs(angle_signed(courses[i].pose.yaw - best->pose.yaw)) < SPREAD)
                courses[i].length = INFINITY;
    }
    return passages;
}

double passage_departure(const Leg *leg)
{
    Vec3 start = leg->from.pose.position;
    if (leg->envelope.agility.radius == 0 || leg->any_end_yaw)
        return vec2_angle(vec3_xy(vec3_sub(leg->to.position, start)));
    return airplane_arrival_yaw(steer_reversed(leg->to), start, leg->envelope.agility) + PI;
}
