#include "agent/planning/two_step/ladder.h"

#include "agent/planning/two_step/spline.h"

#include <string.h>

// The paper's M1, M2 and M3, at one place.
#define SLIDES 1     // before each move
#define MOVES 400    // before each insertion
#define INSERTIONS 2 // before the spline is given up

#define BEYOND 1          // control points to each side of a faulty span that may also be changed
#define SAMPLES 8         // along a span, to grade its fault
#define SLIGHT_FAULT 1e-3 // of a span that only the exact test refuses
#define GRAZE 0.01        // the fault of a blocked chord, however shallow
#define DEPTH_PRICE 4     // the fault of a chord that is a turn radius deep
#define STEEP_PRICE 4     // the fault of a sample, for each unit of excess in the sine of its pitch
#define ROUNDING 1e-7     // rad by which a span may be too steep, so that it can start at the limit

// The largest sigmas of the repairs. Each takes a random share of its own, to mend fine faults too.
#define SLIDE_SIGMA 0.5 // of the logarithm of a pseudo point's distance
#define MOVE_SIGMA 0.7  // turn radii
#define TWIST_SIGMA 0.4 // rad

typedef struct Ladder {
    const Leg *leg;
    Spline spline;
    Spline trial; // the same, with one repair
} Ladder;

// How deep a chord lies in what blocks it.
static double collision_fault(const Leg *leg, Vec3 a, Vec3 b)
{
    const Space *space = &leg->surroundings.space;
    if (clearance_of_line(space, a, b))
        return 0;
    const Airspace *airspace = &space->world->airspace;
    Vec3 middle = vec3_lerp(a, b, 0.5);
    Breach breach = clearance_of_point(space, middle);
    double depth = 0;
    if (breach.barrier == BARRIER_OBSTACLE)
        depth = airspace->clearance + space->margin - obstacle_distance(breach.obstacle, middle);
    else if (breach.barrier == BARRIER_BOUNDARY)
        depth = space->margin + polygon_distance(&airspace->boundary, vec3_xy(middle));
    else if (breach.barrier == BARRIER_ALTITUDE)
        depth = greatest(space->altitudes.low - middle.z, middle.z - space->altitudes.high);
    return GRAZE + DEPTH_PRICE * depth / leg_scale(leg);
}

// By how much a point turns too hard and climbs too steeply, given the derivatives there. No time
// scale changes either.
static double dynamic_fault(Agility agility, Vec3 velocity, Vec3 acceleration)
{
    double speed = greatest(vec3_length(velocity), 1e-9);
    double curvature = vec3_length(vec3_cross(velocity, acceleration)) / (square(speed) * speed);
    double turning = curvature * agility.radius;
    double steep = fabs(velocity.z) / speed - sin(agility.climb) - ROUNDING;
    return (turning > 1 ? log(turning) : 0) + STEEP_PRICE * greatest(steep, 0);
}

// Grades a span from samples, so that a repair which helps can be told from one that does not.
static double sampled_fault(const Leg *leg, Bezier span)
{
    Bezier velocity = bezier_derivative(&span);
    Bezier acceleration = bezier_derivative(&velocity);
    double fault = 0;
    Vec3 last = span.control[0];
    for (int i = 0; i <= SAMPLES; i++) {
        double parameter = (double)i / SAMPLES;
        Vec3 point = bezier_at(&span, parameter);
        fault += dynamic_fault(leg->envelope.agility, bezier_at(&velocity, parameter),
                               bezier_at(&acceleration, parameter));
        fault += i > 0 ? collision_fault(leg, last, point) : 0;
        last = point;
    }
    return fault;
}

// Whether a span is flyable and clear at every point.
static bool is_sound(const Leg *leg, Bezier span)
{
    Agility agility = leg->envelope.agility;
    Segment segment;
    return segment_polynomial(span.control, SPLINE_DEGREE, &segment) &&
           segment_curvature(&segment) * agility.radius <= 1 &&
           segment_steepness(&segment) <= agility.climb + ROUNDING &&
           leg_is_clear(leg, &(Path){&segment, 1, 1});
}

// Grades the spans from `first` to `last`, and says whether their faults sum to at most `allowed`.
// It stops as soon as they do not, and leaves the costly exact test for last.
static bool grade(const Leg *leg, Spline *spline, int first, int last, double allowed)
{
    for (int i = first; i <= last && allowed >= 0; i++) {
        spline->items[i].fault = sampled_fault(leg, spline_span(spline, i));
        allowed -= spline->items[i].fault;
    }
    for (int i = first; i <= last && allowed >= 0; i++)
        if (spline->items[i].fault == 0 && !is_sound(leg, spline_span(spline, i))) {
            spline->items[i].fault = SLIGHT_FAULT;
            allowed -= SLIGHT_FAULT;
        }
    return allowed >= 0;
}

// Takes the trial, in which a run of control points has changed, unless it is worse or `forced`.
static void judge_trial(Ladder *ladder, int first, int last, bool forced)
{
    first = first > SPLINE_DEGREE ? first - SPLINE_DEGREE : 0;
    last = (int)least(last, spline_span_count(&ladder->trial) - 1);
    double allowed = forced ? INFINITY : 0;
    for (int i = first; i <= last; i++)
        allowed += ladder->trial.items[i].fault;
    if (grade(ladder->leg, &ladder->trial, first, last, allowed))
        ARRAY_ASSIGN(&ladder->spline, &ladder->trial);
}

static double jitter(Random *random, double sigma)
{
    return random_normal(random, sigma * square(random_uniform(random, 0.05, 1)));
}

// The way point of a pseudo point. Any other control point stands for itself.
static int owner_of(const Spline *spline, int index)
{
    ControlRole role = spline->items[index].role;
    return index + (role == CONTROL_BACK) - (role == CONTROL_FURTHER);
}

// A control point of a span, or one just beyond, which may have to make room.
static int control_near(const Ladder *ladder, int span)
{
    int index = span - BEYOND + random_below(ladder->leg->random, SPLINE_DEGREE + 1 + 2 * BEYOND);
    return (int)clamp(index, 0, ladder->spline.count - 1);
}

// Slides a pseudo point of a span along its tangent.
static void slide(Ladder *ladder, int span)
{
    Random *random = ladder->leg->random;
    int index = control_near(ladder, span);
    int owner = owner_of(&ladder->spline, index);
    if (owner == index)
        return;
    Control *controls = ladder->trial.items;
    controls[index].point =
        vec3_lerp(controls[owner].point, controls[index].point, exp(jitter(random, SLIDE_SIGMA)));
    judge_trial(ladder, index, index, false);
}

// A point a small random distance from another. Half of the time it keeps its altitude.
static Vec3 displaced(const Leg *leg, Vec3 point)
{
    Interval altitudes = leg->surroundings.space.altitudes;
    point.x += jitter(leg->random, MOVE_SIGMA * leg_scale(leg));
    point.y += jitter(leg->random, MOVE_SIGMA * leg_scale(leg));
    if (random_chance(leg->random, 0.5))
        point.z = clamp(point.z + jitter(leg->random, MOVE_SIGMA * leg_scale(leg) / 2),
                        altitudes.low, altitudes.high);
    return point;
}

// Moves a way point of a span with its pseudo points, and turns them about it; or moves a free
// point. The spline's ends stay.
static void move(Ladder *ladder, int span)
{
    const Leg *leg = ladder->leg;
    int index = owner_of(&ladder->spline, control_near(ladder, span));
    if (index == 0 || index == ladder->spline.count - 1)
        return;
    Control *control = &ladder->trial.items[index];
    Vec3 old = control->point;
    control->point = displaced(leg, old);
    int reach = control->role == CONTROL_WAY;
    if (reach) {
        Pose pose = segment_line(old, control[1].point, 0).start;
        pose.yaw += jitter(leg->random, TWIST_SIGMA);
        if (control->point.z != old.z)
            pose.pitch += jitter(leg->random, TWIST_SIGMA / 2);
        for (int side = -1; side <= 1; side += 2)
            control[side].point =
                vec3_add_scaled(control->point, side * vec3_distance(old, control[side].point),
                                vec3_from_angles(pose.yaw, pose.pitch));
    }
    judge_trial(ladder, index - reach, index + reach, false);
}

// Adds a control point, and so a knot, in a span: never between a way point and a pseudo point.
static void insert(Ladder *ladder, int span)
{
    Spline *trial = &ladder->trial;
    int index = span + 2;
    if (trial->items[index].role == CONTROL_WAY)
        index--;
    else if (trial->items[index].role == CONTROL_FURTHER)
        index++;

    ARRAY_PUSH(trial, (Control){0});
    Control *control = &trial->items[index];
    memmove(control + 1, control, (size_t)(trial->count - 1 - index) * sizeof *control);
    *control = (Control){.point = vec3_lerp(control[-1].point, control[1].point, 0.5),
                         .role = CONTROL_FREE};

    // The knots that are repeated at the ends make a change there reach one span further.
    judge_trial(ladder, index - 1, index + 1, true);
}

// The first span with a fault, or -1.
static int first_fault(const Spline *spline)
{
    for (int i = 0; i < spline_span_count(spline); i++)
        if (spline->items[i].fault > 0)
            return i;
    return -1;
}

// Climbs the ladder at each fault in turn. It starts from the foot whenever fewer spans are left
// to check than ever before.
static bool repair(Ladder *ladder)
{
    const int per_move = SLIDES + 1;
    const int per_insertion = MOVES * per_move + 1;
    int fewest = ladder->spline.count;
    int tries = 0;
    for (int span = first_fault(&ladder->spline); span >= 0; span = first_fault(&ladder->spline)) {
        int left = spline_span_count(&ladder->spline) - span;
        tries = left < fewest ? 1 : tries + 1;
        fewest = left < fewest ? left : fewest;
        if (tries == (INSERTIONS + 1) * per_insertion)
            return false;

        ARRAY_ASSIGN(&ladder->trial, &ladder->spline);
        if (tries % per_insertion == 0)
            insert(ladder, span);
        else if (tries % per_insertion % per_move == 0)
            move(ladder, span);
        else
            slide(ladder, span);
    }
    return true;
}

bool ladder_path(const Leg *leg, const PoseArray *poses, Path *path)
{
    Ladder ladder = {.leg = leg};
    spline_through(poses, leg_scale(leg), leg->random, &ladder.spline);
    grade(leg, &ladder.spline, 0, spline_span_count(&ladder.spline) - 1, INFINITY);
    bool done = repair(&ladder);

    path->count = 0;
    for (int i = 0; done && i < spline_span_count(&ladder.spline); i++) {
        Bezier span = spline_span(&ladder.spline, i);
        Segment segment;
        done = segment_polynomial(span.control, SPLINE_DEGREE, &segment);
        path_append(path, segment);
    }
    ARRAY_FREE(&ladder.spline);
    ARRAY_FREE(&ladder.trial);
    return done;
}
