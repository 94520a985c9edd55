#include "core/curve/dubins.h"

#include "core/base/angle.h"

// Each word is built from the turning circles at its two ends. The length of a Dubins path jumps by
// a whole circle where an arc shrinks to nothing, and that is just where a pose on an earlier path
// lies. So a construction that comes within a tolerance of such a case takes that case.

enum {
    LEFT = 1,
    RIGHT = -1
};

// A turn this close to a whole circle is a rounding error away from no turn.
#define ANGLE_TOLERANCE 1e-9 // rad

// One end of a path.
typedef struct Terminal {
    Vec2 position; // m, relative to the start
    Vec2 course;   // unit
    double yaw;    // rad
} Terminal;

typedef struct Problem {
    Terminal from, to;
    double radius;    // m
    double tolerance; // m by which the end may be missed
} Problem;

static Problem problem_make(Pose from, Vec2 to, double to_yaw, double radius)
{
    Vec2 origin = vec3_xy(from.position);
    double magnitude = fabs(origin.x) + fabs(origin.y) + fabs(to.x) + fabs(to.y);
    return (Problem){
        .from = {{0, 0}, vec2_from_angle(from.yaw), from.yaw},
        .to = {vec2_sub(to, origin), vec2_from_angle(to_yaw), to_yaw},
        .radius = radius,
        .tolerance = 1e-8 * radius + 1e-13 * magnitude,
    };
}

static Vec2 center_of(const Problem *problem, Terminal end, int side)
{
    return vec2_add_scaled(end.position, side * problem->radius, vec2_left(end.course));
}

// The length of the turn to one side that takes one yaw to another.
static double arc(const Problem *problem, int side, double from, double to)
{
    double angle = angle_positive(side * (to - from));
    return angle > TAU - ANGLE_TOLERANCE ? 0 : angle * problem->radius;
}

// The yaw on a circle, turning to one side, at the point in direction `outward` from its centre.
static double yaw_on_circle(Vec2 outward, int side)
{
    return vec2_angle(outward) + side * PI / 2;
}

static bool lies_ahead(const Problem *problem, Vec2 course, Vec2 offset)
{
    return fabs(vec2_cross(course, offset)) <= problem->tolerance &&
           vec2_dot(course, offset) >= -problem->tolerance;
}

static Dubins assemble(const Problem *problem, const int sides[3], double first, double second,
                       double third)
{
    double turn = 1 / problem->radius;
    return (Dubins){
        .turns = {sides[0] * turn, sides[1] * turn, sides[2] * turn},
        .lengths = {first, second, third},
        .length = first + second + third,
    };
}

// Turn, straight, turn. `between` runs from the first circle's centre to the last's.
static bool solve_straight(const Problem *problem, const int sides[3], Vec2 between, Dubins *path)
{
    double straight = vec2_length(between);
    double yaw = vec2_angle(between);
    if (sides[0] != sides[2]) {
        // The tangent crosses between the circles, which must not overlap.
        double diameter = 2 * problem->radius;
        double gap = straight - diameter;
        if (gap < -problem->tolerance)
            return false;
        straight = gap <= problem->tolerance ? 0 : sqrt(gap * (straight + diameter));
        yaw += sides[0] * atan2(diameter, straight);
    } else if (lies_ahead(problem, problem->from.course, between)) {
        yaw = problem->from.yaw;
    } else if (lies_ahead(problem, problem->to.course, between)) {
        yaw = problem->to.yaw;
    }
    *path = assemble(problem, sides, arc(problem, sides[0], problem->from.yaw, yaw), straight,
                     arc(problem, sides[2], yaw, problem->to.yaw));
    return true;
}

// Three turns. Of the two middle circles that touch both others, only the one flown for more than
// half a turn can be shortest.
static bool solve_turns(const Problem *problem, const int sides[3], Vec2 between, Dubins *path)
{
    double cosine = vec2_length(between) / (4 * problem->radius);
    if (cosine > 1)
        return false;

    double swing = sides[0] * (acos(cosine) + PI / 2);
    double enter = vec2_angle(between) + swing;
    double leave = vec2_angle(between) - swing;
    *path =
        assemble(problem, sides, arc(problem, sides[0], problem->from.yaw, enter),
                 2 * fabs(swing) * problem->radius, arc(problem, sides[2], leave, problem->to.yaw));
    return true;
}

static bool solve(const Problem *problem, DubinsWord word, Dubins *path)
{
    static const int SIDES[DUBINS_WORD_COUNT][3] = {
        [DUBINS_LSL] = {LEFT, 0, LEFT},     [DUBINS_RSR] = {RIGHT, 0, RIGHT},
        [DUBINS_LSR] = {LEFT, 0, RIGHT},    [DUBINS_RSL] = {RIGHT, 0, LEFT},
        [DUBINS_LRL] = {LEFT, RIGHT, LEFT}, [DUBINS_RLR] = {RIGHT, LEFT, RIGHT},
    };
    const int *sides = SIDES[word];
    Vec2 between = vec2_sub(center_of(problem, problem->to, sides[2]),
                            center_of(problem, problem->from, sides[0]));
    return sides[1] == 0 ? solve_straight(problem, sides, between, path)
                         : solve_turns(problem, sides, between, path);
}

bool dubins_word(Pose from, Pose to, double radius, DubinsWord word, Dubins *path)
{
    Problem problem = problem_make(from, vec3_xy(to.position), to.yaw, radius);
    return solve(&problem, word, path);
}

Dubins dubins_shortest(Pose from, Pose to, double radius)
{
    Problem problem = problem_make(from, vec3_xy(to.position), to.yaw, radius);
    Dubins best = {.length = INFINITY};
    for (DubinsWord word = 0; word < DUBINS_WORD_COUNT; word++) {
        Dubins path;
        if (solve(&problem, word, &path) && path.length < best.length)
            best = path;
    }
    return best;
}

// The point is inside the turning circle on `side`: swing away first, then turn back on to it.
static Dubins swing_to_point(const Problem *problem, int side)
{
    double radius = problem->radius;
    Vec2 first = center_of(problem, problem->from, -side);
    Vec2 offset = vec2_sub(problem->to.position, first);
    double distance = vec2_length(offset);

    // The second centre is two radii from the first, and one from the point.
    double cosine = (square(distance) + 3 * square(radius)) / (4 * radius * distance);
    Vec2 outward = vec2_from_angle(vec2_angle(offset) - side * acos(clamp(cosine, -1, 1)));
    double reversal = yaw_on_circle(outward, -side);
    double arrival = yaw_on_circle(vec2_add_scaled(offset, -2 * radius, outward), side);
    return assemble(problem, (const int[]){-side, side, 0},
                    arc(problem, -side, problem->from.yaw, reversal),
                    arc(problem, side, reversal, arrival), 0);
}

Dubins dubins_to_point(Pose from, Vec2 to, double radius)
{
    Problem problem = problem_make(from, to, from.yaw, radius);
    Vec2 point = problem.to.position;
    if (lies_ahead(&problem, problem.from.course, point))
        return assemble(&problem, (const int[]){LEFT, 0, 0}, 0, vec2_length(point), 0);

    // Turn towards the point's side until it is straight ahead.
    int side = vec2_cross(problem.from.course, point) >= 0 ? LEFT : RIGHT;
    Vec2 offset = vec2_sub(point, center_of(&problem, problem.from, side));
    double gap = vec2_length(offset) - radius;
    if (gap < -problem.tolerance)
        return swing_to_point(&problem, side);
    double straight = gap <= 0 ? 0 : sqrt(gap * (gap + 2 * radius));
    double yaw = vec2_angle(offset) + side * atan2(radius, straight);

    // Less than a quarter turn short of a whole circle can only be rounding, for a point ahead.
    double turn = arc(&problem, side, from.yaw, yaw);
    if (turn > 1.5 * PI * radius && vec2_dot(problem.from.course, point) > 0)
        turn = 0;
    return assemble(&problem, (const int[]){side, 0, 0}, turn, straight, 0);
}

double dubins_final_yaw(const Dubins *path, double yaw)
{
    for (int i = 0; i < 3; i++)
        yaw += path->turns[i] * path->lengths[i];
    return angle_signed(yaw);
}
