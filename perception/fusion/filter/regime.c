#include "perception/fusion/filter/regime.h"

#define PUSH_TIME 4.0    // s over which an acceleration dies away
#define HEAVE_TIME 20.0  // s over which the height above a surface changes
#define SLOW 1.0         // m/s; the direction of a slower velocity says little about a turn
#define FASTEST_TURN 1.0 // rad/s

const Regime regimes[REGIMES] = {
    {GAIT_STOP, .noise = 1e-4, .duration = 60, .share = 0.1},
    {GAIT_GO, .noise = 0.025, .duration = 8, .share = 0.15, .lean = -0.9},
    {GAIT_GO, .noise = 0.3, .duration = 40, .share = 0.35},
    {GAIT_GO, .noise = 3.6, .duration = 60, .share = 0.22, .lean = 1},
    {GAIT_TURN, .noise = 12, .duration = 10, .share = 0.18, .lean = 0.5},
};

// One step of position, velocity and acceleration along one axis.
typedef struct AxisStep {
    double slopes[3][3]; // of the new by the old; only the position depends on the position
    double noise[3][3];
} AxisStep;

static AxisStep go_step(double noise, double t)
{
    double a = noise * t, b = a * t / 2, c = a * t * t / 3;
    return (AxisStep){.slopes = {{1, t, 0}, {0, 1, 0}}, .noise = {{c, b, 0}, {b, a, 0}}};
}

// In a turn at a constant speed the jerk is minus the velocity times the square of the turn rate.
static AxisStep turn_step(double noise, double t, const Belief *belief)
{
    Vec3 velocity = belief_vector(belief, STATE_VELOCITY);
    Vec3 swing = vec3_cross(velocity, belief_vector(belief, STATE_ACCELERATION));
    double rate_squared =
        vec3_dot(swing, swing) / square(vec3_dot(velocity, velocity) + SLOW * SLOW);
    rate_squared = least(rate_squared, square(FASTEST_TURN));

    // The angle is small, so two terms of each series do.
    double angle_squared = rate_squared * t * t, cosine = 1 - angle_squared / 2;
    double once = t * (1 - angle_squared / 6), twice = t * t / 2 * (1 - angle_squared / 12);
    double kept = 1 / (1 + t / PUSH_TIME);
    double q1 = noise * t, q2 = q1 * t, q3 = q2 * t, q4 = q3 * t, q5 = q4 * t;
    return (AxisStep){
        .slopes = {{1, once, twice}, {0, cosine, once}, {0, -rate_squared * once, kept * cosine}},
        .noise = {{q5 / 20, q4 / 8, q3 / 6}, {q4 / 8, q3 / 3, q2 / 2}, {q3 / 6, q2 / 2, q1}},
    };
}

static inline void apply(const AxisStep *step, double *position, double *velocity, double *push)
{
    double v = *velocity, a = *push;
    *position = step->slopes[0][0] * *position + step->slopes[0][1] * v + step->slopes[0][2] * a;
    *velocity = step->slopes[1][1] * v + step->slopes[1][2] * a;
    *push = step->slopes[2][1] * v + step->slopes[2][2] * a;
}

static void step_axis(AxisStep step, int axis, Belief *belief)
{
    int p = STATE_POSITION + axis, v = STATE_VELOCITY + axis, a = STATE_ACCELERATION + axis;
    double(*covariance)[MOST_STATES] = belief->covariance;
    apply(&step, &belief->mean[p], &belief->mean[v], &belief->mean[a]);
    for (int j = 0; j < belief->size; j++)
        apply(&step, &covariance[p][j], &covariance[v][j], &covariance[a][j]);
    for (int i = 0; i < belief->size; i++)
        apply(&step, &covariance[i][p], &covariance[i][v], &covariance[i][a]);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            covariance[3 * i + axis][3 * j + axis] += step.noise[i][j];
}

static double height_under(const Surface *surface, const Belief *belief)
{
    return surface_height(surface, vec3_xy(belief_vector(belief, STATE_POSITION)));
}

void regime_predict(const Regime *regime, const Surface *surface, double agility, double step,
                    Belief *belief)
{
    AxisStep free = {.slopes = {{1}}, .noise = {{regime->noise * step}}};
    if (regime->gait == GAIT_GO)
        free = go_step(regime->noise * agility, step);
    else if (regime->gait == GAIT_TURN)
        free = turn_step(regime->noise * greatest(agility, 1), step, belief);
    if (!surface->present) {
        for (int axis = 0; axis < 3; axis++)
            step_axis(free, axis, belief);
        return;
    }

    // The height above a surface is a Gauss-Markov process.
    double kept = 1 / (1 + step / HEAVE_TIME);
    AxisStep heave = {.slopes = {{kept}},
                      .noise = {{(1 - kept * kept) * surface_variance(surface)}}};
    belief->mean[STATE_POSITION + 2] -= height_under(surface, belief);
    for (int axis = 0; axis < 3; axis++)
        step_axis(axis < 2 ? free : heave, axis, belief);
    belief->mean[STATE_POSITION + 2] += height_under(surface, belief);
}
