#include "core/vision/lens.h"

#include "core/base/angle.h"
#include "core/base/memory.h"
#include "core/base/root.h"

#define WIDEST_RATIONAL radians(85) // from the axis; its radius has a pole at 90 degrees
#define WIDEST_FISHEYE radians(125)
#define WIDEST_FIELD radians(160)
#define SCAN_STEP 5e-4 // rad between the angles at which a fold is looked for
#define LEAST_SLOPE                                                                                \
    0.1 // of the radius by the angle: flatter is all but folded. It is 1 on the axis
#define PRECISION 1e-11 // of a point, in focal lengths
#define MOST_ROUNDS 60  // of taking the tangential part off; a real lens needs under ten
#define RIM_POINTS 64   // along each edge of a field, at which it is checked
#define BISECTIONS 30
#define LEAST_COVER 0.5 // of the way to the nearest edge of the image that a model must hold

/// A radius whose angle is wanted.
typedef struct Inversion {
    const Lens *lens;
    double radius; // focal lengths
} Inversion;

// How far from the centre, in focal lengths, a direction at an angle from the axis appears, apart
// from the tangential terms. It is NAN beyond a pole.
static double radius_at(const Lens *lens, double angle)
{
    const double *k = lens->coefficients;
    if (lens->model == LENS_EQUIDISTANT) {
        double s = square(angle);
        return angle * (1 + s * (k[0] + s * (k[1] + s * (k[2] + s * k[3]))));
    }
    double r = tan(angle), s = square(r), below = 1 + s * (k[5] + s * (k[6] + s * k[7]));
    return below > 0 ? r * (1 + s * (k[0] + s * (k[1] + s * k[4]))) / below : NAN;
}

static double slope_before(const Lens *lens, double angle)
{
    return (radius_at(lens, angle) - radius_at(lens, angle - SCAN_STEP)) / SCAN_STEP;
}

// The shift, in focal lengths, of a direction at an angle from the axis, along a unit `way`.
static Vec2 tangential(const Lens *lens, Vec2 way, double angle)
{
    if (lens->model != LENS_RATIONAL)
        return (Vec2){0};
    Vec2 pull = {lens->coefficients[3], lens->coefficients[2]};
    return vec2_scale(vec2_add_scaled(pull, 2 * vec2_dot(pull, way), way), square(tan(angle)));
}

bool lens_measure(Lens *lens, Error *error)
{
    lens->limit = 0;
    if (lens->model == LENS_IDEAL)
        return true;
    if (!(lens->focal.x > 0 && lens->focal.y > 0))
        return FAIL(error, "the focal lengths must be positive");

    // The tangential terms may take up to this much, times tan / cos^2, off the slope.
    const double *k = lens->coefficients;
    double pull = lens->model == LENS_RATIONAL ? 6 * vec2_length((Vec2){k[2], k[3]}) : 0;
    double widest = lens->model == LENS_RATIONAL ? WIDEST_RATIONAL : WIDEST_FISHEYE;
    for (int step = 1; step * SCAN_STEP <= widest; step++) {
        double angle = step * SCAN_STEP, loss = pull * tan(angle) / square(cos(angle));
        if (!isgreater(slope_before(lens, angle), LEAST_SLOPE + 2 * loss))
            break;
        lens->limit = angle - SCAN_STEP;
    }
    return lens->limit > 0 || FAIL(error, "the distortion folds the image over at its centre");
}

static double angle_from_axis(Vec3 direction)
{
    return atan2(vec2_length(vec3_xy(direction)), direction.z);
}

Vec2 lens_pixel(const Lens *lens, Vec3 direction)
{
    Vec2 way = vec2_unit(vec3_xy(direction));
    double angle = angle_from_axis(direction), held = least(angle, lens->limit);
    Vec2 point =
        vec2_add_scaled(tangential(lens, way, held), radius_at(lens, held) + angle - held, way);
    return vec2_add(lens->center, (Vec2){lens->focal.x * point.x + lens->skew * point.y,
                                         lens->focal.y * point.y});
}

static double radius_excess(double angle, void *context)
{
    const Inversion *inversion = context;
    return radius_at(inversion->lens, angle) - inversion->radius;
}

bool lens_ray(const Lens *lens, Vec2 pixel, Vec3 *ray)
{
    Vec2 offset = vec2_sub(pixel, lens->center), point = {.y = offset.y / lens->focal.y};
    point.x = (offset.x - lens->skew * point.y) / lens->focal.x;

    // The radius rises with the angle up to the limit, so it has one root there, however strong the
    // distortion. The tangential part is small, and is taken off as the direction becomes known.
    Vec2 shift = {0}, way = {0};
    double angle = 0;
    bool holds = false, settled = false;
    for (int round = 0; round < MOST_ROUNDS && !settled; round++) {
        Vec2 radial = vec2_sub(point, shift), before = shift;
        Inversion inversion = {lens, vec2_length(radial)};
        holds = root_find(radius_excess, &inversion, 0, lens->limit, PRECISION / 10, &angle);
        if (!holds)
            angle = lens->limit;
        way = vec2_unit(radial);
        shift = tangential(lens, way, angle);
        settled = vec2_distance(shift, before) < PRECISION;
    }
    *ray = vec3_at(vec2_scale(way, sin(angle)), cos(angle));
    return holds && settled;
}

double lens_pixel_angle(const Lens *lens, Vec3 ray)
{
    double angle = clamp(angle_from_axis(ray), SCAN_STEP, lens->limit);
    double scale = least(slope_before(lens, angle), radius_at(lens, angle) / sin(angle));
    return 1 / (scale * least(lens->focal.x, lens->focal.y));
}

// Whether the whole rim of a pinhole camera's view is in the image, where the model holds.
static bool sees_field(const Lens *lens, Vec2 size, double fov)
{
    Vec2 half = vec2_scale(size, tan(fov / 2) / size.x);
    for (int i = 0; i <= RIM_POINTS; i++) {
        double along = 2.0 * i / RIM_POINTS - 1;
        const Vec2 rim[] = {{along, -1}, {along, 1}, {-1, along}, {1, along}};
        for (const Vec2 *point = rim; point < rim + COUNT_OF(rim); point++) {
            Vec3 direction = {point->x * half.x, point->y * half.y, 1};
            Vec2 pixel = lens_pixel(lens, direction);
            if (angle_from_axis(direction) > lens->limit || pixel.x < 0 || pixel.x > size.x ||
                pixel.y < 0 || pixel.y > size.y)
                return false;
        }
    }
    return true;
}

bool lens_field(const Lens *lens, int width, int height, double *fov, Error *error)
{
    Vec2 size = {width, height}, center = lens->center;
    double edge = least(least(center.x, size.x - center.x) / lens->focal.x,
                        least(center.y, size.y - center.y) / lens->focal.y);
    if (edge <= 0)
        return FAIL(error, "the principal point is outside the image of %d by %d", width, height);
    if (radius_at(lens, lens->limit) < LEAST_COVER * edge)
        return FAIL(error,
                    "the distortion folds the image over %.1f degrees from the axis, less than "
                    "half-way to its edge; calibrate again, with views that fill the image",
                    degrees(lens->limit));

    double seen = 0, unseen = WIDEST_FIELD;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (seen + unseen) / 2;
        *(sees_field(lens, size, middle) ? &seen : &unseen) = middle;
    }
    *fov = seen;
    return true;
}
