#include "agent/planning/watch/circuit.h"

#include "agent/planning/timing/pace.h"
#include "core/base/angle.h"

#define ARCS ((MOMENTS - 1) / 2)
#define STEADY_WIDTH 24  // of the beam
#define PASSING_WIDTH 96 // when a view has to be given up for a later one
#define MOMENT_TURN 0.4  // rad that the tightest turn takes in a moment
#define PULL_SHARE 0.35  // of the greatest curvature; the turns below leave that much
#define LEVEL 0.002      // rad, a pitch that is not worth flying
#define ROLLING 0.6      // the cost of changing from straight to the tightest turn
#define OUTPACE 2.2      // airspeed over the subject's, at which the loops stay round
#define SAME_YAW 0.2     // rad within which two ends, in one place, are not both kept
#define SAME_PLACE 0.3   // of an arc's length

// Of the greatest curvature. Most circles are wide, so the gentle turns lie closer together.
static const double TURNS[] = {0, 0.12, -0.12, 0.25, -0.25, 0.4, -0.4, 0.6, -0.6, 0.92, -0.92};

// The end of a sequence of arcs.
typedef struct Twig {
    int parent; // index among those kept, or -1
    int order;  // in which it was grown, to break ties
    Pose pose;
    double length, turn, pull; // of the last arc, as in a segment
    double cost;
} Twig;

typedef ARRAY(Twig) TwigArray;

typedef struct Beam {
    const Appraisal *appraisal;
    double radius;   // m, of the tightest turn
    double altitude; // m, to make for
    double airspeed; // m/s, to change to
    TwigArray kept;  // of every depth, in order
    TwigArray grown; // of the depth in hand
} Beam;

double circuit_interval(const Leg *leg, Station station)
{
    return greatest(MOMENT_TURN * leg_scale(leg) / leg->envelope.cruise, 1) *
           (station.steady ? 1 : 2);
}

// Slow, which banks least, unless the subject is fast or far.
static double choose_airspeed(const Appraisal *appraisal)
{
    const Leg *leg = appraisal->leg;
    const Envelope *envelope = &leg->envelope;
    Vec3 moved = vec3_sub(appraisal->points[1], appraisal->points[0]);
    double pace = vec3_distance(vec3_scale(moved, 1 / appraisal->interval), envelope->wind);
    double distance = vec3_distance(leg->from.pose.position, appraisal->points[0]);
    if (distance > appraisal->optics.items[0].range)
        return envelope->fastest;
    return clamp(OUTPACE * pace, (envelope->slowest + envelope->cruise) / 2, envelope->fastest);
}

// The airspeed half-way along the arc of a depth.
static double airspeed_at(const Beam *beam, int depth)
{
    const Leg *leg = beam->appraisal->leg;
    double first = leg_airspeed(leg->from, &leg->envelope);
    double most = leg->envelope.acceleration * (2 * depth + 1) * beam->appraisal->interval;
    return first + clamp(beam->airspeed - first, -most, most);
}

// The pull that closes on the altitude without passing it, and ends the last arc level.
static double choose_pull(const Beam *beam, Pose from, double length, int depth)
{
    double climb = beam->appraisal->leg->envelope.agility.climb;
    double rise = beam->altitude - from.position.z - length * from.pitch / 2;
    double pitch = clamp(rise / (2 * length), -climb, climb);
    if (fabs(pitch) < LEVEL || depth == ARCS - 1)
        pitch = 0;
    return clamp((pitch - from.pitch) / length, -PULL_SHARE / beam->radius,
                 PULL_SHARE / beam->radius);
}

static Segment arc_of(const Beam *beam, const Twig *twig)
{
    return (Segment){.start = beam->kept.items[twig->parent].pose,
                     .length = twig->length,
                     .turn = twig->turn,
                     .pull = twig->pull};
}

static void grow(Beam *beam, int parent, int depth, double turn)
{
    const Appraisal *appraisal = beam->appraisal;
    const Twig *from = &beam->kept.items[parent];
    Vec3 wind = appraisal->leg->envelope.wind;
    double airspeed = airspeed_at(beam, depth);
    Vec3 course = vec3_from_angles(from->pose.yaw + turn * airspeed * appraisal->interval, 0);
    double speed = wind_ground_speed(wind, course, airspeed);

    Twig twig = {parent, beam->grown.count, from->pose, 2 * speed * appraisal->interval,
                 turn,   .cost = from->cost};
    twig.pull = choose_pull(beam, from->pose, twig.length, depth);
    twig.cost += ROLLING * square((turn - from->turn) * beam->radius);
    Segment arc = arc_of(beam, &twig);
    for (int half = 1; half <= 2; half++) {
        CurvePoint point = segment_point(&arc, half * twig.length / 2);
        Stance stance = stance_of(vec3_scale(point.tangent, speed),
                                  vec3_scale(point.bend, square(speed)), wind);
        twig.cost += appraisal_cost(appraisal, 2 * depth + half, twig.pose.position,
                                    point.pose.position, stance);
        twig.pose = point.pose;
    }
    ARRAY_PUSH(&beam->grown, twig);
}

static int compare_costs(const void *left, const void *right)
{
    const Twig *a = left, *b = right;
    if (a->cost != b->cost)
        return a->cost < b->cost ? -1 : 1;
    return a->order - b->order;
}

static bool is_kept_already(const Beam *beam, int first, const Twig *twig)
{
    for (int i = first; i < beam->kept.count; i++) {
        Pose other = beam->kept.items[i].pose;
        Vec3 gap = vec3_sub(other.position, twig->pose.position);
        if (vec3_dot(gap, gap) < square(SAME_PLACE * twig->length) &&
            fabs(angle_signed(other.yaw - twig->pose.yaw)) < SAME_YAW)
            return true;
    }
    return false;
}

// Keeps the cheapest twigs that are clear and unlike each other.
static void prune(Beam *beam, int depth)
{
    const Appraisal *appraisal = beam->appraisal;
    int first = beam->kept.count;
    int width = appraisal->station.steady ? STEADY_WIDTH : PASSING_WIDTH;
    qsort(beam->grown.items, (size_t)beam->grown.count, sizeof(Twig), compare_costs);
    for (int i = 0; i < beam->grown.count && beam->kept.count - first < width; i++) {
        Twig twig = beam->grown.items[i];
        Segment arc = arc_of(beam, &twig);
        if (is_kept_already(beam, first, &twig) ||
            !leg_is_clear(appraisal->leg, &(Path){&arc, 1, 1}))
            continue;
        twig.cost += 2 * appraisal_shadow(appraisal, 2 * depth + 2, twig.pose.position);
        ARRAY_PUSH(&beam->kept, twig);
    }
}

static void append_arcs(const Beam *beam, const Twig *twig, Path *path)
{
    if (twig->parent < 0)
        return;
    append_arcs(beam, &beam->kept.items[twig->parent], path);
    path_append(path, arc_of(beam, twig));
}

bool circuit_plan(const Appraisal *appraisal, double turn, double altitude, Trajectory *trajectory)
{
    const Leg *leg = appraisal->leg;
    Beam beam = {appraisal, leg_scale(leg), altitude, .airspeed = choose_airspeed(appraisal)};
    ARRAY_PUSH(&beam.kept, (Twig){.parent = -1, .pose = leg->from.pose, .turn = turn});

    // `first` is where the deepest twigs start. A beam that is walled in stops short.
    int first = 0;
    for (int depth = 0; depth < ARCS; depth++) {
        int end = beam.kept.count;
        beam.grown.count = 0;
        for (int parent = first; parent < end; parent++)
            for (int i = 0; i < COUNT_OF(TURNS); i++)
                grow(&beam, parent, depth, TURNS[i] / beam.radius);
        prune(&beam, depth);
        if (beam.kept.count == end)
            break;
        first = end;
    }

    const Twig *best = &beam.kept.items[first];
    for (int i = first; i < beam.kept.count; i++)
        best = beam.kept.items[i].cost < best->cost ? &beam.kept.items[i] : best;
    trajectory->path.count = 0;
    append_arcs(&beam, best, &trajectory->path);
    if (first > 0)
        pace_path(trajectory, &leg->envelope, pace_of_leg(leg, beam.airspeed));
    ARRAY_FREE(&beam.kept);
    ARRAY_FREE(&beam.grown);
    return first > 0;
}
