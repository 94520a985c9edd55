#include "coordinator/mission/intrusions.h"

#include <string.h>

#define LOOK_AHEAD 5.0   // s, at which estimates are compared besides the present
#define SAME_PLACE 15.0  // m, besides their doubts, within which two courses are one aircraft's
#define OUT_OF_SIGHT 1.5 // s without news, after which a vehicle no longer sees a thing

static IntruderCourse course_at(const Intruder *intruder, int index, double time)
{
    return intruder_course_after(&intruder->courses[index], time - intruder->time);
}

static bool are_close(IntruderCourse a, IntruderCourse b)
{
    return vec3_distance(a.position, b.position) < SAME_PLACE + a.doubt + b.doubt;
}

// Whether some course of one goes with some course of the other.
static bool agree(const Intruder *a, const Intruder *b)
{
    double now = greatest(a->time, b->time), soon = now + LOOK_AHEAD;
    for (int i = 0; i < a->count; i++)
        for (int j = 0; j < b->count; j++)
            if (are_close(course_at(a, i, now), course_at(b, j, now)) &&
                are_close(course_at(a, i, soon), course_at(b, j, soon)))
                return true;
    return false;
}

// The radius about the likeliest course that holds all of an estimate at a time.
static double vagueness(const Intruder *intruder, double time)
{
    Vec3 likeliest = course_at(intruder, 0, time).position;
    double radius = 0;
    for (int i = 0; i < intruder->count; i++) {
        IntruderCourse course = course_at(intruder, i, time);
        radius = greatest(radius, vec3_distance(course.position, likeliest) + course.doubt);
    }
    return radius;
}

static bool is_sharper(const Intruder *a, const Intruder *b)
{
    double soon = greatest(a->time, b->time) + LOOK_AHEAD;
    return vagueness(a, soon) < vagueness(b, soon);
}

static void replace(Intrusion *intrusion, int vehicle, const Intruder *news)
{
    int id = intrusion->intruder.id;
    intrusion->intruder = *news;
    intrusion->intruder.id = id;
    intrusion->vehicle = vehicle;
    intrusion->source = news->id;
    intrusion->fresh = true;
}

// Two things that one vehicle sees at once are two, however close they are.
static bool may_be_one(const Intrusion *intrusion, int vehicle, const Intruder *news)
{
    return (intrusion->vehicle != vehicle ||
            news->time > intrusion->intruder.time + OUT_OF_SIGHT) &&
           agree(&intrusion->intruder, news);
}

// The intrusion that rests on earlier news from the same source, or else one that agrees; or NULL.
static Intrusion *find(Intrusions *intrusions, int vehicle, const Intruder *news, bool *same_source)
{
    Intrusion *agreeing = NULL;
    ARRAY_EACH (Intrusion, intrusion, &intrusions->known) {
        *same_source = intrusion->vehicle == vehicle && intrusion->source == news->id;
        if (*same_source)
            return intrusion;
        if (!agreeing && may_be_one(intrusion, vehicle, news))
            agreeing = intrusion;
    }
    return agreeing;
}

// Withdraws the vaguer estimates of the same aircraft.
static void absorb(Intrusions *intrusions, const Intrusion *kept)
{
    ARRAY_EACH (Intrusion, other, &intrusions->known) {
        Intruder *vaguer = &other->intruder;
        if (may_be_one(other, kept->vehicle, &kept->intruder) &&
            vaguer->time < kept->intruder.time && is_sharper(&kept->intruder, vaguer))
            replace(other, -1, &(Intruder){.time = kept->intruder.time});
    }
}

void intrusions_report(Intrusions *intrusions, int vehicle, const IntruderArray *news)
{
    ARRAY_EACH (const Intruder, intruder, news) {
        bool same_source = false;
        Intrusion *intrusion = find(intrusions, vehicle, intruder, &same_source);
        if (!intrusion && intruder->count > 0) {
            ARRAY_PUSH(&intrusions->known,
                       (Intrusion){.intruder = {.id = ++intrusions->ids, .time = -INFINITY}});
            intrusion = &ARRAY_LAST(&intrusions->known);
            same_source = true;
        }
        if (!intrusion || intruder->time <= intrusion->intruder.time ||
            intruder->count + intrusion->intruder.count == 0 ||
            !(same_source || is_sharper(intruder, &intrusion->intruder)))
            continue;
        replace(intrusion, vehicle, intruder);
        absorb(intrusions, intrusion);
    }
}

static void record(Intrusion *intrusion, double time, Outcome *outcome)
{
    const Intruder *intruder = &intrusion->intruder;
    if (intruder->count == 0) {
        if (intrusion->announced)
            outcome_add_event(outcome, time, "intruder_withdrawn", -1,
                              "intruder %d is no aircraft, or is one with another", intruder->id);
        intrusion->announced = false;
        return;
    }
    const IntruderCourse *course = &intruder->courses[0];
    TrackPoint point = {.time = intruder->time,
                        .track = intruder->id,
                        .position = course->position,
                        .velocity = course->velocity,
                        .kind = TRACK_INTRUDER};
    memcpy(point.covariance, intruder->covariance, sizeof point.covariance);
    ARRAY_PUSH(&outcome->tracks, point);
    if (!intrusion->announced)
        outcome_add_event(outcome, time, "intruder", intrusion->vehicle,
                          "intruder %d is within %.0f m of [%.0f, %.0f, %.0f]", intruder->id,
                          vagueness(intruder, intruder->time), point.position.x, point.position.y,
                          point.position.z);
    intrusion->announced = true;
}

void intrusions_advance(Intrusions *intrusions, double time, Outcome *outcome,
                        IntruderArray *broadcasts)
{
    int kept = 0;
    ARRAY_EACH (Intrusion, intrusion, &intrusions->known) {
        if (intrusion->fresh) {
            record(intrusion, time, outcome);
            ARRAY_PUSH(broadcasts, intrusion->intruder);
        }
        intrusion->fresh = false;
        if (time < intruder_expiry(&intrusion->intruder))
            intrusions->known.items[kept++] = *intrusion;
    }
    intrusions->known.count = kept;
}

void intrusions_free(Intrusions *intrusions)
{
    ARRAY_FREE(&intrusions->known);
}
