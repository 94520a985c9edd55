#include "perception/fusion/filter/triangulation.h"

#include "perception/fusion/squares.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <string.h>

#define MOST_STEPS 12
#define SETTLED 0.01     // chi-square of a step
#define RANGE_DOUBT 0.2  // of the range; beyond it the errors are far from Gaussian
#define LEAST_RANGE 0.1  // m
#define OUTLIER 16.0     // chi-square of one ray
#define MISFIT_SIGMAS 4  // above the expected chi-square
#define STRAY_ANGLE 0.25 // rad off its ray, at which a first guess is no use

// One attempt, on the rays that have not been left out.
typedef struct Attempt {
    const Sheaf *sheaf;
    double weights[MOST_RAYS];                            // 0 for a ray that is left out
    double misfits[MOST_RAYS];                            // chi-squares
    double residuals[MOST_RAYS][2], variances[MOST_RAYS]; // m and m^2, across each ray
    double normal[TRIANGULATED][TRIANGULATED], right[TRIANGULATED];
} Attempt;

Vec3 triangulation_position(const Triangulation *triangulation, double time)
{
    const double *mean = triangulation->mean;
    return vec3_add_scaled((Vec3){mean[0], mean[1], mean[2]}, time - triangulation->time,
                           (Vec3){mean[3], mean[4], mean[5]});
}

double triangulation_variance(const Triangulation *triangulation)
{
    const double(*covariance)[TRIANGULATED] = triangulation->covariance;
    return covariance[0][0] + covariance[1][1] + covariance[2][2];
}

// Rays that may share their error count as one between them.
static void share_weights(Attempt *attempt)
{
    const Sheaf *sheaf = attempt->sheaf;
    for (int i = 0; i < sheaf->count; i++) {
        double sharing = 0;
        for (int j = 0; j < sheaf->count; j++)
            if (sheaf->rays[i]->sensor == sheaf->rays[j]->sensor)
                sharing += greatest(
                    1 - fabs(sheaf->rays[i]->time - sheaf->rays[j]->time) / sheaf->drift, 0);
        attempt->weights[i] = 1 / sharing;
    }
}

// The point with the least weighted sum of squared distances to the rays, and to the surface.
static bool find_nearest(const Attempt *attempt, Triangulation *result)
{
    const Sheaf *sheaf = attempt->sheaf;
    Vec3 base = sheaf->rays[0]->origin;
    Squares squares = {.size = 3};
    for (int i = 0; i < sheaf->count; i++) {
        const Bearing *ray = sheaf->rays[i];
        Vec3 axes[2];
        bearing_axes(ray->direction, (Vec3){0}, axes);
        double variance = 1 + square(sheaf->push * (sheaf->time - ray->time));
        for (int k = 0; k < 2 && attempt->weights[i] > 0; k++)
            squares_add(&squares,
                        &(Equation){.slopes = {axes[k].x, axes[k].y, axes[k].z},
                                    .residual = vec3_dot(axes[k], vec3_sub(ray->origin, base)),
                                    .variance = variance / attempt->weights[i]});
    }
    if (sheaf->surface.present) {
        double rise = surface_height(&sheaf->surface, vec3_xy(base)) - base.z;
        squares_add(&squares, &(Equation){.slopes = {0, 0, 1}, .residual = rise, .variance = 1e-4});
    }
    Gaussian point;
    bool found = squares_solve(&squares, &point);
    *result = (Triangulation){
        .time = sheaf->time,
        .mean = {base.x + point.mean[0], base.y + point.mean[1], base.z + point.mean[2]}};
    return found;
}

// Adds an equation in the position at `lead` seconds from the sheaf's time, along an axis.
static void add_equation(Attempt *attempt, Vec3 axis, double lead, double residual, double weight)
{
    double slopes[] = {axis.x, axis.y, axis.z, lead * axis.x, lead * axis.y, lead * axis.z};
    for (int i = 0; i < TRIANGULATED; i++) {
        attempt->right[i] += weight * slopes[i] * residual;
        for (int j = 0; j <= i; j++)
            attempt->normal[i][j] += weight * slopes[i] * slopes[j];
    }
}

// Adds a ray's two equations. False if the point is nowhere near it.
static bool add_ray(Attempt *attempt, int index, const Triangulation *about)
{
    const Bearing *ray = attempt->sheaf->rays[index];
    Vec3 offset = vec3_sub(triangulation_position(about, ray->time), ray->origin), axes[2];
    double range = vec3_length(offset), lead = ray->time - about->time;
    if (!(vec3_dot(offset, ray->direction) > LEAST_RANGE))
        return false;
    bearing_axes(vec3_scale(offset, 1 / range), (Vec3){0}, axes);
    double variance = bearing_variance(ray, range) + square(attempt->sheaf->push * lead * lead / 2);
    attempt->variances[index] = variance;
    attempt->misfits[index] = 0;
    for (int k = 0; k < 2; k++) {
        double residual = range * vec3_dot(axes[k], ray->direction);
        add_equation(attempt, axes[k], lead, residual, attempt->weights[index] / variance);
        attempt->residuals[index][k] = residual;
        attempt->misfits[index] += square(residual) / variance;
    }
    return true;
}

// Forms the normal equations about the answer so far, and finds its misfit.
static bool linearise(Attempt *attempt, Triangulation *about)
{
    const Sheaf *sheaf = attempt->sheaf;
    memset(attempt->normal, 0, sizeof attempt->normal);
    memset(attempt->right, 0, sizeof attempt->right);
    about->misfit = 0;
    about->freedom = -3;
    for (int i = 0; i < sheaf->count; i++) {
        if (attempt->weights[i] == 0)
            continue;
        if (!add_ray(attempt, i, about))
            return false;
        about->misfit += attempt->misfits[i];
        about->freedom += 2;
    }

    // What is known beforehand: the velocity roughly, and on a surface the height.
    const Surface *surface = &sheaf->surface;
    for (int i = 3; i < TRIANGULATED; i++) {
        double variance = surface->present && i == 5 ? 1e-6 : square(sheaf->speed);
        attempt->normal[i][i] += 1 / variance;
        attempt->right[i] -= about->mean[i] / variance;
    }
    if (surface->present) {
        double drop =
            surface_height(surface, (Vec2){about->mean[0], about->mean[1]}) - about->mean[2];
        add_equation(attempt, (Vec3){0, 0, 1}, 0, drop, 1 / surface_variance(surface));
        about->misfit += square(drop) / surface_variance(surface);
        about->freedom++;
    }
    return true;
}

// Takes Gauss-Newton steps until they are negligible.
static bool refine(Attempt *attempt, Triangulation *result)
{
    gsl_matrix_view matrix =
        gsl_matrix_view_array(result->covariance[0], TRIANGULATED, TRIANGULATED);
    for (int step = 0; step < MOST_STEPS && linearise(attempt, result); step++) {
        memcpy(result->covariance, attempt->normal, sizeof attempt->normal);
        if (gsl_linalg_cholesky_decomp1(&matrix.matrix) != GSL_SUCCESS ||
            gsl_linalg_cholesky_invert(&matrix.matrix) != GSL_SUCCESS)
            return false;
        double gain = 0;
        for (int i = 0; i < TRIANGULATED; i++)
            for (int j = 0; j < TRIANGULATED; j++) {
                double change = result->covariance[i][j] * attempt->right[j];
                result->mean[i] += change;
                gain += change * attempt->right[i];
            }
        if (gain < SETTLED)
            return true;
    }
    return false;
}

static bool is_ranged(const Attempt *attempt, const Triangulation *result)
{
    double variance = triangulation_variance(result);
    Vec3 position = triangulation_position(result, result->time);
    for (int i = 0; i < attempt->sheaf->count; i++)
        if (!(variance <
              square(RANGE_DOUBT * vec3_distance(position, attempt->sheaf->rays[i]->origin))))
            return false;
    return true;
}

// Whether the rays agree. If not, `misfits` says which is the worst.
static bool fit(Attempt *attempt, Triangulation *result)
{
    if (refine(attempt, result))
        return result->misfit < result->freedom + MISFIT_SIGMAS * sqrt(2 * result->freedom + 2);

    // With no answer to judge by, the worst is the one that points furthest from the first guess.
    find_nearest(attempt, result);
    for (int i = 0; i < attempt->sheaf->count; i++) {
        const Bearing *ray = attempt->sheaf->rays[i];
        Vec3 offset = vec3_sub(triangulation_position(result, ray->time), ray->origin);
        attempt->misfits[i] = OUTLIER * vec3_angle_between(offset, ray->direction) / STRAY_ANGLE;
    }
    return false;
}

// Leaves out the worst ray, if it is bad.
static bool drop_worst(Attempt *attempt)
{
    int worst = -1;
    for (int i = 0; i < attempt->sheaf->count; i++)
        if (attempt->weights[i] > 0 &&
            attempt->misfits[i] > (worst < 0 ? OUTLIER : attempt->misfits[worst]))
            worst = i;
    if (worst >= 0)
        attempt->weights[worst] = 0;
    return worst >= 0;
}

// How much of the misfit of the rays from `first` to before `end` a straight line in time explains.
static double trend_misfit(const Attempt *attempt, int first, int end)
{
    double explained = 0;
    for (int k = 0; k < 2; k++) {
        Squares squares = {.size = 2};
        for (int i = first; i < end; i++)
            if (attempt->weights[i] > 0)
                squares_add(&squares,
                            &(Equation){{1, attempt->sheaf->rays[i]->time - attempt->sheaf->time},
                                        attempt->residuals[i][k],
                                        attempt->variances[i]});
        Gaussian trend;
        explained +=
            squares_solve(&squares, &trend) ? squares_gain(&squares, &trend) : squares.misfit;
    }
    return explained;
}

static double find_discord(const Attempt *attempt)
{
    const Sheaf *sheaf = attempt->sheaf;
    double discord = 0;
    for (int first = 0, end = 1; end <= sheaf->count; end++)
        if (end == sheaf->count || sheaf->rays[end]->sensor != sheaf->rays[first]->sensor) {
            discord += trend_misfit(attempt, first, end);
            first = end;
        }
    return discord;
}

bool triangulate(const Sheaf *sheaf, Triangulation *result)
{
    if (!sheaf->count)
        return false;
    Attempt attempt = {.sheaf = sheaf};
    share_weights(&attempt);
    for (int dropped = 0; find_nearest(&attempt, result); dropped++) {
        if (fit(&attempt, result)) {
            result->discord = find_discord(&attempt);
            return is_ranged(&attempt, result);
        }
        if (dropped == sheaf->outliers || !drop_worst(&attempt))
            break;
    }
    return false;
}
