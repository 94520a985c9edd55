#include "perception/estimation/fix.h"

#include "perception/fusion/squares.h"

#define ITERATIONS 12
#define CONVERGED 0.05   // chi-square left to gain: a quarter of a sigma
#define LONGEST_STEP 0.5 // of the distance to the nearest camera, or of a logarithm of width
#define BEYOND_RANGE 1.6 // times a camera's range: as far as an early, rough fix may stray
#define MISFIT_SIGMAS 5  // of the chi-square, beyond which noise is not the cause
#define SURE_SIGMA 0.035 // of the distance: at 500 m, four sigmas still part masts 70 m apart
#define ROUND_SIGMA 0.1  // of the half-width, by which even a round obstacle may vary
#define LEAST_WIDTH 0.05 // m

// The vague prior.
#define VAGUE_POSITION 3000.0 // m
#define VAGUE_SIZE 5.0        // a factor of 150
#define VAGUE_SHAPE 1.0       // admits a wall seen nearly end on
#define EDGE_SHAPE 0.01       // an edge is a line: it has no size or shape to find

// A flat face subtends atan(w/d) and a round one asin(w/d), which differ by half the cube. Most of
// that is absorbed by the range, and this part of the cube is left as noise.
#define FLATNESS 0.1

static void width_slopes(Vec2 direction, double *slopes)
{
    slopes[FIX_SIZE] = 1;
    slopes[FIX_OVAL] = square(direction.x) - square(direction.y);
    slopes[FIX_SKEW] = 2 * direction.x * direction.y;
}

static double half_width(const double *mean, const double *slopes)
{
    return exp(mean[FIX_SIZE] + mean[FIX_OVAL] * slopes[FIX_OVAL] +
               mean[FIX_SKEW] * slopes[FIX_SKEW]);
}

Vec2 fix_center(const Fix *fix)
{
    return (Vec2){fix->state.mean[FIX_X], fix->state.mean[FIX_Y]};
}

double fix_sigma(const Fix *fix)
{
    double xx = fix->state.covariance[FIX_X][FIX_X], yy = fix->state.covariance[FIX_Y][FIX_Y];
    Vec2 uneven = {(xx - yy) / 2, fix->state.covariance[FIX_X][FIX_Y]};
    return sqrt((xx + yy) / 2 + vec2_length(uneven));
}

bool fix_is_sure(const Fix *fix, Vec2 viewpoint)
{
    return fix_sigma(fix) < SURE_SIGMA * vec2_distance(viewpoint, fix_center(fix));
}

double fix_half_width(const Fix *fix, Vec2 direction, double *sigma)
{
    double slopes[MOST_UNKNOWNS] = {0};
    width_slopes(direction, slopes);
    double width = half_width(fix->state.mean, slopes);
    if (sigma)
        *sigma = width * sqrt(greatest(kalman_variance(&fix->state, slopes), 0));
    return width;
}

static double sine_of_half(const Look *look)
{
    return vec2_cross(look->middle, look->sides[SIDE_LEFT]);
}

// A look's equations, in sines of angles: its bearing and its width, or for an edge the bearing
// alone. Returns how many there are: none for a look at an edge, once the whole has been seen.
static int look_equations(const Look *look, const Fix *fix, int together, Equation equations[2])
{
    const double *mean = fix->state.mean;
    Vec2 offset = vec2_sub(fix_center(fix), vec3_xy(look->origin));
    double distance = greatest(vec2_length(offset), 1), nearness = 1 / distance;
    Vec2 toward = vec2_scale(offset, nearness), swing = vec2_scale(vec2_left(toward), nearness);
    LookErrors errors = look_errors(look, distance, together);

    if (!look_is_whole(look)) {
        equations[0] =
            (Equation){{swing.x, swing.y}, vec2_cross(toward, look_aim(look)), errors.side};
        return fix->partial;
    }

    // The width shrinks with distance, and changes as the bearing swings.
    Equation width = {0};
    width_slopes(toward, width.slopes);
    double sine = half_width(mean, width.slopes) * nearness;
    double twist =
        2 * (mean[FIX_SKEW] * width.slopes[FIX_OVAL] - mean[FIX_OVAL] * width.slopes[FIX_SKEW]);
    width.slopes[FIX_X] = twist * swing.x - toward.x * nearness;
    width.slopes[FIX_Y] = twist * swing.y - toward.y * nearness;
    for (int i = 0; i < FIX_UNKNOWNS; i++)
        width.slopes[i] *= sine;
    double measured = sine_of_half(look), flatness = square(FLATNESS * measured * square(measured));
    width.residual = measured - sine;
    width.variance = errors.half + flatness;

    equations[0] =
        (Equation){{swing.x, swing.y}, vec2_cross(toward, look->middle), errors.middle + flatness};
    equations[1] = width;
    return 2;
}

// Shah's closed form, with the radius as a third unknown. It weighs distances from the rays, not
// angles, which draws it towards the cameras: it is only a place to start.
static bool start(const LookArray *looks, Fix *fix)
{
    Vec2 anchor = vec3_xy(looks->items[0].origin);
    Squares squares = {.size = fix->partial ? 2 : 3};
    ARRAY_EACH (const Look, look, looks) {
        LookErrors errors = look_errors(look, look->range, looks->count);
        Vec2 origin = vec2_sub(vec3_xy(look->origin), anchor), across = vec2_left(look_aim(look));
        Vec2 along = vec2_scale(look->middle, sine_of_half(look));
        Equation bearing = {{across.x, across.y}, vec2_dot(across, origin), errors.middle};
        Equation width = {{along.x, along.y, -1}, vec2_dot(along, origin), errors.half};
        if (look_is_whole(look) || fix->partial)
            squares_add(&squares, &bearing);
        if (look_is_whole(look))
            squares_add(&squares, &width);
    }

    Gaussian circle;
    if (!squares_solve(&squares, &circle))
        return false;
    fix->state = (Gaussian){.size = FIX_UNKNOWNS,
                            .mean = {anchor.x + circle.mean[0], anchor.y + circle.mean[1],
                                     log(greatest(circle.mean[2], LEAST_WIDTH))}};
    return true;
}

// The distance to the nearest camera, or 0 if the fix is behind one or far beyond its range.
static double nearest_camera(const LookArray *looks, const Fix *fix)
{
    double nearest = INFINITY;
    ARRAY_EACH (const Look, look, looks) {
        Vec2 offset = vec2_sub(fix_center(fix), vec3_xy(look->origin));
        double distance = vec2_length(offset);
        if (vec2_dot(offset, look_aim(look)) <= 0 ||
            distance * (1 - sine_of_half(look)) > BEYOND_RANGE * look->range)
            return 0;
        nearest = least(nearest, distance);
    }
    return nearest;
}

// Sets the covariance, enlarged by the reduced chi-square if that is more than noise explains.
static void finish(Fix *fix, const Gaussian *correction, double misfit, int freedom)
{
    fix->misfits = misfit > freedom + MISFIT_SIGMAS * sqrt(2.0 * freedom) + MISFIT_SIGMAS;
    fix->scale = greatest(misfit / (freedom + 1), 1);
    for (int i = 0; i < FIX_UNKNOWNS; i++)
        for (int j = 0; j < FIX_UNKNOWNS; j++)
            fix->state.covariance[i][j] = fix->scale * correction->covariance[i][j];
}

// The normal equations about a fix.
static bool linearise(const LookArray *looks, const Gaussian *prior, const Fix *fix,
                      Squares *squares)
{
    *squares = (Squares){.size = FIX_UNKNOWNS};
    ARRAY_EACH (const Look, look, looks) {
        Equation equations[2];
        int count = look_equations(look, fix, looks->count, equations);
        for (int i = 0; i < count; i++)
            squares_add(squares, &equations[i]);
    }
    return squares_add_prior(squares, prior, fix->state.mean);
}

// Moves a fix by a correction, or by as much of it as the linearisation is good for.
static void correct(Fix *fix, const double *step, double nearest)
{
    double length = greatest(vec2_length((Vec2){step[FIX_X], step[FIX_Y]}) / nearest,
                             vec3_length((Vec3){step[FIX_SIZE], step[FIX_OVAL], step[FIX_SKEW]}));
    for (int i = 0; i < FIX_UNKNOWNS; i++)
        fix->state.mean[i] += step[i] * LONGEST_STEP / greatest(length, LONGEST_STEP);
}

bool fix_refine(const LookArray *looks, const Gaussian *prior, Fix *fix)
{
    Fix trial = *fix;
    for (int i = 0; i < ITERATIONS; i++) {
        Squares squares;
        Gaussian correction;
        double nearest = nearest_camera(looks, &trial);
        if (nearest == 0 || !linearise(looks, prior, &trial, &squares) ||
            !squares_solve(&squares, &correction))
            return false;
        correct(&trial, correction.mean, nearest);

        double gain = squares_gain(&squares, &correction);
        finish(&trial, &correction, squares.misfit - gain, squares.count - FIX_UNKNOWNS);
        if (gain < CONVERGED * trial.scale) {
            *fix = trial;
            return true;
        }
    }
    return false;
}

Gaussian fix_vague_prior(const Fix *fix)
{
    const double *mean = fix->state.mean;
    Gaussian prior = {.size = FIX_UNKNOWNS, .mean = {mean[FIX_X], mean[FIX_Y], mean[FIX_SIZE]}};
    double size = fix->partial ? EDGE_SHAPE : VAGUE_SIZE;
    double shape = fix->partial ? EDGE_SHAPE : VAGUE_SHAPE;
    const double sigmas[] = {VAGUE_POSITION, VAGUE_POSITION, size, shape, shape};
    for (int i = 0; i < FIX_UNKNOWNS; i++)
        prior.covariance[i][i] = square(sigmas[i]);
    return prior;
}

bool fix_find(const LookArray *looks, Fix *fix)
{
    Fix found = {.partial = true};
    ARRAY_EACH (const Look, look, looks)
        found.partial = found.partial && !look_is_whole(look);
    if (looks->count < 2 || !start(looks, &found))
        return false;
    Gaussian prior = fix_vague_prior(&found);
    if (!fix_refine(looks, &prior, &found))
        return false;
    *fix = found;
    return true;
}

void fix_absorb(const Fix *fix, const LookArray *looks, Gaussian *filter)
{
    ARRAY_EACH (const Look, look, looks) {
        Equation equations[2];
        int count = look_equations(look, fix, looks->count, equations);
        for (int i = 0; i < count; i++) {
            equations[i].variance *= fix->scale;
            kalman_update(filter, &equations[i], fix->state.mean);
        }
    }
}

double fix_suppose_round(Fix *fix, double sigma)
{
    double evidence = 0;
    for (int i = FIX_OVAL; i <= FIX_SKEW; i++) {
        Equation none = {.residual = -fix->state.mean[i], .variance = square(sigma)};
        none.slopes[i] = 1;
        evidence += kalman_update(&fix->state, &none, fix->state.mean);
    }
    return evidence;
}

bool fix_prefer_round(Fix *fix, double gate)
{
    Fix round = *fix;
    if (fix->misfits || fix->partial || fix_suppose_round(&round, ROUND_SIGMA) > gate)
        return false;
    *fix = round;
    return true;
}
