#include "core/curve/polynomial.h"

#include "core/base/memory.h"
#include "core/curve/peak.h"

#define MOST_PANELS 1024       // a curve that needs more all but has a cusp
#define LENGTH_PRECISION 1e-11 // of the whole length
#define ENERGY_PRECISION 1e-7  // of the energy
#define LAST_STEP 1e-7         // of the parameter: Newton's method leaves about its square
#define MOST_STEPS 60          // enough for bisection alone

// Gauss and Legendre's rule of eight points, which come in pairs either side of the middle.
static const struct {
    double place, weight;
} GAUSS[] = {{0.1834346424956498, 0.3626837833783620},
             {0.5255324099163290, 0.3137066458778873},
             {0.7966664774136267, 0.2223810344533745},
             {0.9602898564975363, 0.1012285362903763}};

// A curve's derivative in powers of the parameter, which is the quickest form to evaluate.
typedef struct Hodograph {
    Vec3 power[BEZIER_MOST - 1];
} Hodograph;

static Hodograph hodograph_of(const Bezier *curve)
{
    // Each coefficient is a multiple of a repeated difference of the control points.
    Hodograph hodograph = {0};
    Bezier differences = *curve;
    Vec3 *items = differences.control;
    int degree = curve->count - 1;
    int factor = degree;
    for (int order = 1; order <= degree; order++) {
        for (int i = 0; i <= degree - order; i++)
            items[i] = vec3_sub(items[i + 1], items[i]);
        hodograph.power[order - 1] = vec3_scale(items[0], factor);
        factor = factor * (degree - order) / order;
    }
    return hodograph;
}

static Vec3 velocity_at(const Hodograph *hodograph, double parameter)
{
    Vec3 velocity = hodograph->power[BEZIER_MOST - 2];
    for (int i = BEZIER_MOST - 3; i >= 0; i--)
        velocity = vec3_add_scaled(hodograph->power[i], parameter, velocity);
    return velocity;
}

// The metres of arc for each unit of the parameter.
static double speed_at(const Hodograph *hodograph, double parameter)
{
    return vec3_length(velocity_at(hodograph, parameter));
}

// The bending energy for each unit of the parameter.
static double bending_at(const Hodograph *hodograph, double parameter)
{
    Vec3 acceleration = {0};
    for (int i = BEZIER_MOST - 2; i > 0; i--)
        acceleration = vec3_add_scaled(vec3_scale(acceleration, parameter), i, hodograph->power[i]);
    Vec3 velocity = velocity_at(hodograph, parameter);
    Vec3 binormal = vec3_cross(velocity, acceleration);
    double speed = vec3_length(velocity);
    return vec3_dot(binormal, binormal) / (speed * square(square(speed)));
}

typedef double Density(const Hodograph *hodograph, double parameter);

// Integrates between two parameters, in either order, with `panels` panels to a unit.
static inline double integrate(Density *density, const Hodograph *hodograph, double from, double to,
                               int panels)
{
    int count = (int)greatest(ceil(fabs(to - from) * panels), 1);
    double half = (to - from) / (2 * count);
    double sum = 0;
    for (int panel = 0; panel < count; panel++) {
        double middle = from + (2 * panel + 1) * half;
        for (int i = 0; i < COUNT_OF(GAUSS); i++)
            sum += GAUSS[i].weight * (density(hodograph, middle - half * GAUSS[i].place) +
                                      density(hodograph, middle + half * GAUSS[i].place));
    }
    return half * sum;
}

// How many panels integrate the whole curve to a precision; more than MOST_PANELS if none do.
static int panels_for(Density *density, const Hodograph *hodograph, double precision)
{
    int panels = 1;
    for (double coarse = integrate(density, hodograph, 0, 1, 1); panels <= MOST_PANELS;
         panels *= 2) {
        double fine = integrate(density, hodograph, 0, 1, 2 * panels);
        if (fabs(fine - coarse) <= precision * fine)
            break;
        coarse = fine;
    }
    return panels;
}

static void find_peaks(Polynomial *polynomial)
{
    const Bezier *curve = &polynomial->curve;
    double from = polynomial->from;
    double to = polynomial->to;
    polynomial->curvature = peak_curvature(curve, from, to);
    polynomial->steepness = peak_steepness(curve, from, to);
    polynomial->lowest = -peak_reach(curve, from, to, (Vec3){0, 0, -1});
    polynomial->highest = peak_reach(curve, from, to, (Vec3){0, 0, 1});
}

bool polynomial_measure(Polynomial *polynomial)
{
    Hodograph hodograph = hodograph_of(&polynomial->curve);
    polynomial->panels = panels_for(speed_at, &hodograph, LENGTH_PRECISION);
    if (polynomial->panels > MOST_PANELS)
        return false;
    find_peaks(polynomial);
    return isfinite(polynomial->curvature);
}

Polynomial polynomial_part(const Polynomial *polynomial, double from, double to)
{
    Polynomial part = *polynomial;
    part.from = from;
    part.to = to;
    find_peaks(&part);
    return part;
}

double polynomial_length(const Polynomial *polynomial)
{
    Hodograph hodograph = hodograph_of(&polynomial->curve);
    return integrate(speed_at, &hodograph, polynomial->from, polynomial->to, polynomial->panels);
}

double polynomial_parameter(const Polynomial *polynomial, double length, double distance)
{
    double low = polynomial->from;
    double high = polynomial->to;
    if (!(distance > 0 && distance < length))
        return distance > 0 ? high : low;

    // Newton's method, which bisects instead where it would leave what is known to hold the root.
    Hodograph hodograph = hodograph_of(&polynomial->curve);
    double parameter = low;
    double next = low + (high - low) * distance / length;
    double excess = -distance;
    for (int i = 0; i < MOST_STEPS; i++) {
        excess += integrate(speed_at, &hodograph, parameter, next, polynomial->panels);
        parameter = next;
        low = excess < 0 ? parameter : low;
        high = excess < 0 ? high : parameter;
        next = parameter - excess / speed_at(&hodograph, parameter);
        if (fabs(next - parameter) < LAST_STEP)
            break;
        if (!(next > low && next < high))
            next = (low + high) / 2;
    }
    return clamp(next, low, high);
}

double polynomial_bending_energy(const Polynomial *polynomial)
{
    Hodograph hodograph = hodograph_of(&polynomial->curve);
    return integrate(bending_at, &hodograph, polynomial->from, polynomial->to,
                     panels_for(bending_at, &hodograph, ENERGY_PRECISION));
}
