#include "core/curve/peak.h"

#define MOST_TERMS 25   // of the sixth power of a quintic's speed
#define TOLERANCE 1e-7  // of a peak below one; absolute above that
#define NOTHING 1e-18   // a ratio that is only rounding
#define MOST_SPLITS 200 // after which a looser bound has to do
#define DEEPEST 24      // halvings of one range

// A polynomial as the sum of term[i] t^i (1 - t)^(count - 1 - i). These are Bernstein coefficients
// times binomials, which makes a product a convolution.
typedef struct Terms {
    double term[MOST_TERMS];
    int count;
} Terms;

typedef struct Vector {
    Terms axis[3];
} Vector;

// Adds `factor` times the product of a and b to `sum`, which is empty or of that product's degree.
static void add_product(Terms *sum, double factor, const Terms *a, const Terms *b)
{
    for (; sum->count < a->count + b->count - 1; sum->count++)
        sum->term[sum->count] = 0;
    for (int i = 0; i < a->count; i++) {
        // A level curve has many terms that are zero.
        double scaled = factor * a->term[i];
        for (int j = 0; scaled != 0 && j < b->count; j++)
            sum->term[i + j] += scaled * b->term[j];
    }
}

static Terms product(const Terms *a, const Terms *b)
{
    Terms result = {0};
    add_product(&result, 1, a, b);
    return result;
}

static Terms dot(const Vector *a, const Vector *b)
{
    Terms result = {0};
    for (int i = 0; i < 3; i++)
        add_product(&result, 1, &a->axis[i], &b->axis[i]);
    return result;
}

static Vector cross(const Vector *a, const Vector *b)
{
    Vector result = {0};
    for (int i = 0; i < 3; i++) {
        add_product(&result.axis[i], 1, &a->axis[(i + 1) % 3], &b->axis[(i + 2) % 3]);
        add_product(&result.axis[i], -1, &a->axis[(i + 2) % 3], &b->axis[(i + 1) % 3]);
    }
    return result;
}

// Writes the same polynomial with more terms.
static void elevate(Terms *terms, int count)
{
    for (; terms->count < count; terms->count++) {
        terms->term[terms->count] = 0;
        for (int i = terms->count; i > 0; i--)
            terms->term[i] += terms->term[i - 1];
    }
}

// A range of the parameter, with what is known of a measure in it.
typedef struct Range {
    double from, to;
    double bound; // that the measure does not pass
} Range;

static Vector vector_in(const Bezier *curve, Range range)
{
    Bezier part = bezier_part(curve, range.from, range.to);
    Vector vector;
    double binomial = 1;
    for (int i = 0; i < part.count; i++) {
        vector.axis[0].term[i] = binomial * part.control[i].x;
        vector.axis[1].term[i] = binomial * part.control[i].y;
        vector.axis[2].term[i] = binomial * part.control[i].z;
        binomial = binomial * (part.count - 1 - i) / (i + 1);
    }
    vector.axis[0].count = vector.axis[1].count = vector.axis[2].count = part.count;
    return vector;
}

typedef struct Ratio {
    Terms above, below;
} Ratio;

// Gives a measure in a range, from a curve and its first three derivatives. They are cut to each
// range afresh, which keeps the precision where the curve is slow or the range is tiny.
typedef Ratio Measure(const Bezier *derivatives, Range range);

typedef struct Search {
    Measure *measure;
    Bezier derivatives[4];
    double reached; // the greatest value seen
    int splits;
} Search;

static Range survey(Search *search, double from, double to)
{
    Range range = {from, to, 0};
    Ratio ratio = search->measure(search->derivatives, range);
    elevate(&ratio.above, ratio.below.count);
    elevate(&ratio.below, ratio.above.count);
    for (int i = 0; i < ratio.below.count; i++) {
        double below = ratio.below.term[i];
        double value = below > 0 ? fabs(ratio.above.term[i]) / below : INFINITY;
        range.bound = greatest(range.bound, isnan(value) ? INFINITY : value);
        if (i == 0 || i == ratio.below.count - 1)
            search->reached = greatest(search->reached, value);
    }
    return range;
}

static double refine(Search *search, Range range, int depth)
{
    double enough = search->reached + TOLERANCE * least(search->reached, 1) + NOTHING;
    if (range.bound <= enough || depth == DEEPEST || search->splits == MOST_SPLITS)
        return range.bound;
    search->splits++;

    // The half with the higher bound goes first, as it may well settle the other.
    double middle = (range.from + range.to) / 2;
    Range halves[] = {survey(search, range.from, middle), survey(search, middle, range.to)};
    bool later = halves[1].bound > halves[0].bound;
    double first = refine(search, halves[later], depth + 1);
    return greatest(first, refine(search, halves[!later], depth + 1));
}

// The greatest magnitude of a measure.
static double peak(Measure *measure, const Bezier *curve, double from, double to)
{
    Search search = {.measure = measure, .derivatives = {*curve}};
    for (int i = 1; i < 4; i++)
        search.derivatives[i] = bezier_derivative(&search.derivatives[i - 1]);
    return refine(&search, survey(&search, from, to), 0);
}

// |r' x r''|^2 / |r'|^6
static Ratio squared_curvature(const Bezier *derivatives, Range range)
{
    Vector first = vector_in(&derivatives[1], range);
    Vector second = vector_in(&derivatives[2], range);
    Vector binormal = cross(&first, &second);
    Terms squared = dot(&first, &first);
    Terms fourth = product(&squared, &squared);
    return (Ratio){dot(&binormal, &binormal), product(&squared, &fourth)};
}

// z'^2 / |r'|^2
static Ratio squared_rise(const Bezier *derivatives, Range range)
{
    Vector first = vector_in(&derivatives[1], range);
    return (Ratio){product(&first.axis[2], &first.axis[2]), dot(&first, &first)};
}

// (r' x r'') . r''' / |r' x r''|^2
static Ratio torsion(const Bezier *derivatives, Range range)
{
    Vector first = vector_in(&derivatives[1], range);
    Vector second = vector_in(&derivatives[2], range);
    Vector third = vector_in(&derivatives[3], range);
    Vector binormal = cross(&first, &second);
    return (Ratio){dot(&binormal, &third), dot(&binormal, &binormal)};
}

static Ratio easting(const Bezier *derivatives, Range range)
{
    return (Ratio){vector_in(derivatives, range).axis[0], {{1}, 1}};
}

double peak_curvature(const Bezier *curve, double from, double to)
{
    return sqrt(peak(squared_curvature, curve, from, to));
}

double peak_steepness(const Bezier *curve, double from, double to)
{
    return asin(sqrt(least(peak(squared_rise, curve, from, to), 1)));
}

double peak_torsion(const Bezier *curve, double from, double to)
{
    return bezier_is_planar(curve) ? 0 : peak(torsion, curve, from, to);
}

double peak_reach(const Bezier *curve, double from, double to, Vec3 direction)
{
    // Measured from the hindmost control point, the reach is never negative.
    double hindmost = INFINITY;
    for (int i = 0; i < curve->count; i++)
        hindmost = least(hindmost, vec3_dot(curve->control[i], direction));
    Bezier reach = {.count = curve->count};
    for (int i = 0; i < curve->count; i++)
        reach.control[i].x = vec3_dot(curve->control[i], direction) - hindmost;
    return hindmost + peak(easting, &reach, from, to);
}
