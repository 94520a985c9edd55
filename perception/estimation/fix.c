#include "perception/estimation/fix.h"

#include "perception/fusion/squares.h"

#define ITERATIONS 8
#define CONVERGED 0.2     // chi-square left to gain
#define FEWEST_LOOKS 3    // for a range, so that one is left over to check it
#define MOST_SWING 0.4    // rad of a ray over one fit; it slides round an outline as it swings
#define SLIDING 0.2       // of the half-width, by the square of the swing: the error from that
#define MISFIT_SIGMAS 4   // of the chi-square, beyond which noise is not the cause
#define ROUGHEST 0.2      // one sigma of a range, as a part of it, that still counts as a range
#define MODEL_ERROR 0.004 // the same, that is left however many rays there are
#define TOLD_ERROR 0.02   // the same, of a range from another camera
#define MOST_JITTER 0.5   // of what is known of a range, that may come from the noise of position

// What is expected before anything is seen. The sides differ in range by about the width, but with
// a long tail, for a wall seen nearly end on.
#define VAGUE_NEARNESS 0.02 // 1/m
#define TAIL 0.3            // of that difference's square, added to its variance

// A point has an azimuth and a nearness from the newest look. The second point's follow the
// first's, and a top or a base has its slope there instead.
enum {
    AZIMUTH,
    NEARNESS,
    SECOND,
    SLOPE = SECOND,
};

/// A fit in the making.
typedef struct Fit {
    const Look *newest;
    int count;   // of looks, back from the newest
    Side side;   // the left stands for both if the looks are whole
    int points;  // how many are fitted: 1, or 2 for both sides
    double told; // m, or 0
    Gaussian state;
    double jitter; // m^2: how much is known of the nearness only by the noise of position
} Fit;

bool fix_end_is_near(const Look *look, Side end)
{
    return side_sign(end) * look->slopes[end] > 0;
}

static double fit_nearness(const Fit *fit)
{
    const double *mean = fit->state.mean;
    return fit->points == 1 ? mean[NEARNESS] : (mean[NEARNESS] + mean[SECOND + NEARNESS]) / 2;
}

// The equation of a look's azimuth to one point, without its variance.
static Equation azimuth_equation(const Fit *fit, const Look *look, int point, Vec2 heading)
{
    int first = SECOND * point;
    Vec2 moved = vec3_xy(vec3_sub(fit->newest->origin, look->origin));
    Vec2 toward = vec2_add_scaled(heading, fit->state.mean[first + NEARNESS], moved);
    double stretch = greatest(vec2_length(toward), 0.1);
    Equation equation = {.residual =
                             vec2_cross(toward, look->headings[fit->side + point]) / stretch};
    equation.slopes[first + AZIMUTH] = vec2_dot(toward, heading) / square(stretch);
    equation.slopes[first + NEARNESS] = vec2_cross(toward, moved) / square(stretch);
    return equation;
}

// Half the sum of two equations, or with a `sign` of -1 half their difference.
static Equation combine(const Equation *a, const Equation *b, double sign, double variance)
{
    Equation equation = {.residual = (a->residual + sign * b->residual) / 2, .variance = variance};
    for (int i = 0; i < 2 * SECOND; i++)
        equation.slopes[i] = (a->slopes[i] + sign * b->slopes[i]) / 2;
    return equation;
}

// The equation of a look's slope to a top or a base. The way travelled towards it is taken along
// the mean of the two rays, which serves for a corner and for the foot of a perpendicular alike.
static Equation slope_equation(const Fit *fit, const Look *look, double variance)
{
    const double *mean = fit->state.mean;
    Vec3 moved = vec3_sub(fit->newest->origin, look->origin);
    Vec2 along = vec2_add(look->headings[fit->side], fit->newest->headings[fit->side]);
    double closed = 2 * vec2_dot(vec3_xy(moved), along) / greatest(vec2_dot(along, along), 1);
    double stretch = greatest(1 + mean[NEARNESS] * closed, 0.1);
    double slope = (mean[SLOPE] + mean[NEARNESS] * moved.z) / stretch;
    return (Equation){{[NEARNESS] = (moved.z - slope * closed) / stretch, [SLOPE] = 1 / stretch},
                      look->slopes[fit->side] - slope,
                      variance * square(1 + square(slope))};
}

// The sine of the angle through which the fitted rays have swung since a look.
static double swing(const Fit *fit, const Look *look)
{
    double most = 0;
    for (int side = fit->side; side < (int)fit->side + fit->points; side++)
        most = greatest(most, vec2_distance(look->headings[side], fit->newest->headings[side]));
    return most;
}

static void add_look(Fit *fit, const Look *look, const Vec2 headings[2], Squares *squares)
{
    double nearness = greatest(fit_nearness(fit), 1 / look->range);
    Vec2 moved = vec3_xy(vec3_sub(fit->newest->origin, look->origin));
    double stretch = greatest(vec2_length(vec2_add_scaled(headings[0], nearness, moved)), 0.1);
    LookErrors errors = look_errors(look, stretch / nearness, fit->count);
    double sliding = square(SLIDING * look->half * square(swing(fit, look)));
    fit->jitter += look->position_variance / look->count / square(stretch) / errors.side;

    // Both sides give a rough bearing and a fine width.
    Equation first = azimuth_equation(fit, look, 0, headings[0]);
    if (fit->points == 2) {
        Equation second = azimuth_equation(fit, look, 1, headings[1]);
        Equation middle = combine(&first, &second, 1, errors.middle + sliding);
        Equation half = combine(&first, &second, -1, errors.half + sliding);
        squares_add(squares, &middle);
        squares_add(squares, &half);
        return;
    }

    // The nearest point of a face moves along it with the camera, so only its slope tells.
    bool end = fit->side >= SIDE_TOP;
    first.variance = errors.side + sliding;
    if (!end || look == fit->newest || !fix_end_is_near(look, fit->side))
        squares_add(squares, &first);
    if (end) {
        Equation slope = slope_equation(fit, look, errors.side);
        squares_add(squares, &slope);
    }
}

static void add_priors(const Fit *fit, Squares *squares)
{
    const double *mean = fit->state.mean;
    double nearness = fit_nearness(fit), weight = 1.0 / fit->points;
    double expected = 1 / (fit->told > 0 ? fit->told : fit->newest->range);
    Equation range = {{[NEARNESS] = weight, [SECOND + NEARNESS] = 1 - weight},
                      expected - nearness,
                      square(fit->told > 0 ? TOLD_ERROR * expected : VAGUE_NEARNESS)};
    squares_add(squares, &range);
    if (fit->points == 1)
        return;
    double width = 2 * fabs(fit->newest->half) + sqrt(fit->newest->pixel_variance);
    double skew = mean[NEARNESS] - mean[SECOND + NEARNESS];
    Equation square_on = {{[NEARNESS] = 1, [SECOND + NEARNESS] = -1},
                          -skew,
                          square(width * greatest(nearness, expected)) + TAIL * square(skew)};
    squares_add(squares, &square_on);
}

// Gauss-Newton, from as far away as the camera sees. False if the looks do not fit.
static bool fit_solve(Fit *fit)
{
    const Look *newest = fit->newest;
    Gaussian *state = &fit->state;
    bool end = fit->side >= SIDE_TOP;
    *state =
        (Gaussian){.size = SECOND * fit->points + end, .mean[SLOPE] = newest->slopes[fit->side]};
    for (int point = 0; point < fit->points; point++) {
        state->mean[SECOND * point + AZIMUTH] = vec2_angle(newest->headings[fit->side + point]);
        state->mean[SECOND * point + NEARNESS] = 1 / newest->range;
    }

    for (int i = 0; i < ITERATIONS; i++) {
        Squares squares = {.size = state->size};
        const Vec2 headings[] = {vec2_from_angle(state->mean[AZIMUTH]),
                                 vec2_from_angle(state->mean[SECOND + AZIMUTH])};
        fit->jitter = 0;
        for (int back = 0; back < fit->count; back++)
            add_look(fit, newest - back, headings, &squares);
        add_priors(fit, &squares);

        Gaussian step;
        if (!squares_solve(&squares, &step))
            return false;
        double gain = squares_gain(&squares, &step), freedom = squares.count - state->size;
        for (int k = 0; k < state->size; k++)
            step.mean[k] += state->mean[k];
        *state = step;
        if (gain < CONVERGED)
            return squares.misfit - gain < freedom + MISFIT_SIGMAS * (sqrt(2 * freedom) + 1);
    }
    return false;
}

// How many looks, back from the newest, may have their rays on the same points.
static int usable_looks(const Fit *fit, int available)
{
    int count = 1;
    for (; count < available; count++) {
        const Look *look = fit->newest - count;
        bool turned = fit->side >= SIDE_TOP &&
                      fix_end_is_near(look, fit->side) != fix_end_is_near(fit->newest, fit->side);
        if (look->cut[fit->side] || turned ||
            (count >= FEWEST_LOOKS && swing(fit, look) > MOST_SWING))
            break;
    }
    return count;
}

static void set_range(Mark *mark, double nearness, double variance)
{
    double sigma = sqrt(variance + square(MODEL_ERROR * nearness));
    if (sigma > ROUGHEST * nearness)
        return;
    mark->near = 1 / (nearness + MARK_SIGMAS * sigma);
    mark->far = 1 / (nearness - MARK_SIGMAS * sigma);
    mark->best = 1 / nearness;
}

// Gives the marks the ranges that a fit has found.
static void set_ranges(const Fit *fit, Fix *fix)
{
    // Noise in the origins looks like a baseline that shows no parallax, and so pushes the points
    // away. That much is taken back.
    double weights[MOST_UNKNOWNS] = {[NEARNESS] = 1.0 / fit->points};
    weights[SECOND + NEARNESS] = 1 - weights[NEARNESS];
    double variance = kalman_variance(&fit->state, weights), kept = 1 - fit->jitter * variance;
    if (kept < 1 - MOST_JITTER)
        return;
    double nearness = fit_nearness(fit) / kept;

    for (int point = 0; point < fit->points; point++) {
        int index = SECOND * point + NEARNESS;
        set_range(&fix->marks[fit->side + point],
                  fit->state.mean[index] + nearness - fit_nearness(fit),
                  fit->state.covariance[index][index] / square(kept));
    }
    double cosine = cos(fit->newest->half);
    if (fit->points == 2)
        set_range(&fix->middle, nearness / cosine, variance / square(kept * cosine));
}

// Ranges one side or end, or both sides. Where the rays have moved to another corner, only those
// since then fit. Returns whether all did.
static bool find_ranges(const LookArray *looks, Fit fit, Fix *fix)
{
    int usable = usable_looks(&fit, looks->count);
    for (fit.count = usable; fit.count >= FEWEST_LOOKS; fit.count = 2 * fit.count / 3) {
        if (fit_solve(&fit)) {
            set_ranges(&fit, fix);
            break;
        }
    }
    return fit.count == usable;
}

Fix fix_find(const LookArray *looks, double limit, double told)
{
    const Look *look = &ARRAY_LAST(looks);
    LookSlack slack = look_slack(look);
    Fix fix = {0};

    // The obstacle is taken to face the camera, unless its nearest point shows how it lies.
    Vec2 facing = look->middle;
    for (Side end = SIDE_TOP; end <= SIDE_BOTTOM; end++)
        if (!look->cut[end] && fix_end_is_near(look, end))
            facing = look->headings[end];

    for (int side = 0; side < SIDE_COUNT; side++)
        fix.marks[side] = (Mark){.origin = look->origin,
                                 .heading = look->headings[side],
                                 .slope = look->slopes[side],
                                 .spread = MARK_SIGMAS * slack.angle,
                                 .shift = MARK_SIGMAS * slack.position,
                                 .far = INFINITY,
                                 .limit = limit,
                                 .time = look->until,
                                 .facing = look->cut[side] ? facing : (Vec2){0}};

    fix.middle = fix.marks[SIDE_LEFT];
    fix.middle.heading = look->middle;
    fix.middle.slope = (look->slopes[SIDE_LEFT] + look->slopes[SIDE_RIGHT]) / 2;

    for (Side side = SIDE_LEFT; side < SIDE_COUNT; side++) {
        bool paired = side < SIDE_TOP && look_is_whole(look);
        if (look->cut[side] || (paired && side == SIDE_RIGHT))
            continue;
        Fit fit = {.newest = look, .side = side, .points = 1 + paired, .told = paired ? told : 0};
        fix.kinked |= !find_ranges(looks, fit, &fix);
    }
    return fix;
}
