#include "core/vision/intruder.h"

// Traffic has one radius, so a growing doubt takes a sphere for each stage of the look-ahead. These
// are the seconds after the news at which the stages end; the last ends with the look-ahead.
static const double STAGES[] = {4, 8, 14, INFINITY};

// m. A wider berth would cost more than it saves: there is better news before it is needed.
#define MOST_DOUBT 40.0
#define CHORD_TURN 0.1      // rad of a turn that one straight piece stands for
#define SHORTEST_STAGE 0.01 // s

IntruderCourse intruder_course_after(const IntruderCourse *course, double ahead)
{
    // The chord of an arc lies half-way through its turn.
    double half = course->turn * ahead / 2;
    double chord = fabs(half) > 1e-9 ? ahead * sin(half) / half : ahead;
    Vec2 level = vec3_xy(course->velocity), left = vec2_left(level);
    Vec2 middle = vec2_add_scaled(vec2_scale(level, cos(half)), sin(half), left);
    Vec2 last = vec2_add_scaled(vec2_scale(level, cos(2 * half)), sin(2 * half), left);

    IntruderCourse later = *course;
    later.position =
        vec3_add(course->position, vec3_at(vec2_scale(middle, chord), course->velocity.z * ahead));
    later.velocity = vec3_at(last, course->velocity.z);
    later.doubt += course->growth * ahead;
    return later;
}

double intruder_expiry(const Intruder *intruder)
{
    return intruder->time + INTRUDER_LIFE + least(intruder->linger, INTRUDER_LINGER);
}

bool intruder_is_live(const Intruder *intruder, double now)
{
    return intruder->count > 0 && now < intruder_expiry(intruder);
}

bool intruder_note(IntruderArray *intruders, const Intruder *news)
{
    ARRAY_EACH (Intruder, known, intruders) {
        if (known->id != news->id)
            continue;
        if (known->time >= news->time)
            return false;
        *known = *news;
        return true;
    }
    ARRAY_PUSH(intruders, *news);
    return true;
}

// A sphere that follows a course between two look-aheads from `time`.
static Traffic sphere_along(const IntruderCourse *course, double time, Interval ahead,
                            double radius)
{
    Traffic sphere = {.id = text_copy("an unknown aircraft"), .radius = radius};
    double span = ahead.high - ahead.low;
    int pieces = 1 + (int)(least(fabs(course->turn), 1) * span / CHORD_TURN);
    for (int i = 0; i <= pieces; i++) {
        double after = ahead.low + span * i / pieces;
        trajectory_add_waypoint(&sphere.trajectory, time + after,
                                intruder_course_after(course, after).position);
    }
    sphere.extent = trajectory_extent(&sphere.trajectory);
    return sphere;
}

void intruder_traffic(const Intruder *intruder, double now, double separation, double share,
                      TrafficArray *traffic)
{
    double from = greatest(now - intruder->time, 0);
    double until = least(from + INTRUDER_LIFE, intruder_expiry(intruder) - intruder->time);
    for (int stage = 0; stage < COUNT_OF(STAGES); stage++) {
        Interval ahead = {from, least(STAGES[stage], until)};
        if (ahead.high < ahead.low + SHORTEST_STAGE)
            continue;
        for (int i = 0; i < intruder->count; i++) {
            const IntruderCourse *course = &intruder->courses[i];
            double doubt = least(intruder_course_after(course, ahead.high).doubt, MOST_DOUBT);
            ARRAY_PUSH(traffic,
                       sphere_along(course, intruder->time, ahead, separation + share * doubt));
        }
        from = ahead.high;
    }
}
