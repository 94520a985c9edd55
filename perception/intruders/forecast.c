#include "perception/intruders/forecast.h"

#define SIGMAS 2.0    // of an error, that are allowed for
#define ALIKE 5.0     // m within which one course stands for another
#define WANDER 0.6    // m/s at which an aircraft may leave its course unnoticed
#define OUTLAST 2.0   // times the wait for the meeting, that news should last
#define AXIS_ROUNDS 8 // of the power method, to find the longest axis of an error

// The bounds on the look-ahead at which courses are compared, in seconds.
static const Interval MEETING = {3, 20};

static const Vec3 AXES[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

typedef ARRAY(IntruderCourse) CourseArray;

// The variance of a guess's position along a unit axis, some time ahead. `shared` gets the
// covariance of that with each unknown.
static double variance_along(const Guess *guess, double ahead, Vec3 axis, double *shared)
{
    IntruderCourse course = guess_course(guess->mean);
    double slopes[UNKNOWN_COUNT], variance = 0;
    guess_slopes(&course, ahead, axis, slopes);
    for (int i = 0; i < UNKNOWN_COUNT; i++) {
        shared[i] = 0;
        for (int j = 0; j < UNKNOWN_COUNT; j++)
            shared[i] += guess->covariance[i][j] * slopes[j];
        variance += slopes[i] * shared[i];
    }
    return variance;
}

// The root of the mean square error of a guess's position, some time ahead.
static double error_at(const Guess *guess, double ahead)
{
    double shared[UNKNOWN_COUNT], sum = 0;
    for (int i = 0; i < COUNT_OF(AXES); i++)
        sum += variance_along(guess, ahead, AXES[i], shared);
    return sqrt(greatest(sum, 0));
}

// The change in the unknowns that moves the position some time ahead by one sigma, along the
// longest axis of its error. The search starts from `axis`.
static void longest_error(const Guess *guess, double ahead, Vec3 axis, double *change)
{
    IntruderCourse course = guess_course(guess->mean);
    for (int round = 0; round < AXIS_ROUNDS; round++) {
        double sigma = sqrt(variance_along(guess, ahead, axis, change));
        for (int i = 0; i < UNKNOWN_COUNT; i++)
            change[i] /= sigma;
        axis = (Vec3){0};
        for (int i = 0; i < COUNT_OF(AXES); i++) {
            double slopes[UNKNOWN_COUNT];
            guess_slopes(&course, ahead, AXES[i], slopes);
            for (int j = 0; j < UNKNOWN_COUNT; j++)
                axis = vec3_add_scaled(axis, slopes[j] * change[j], AXES[i]);
        }
        axis = vec3_unit(axis);
    }
}

// Adds a guess's own course, and others strung along the longest axis of its error. The rest of
// the error is their doubt.
static void add_courses(CourseArray *courses, Guess guess, double meeting, Vec3 sight)
{
    double change[UNKNOWN_COUNT];
    longest_error(&guess, meeting, sight, change);
    for (int i = 0; i < UNKNOWN_COUNT; i++)
        for (int j = 0; j < UNKNOWN_COUNT; j++)
            guess.covariance[i][j] -= change[i] * change[j];
    double late = SIGMAS * error_at(&guess, meeting);
    double early = least(SIGMAS * error_at(&guess, 0), late);

    static const double OFFSETS[] = {0, -1, 1, -0.5, 0.5};
    for (int i = 0; i < COUNT_OF(OFFSETS); i++) {
        double unknowns[UNKNOWN_COUNT];
        for (int j = 0; j < UNKNOWN_COUNT; j++)
            unknowns[j] = guess.mean[j] + OFFSETS[i] * SIGMAS * change[j];
        IntruderCourse course = guess_course(unknowns);
        course.doubt = ALIKE + early;
        course.growth = WANDER + (late - early) / meeting;
        ARRAY_PUSH(courses, course);
    }
}

// When the best guess comes closest to the vehicle, if that flies on as it has of late.
static double meeting_of(const Guess *guess, const Evidence *evidence)
{
    const Blip *last = evidence_anchor(evidence);
    const Blip *before =
        &evidence->bearings.items[evidence->first_count > 2 ? evidence->first_count - 3 : 0].blip;
    Vec3 own = vec3_scale(vec3_sub(last->origin, before->origin),
                          before == last ? 0 : 1 / (last->time - before->time));
    IntruderCourse course = guess_course(guess->mean);
    Vec3 closing = vec3_sub(own, course.velocity);
    double time = vec3_dot(vec3_sub(course.position, last->origin), closing) /
                  greatest(vec3_dot(closing, closing), 1);
    return time;
}

// How far a course is from the nearest of an intruder's, at the meeting and on the way there.
static double gap_to(const Intruder *intruder, const IntruderCourse *course, double meeting)
{
    double nearest = INFINITY;
    for (int i = 0; i < intruder->count; i++) {
        double gap = 0;
        for (int half = 1; half <= 2; half++) {
            double ahead = meeting * half / 2;
            gap = greatest(
                gap, vec3_distance(intruder_course_after(course, ahead).position,
                                   intruder_course_after(&intruder->courses[i], ahead).position));
        }
        nearest = least(nearest, gap);
    }
    return nearest;
}

// The mean square error of the best guess's position, if each guess is as likely as its cost says.
static void spread_of(const Bank *bank, double *covariance)
{
    const Guess *best = &bank->guesses[0];
    double sums[6] = {0}, total = 0;
    for (const Guess *guess = best; guess < best + bank->count; guess++) {
        double weight = exp((best->cost - guess->cost) / 2), *sum = sums;
        total += weight;
        for (int i = 0; i < 3; i++)
            for (int j = i; j < 3; j++)
                *sum++ += weight * (guess->covariance[i][j] + (guess->mean[i] - best->mean[i]) *
                                                                  (guess->mean[j] - best->mean[j]));
    }
    for (int i = 0; i < COUNT_OF(sums); i++)
        covariance[i] = sums[i] / total;
}

Intruder forecast_make(const Bank *bank, const Evidence *evidence)
{
    double passing = meeting_of(&bank->guesses[0], evidence);
    double meeting = clamp(passing, MEETING.low, MEETING.high);
    CourseArray courses = {0};
    for (int i = 0; i < bank->count; i++)
        add_courses(&courses, bank->guesses[i], meeting, evidence_anchor(evidence)->direction);

    // A swerve may put it out of sight long before it has passed.
    Intruder intruder = {.time = evidence->time,
                         .linger = clamp(OUTLAST * passing - INTRUDER_LIFE, 0, INTRUDER_LINGER)};
    spread_of(bank, intruder.covariance);

    // Take the likeliest, and then always the one that is farthest from those taken.
    while (intruder.count < INTRUDER_COURSES) {
        const IntruderCourse *farthest = NULL;
        double widest = ALIKE;
        ARRAY_EACH (const IntruderCourse, course, &courses) {
            double gap = gap_to(&intruder, course, meeting);
            if (gap > widest) {
                widest = gap;
                farthest = course;
            }
        }
        if (!farthest)
            break;
        intruder.courses[intruder.count++] = *farthest;
    }
    ARRAY_FREE(&courses);
    return intruder;
}
