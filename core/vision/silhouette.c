#include "core/vision/silhouette.h"

#include "core/base/angle.h"

#define QUARTERS 4     // in a turn
#define TOUCHING 1e-12 // m^2, the square of a distance that is none

/// A point of a footprint, as seen from the eye.
typedef struct Mark {
    Vec2 offset;     // m
    double quarters; // of a turn, roughly; counted on round the footprint, so that it never wraps
} Mark;

/// A footprint's extremes.
typedef struct Spread {
    Extreme left, right, nearest, farthest;
} Spread;

// Marks a point less than half a turn from another. Its measure has the order of the azimuth, and
// costs far less.
static Mark mark_after(Mark previous, Vec2 offset)
{
    double quarters = offset.y / (fabs(offset.x) + fabs(offset.y));
    if (offset.x < 0)
        quarters = 2 - quarters;
    while (quarters > previous.quarters + 2)
        quarters -= QUARTERS;
    while (quarters < previous.quarters - 2)
        quarters += QUARTERS;
    return (Mark){offset, quarters};
}

static Extreme extreme_of(Mark mark)
{
    double rough = mark.quarters * TAU / QUARTERS;
    return (Extreme){rough + angle_signed(vec2_angle(mark.offset) - rough),
                     vec2_length(mark.offset)};
}

static double mark_square(Mark mark)
{
    return vec2_dot(mark.offset, mark.offset);
}

static bool prism_spread(const Polygon *footprint, Vec2 eye, Spread *spread)
{
    Mark first = mark_after((Mark){0}, vec2_sub(ARRAY_LAST(footprint), eye));
    Mark a = first, left = a, right = a, nearest = a, farthest = a;
    ARRAY_EACH (const Vec2, vertex, footprint) {
        // The nearest point of this edge.
        Mark b = mark_after(a, vec2_sub(*vertex, eye));
        Vec2 edge = vec2_sub(b.offset, a.offset);
        double along = -vec2_dot(a.offset, edge) / greatest(vec2_dot(edge, edge), TOUCHING);
        Vec2 foot = vec2_lerp(a.offset, b.offset, clamp(along, 0, 1));
        if (vec2_dot(foot, foot) < mark_square(nearest))
            nearest = mark_after(a, foot);

        // Its far vertex.
        left = b.quarters > left.quarters ? b : left;
        right = b.quarters < right.quarters ? b : right;
        farthest = mark_square(b) > mark_square(farthest) ? b : farthest;
        a = b;
    }

    // An outline that winds round the eye holds it.
    if (mark_square(nearest) < TOUCHING || fabs(a.quarters - first.quarters) > 1)
        return false;
    *spread =
        (Spread){extreme_of(left), extreme_of(right), extreme_of(nearest), extreme_of(farthest)};
    return true;
}

static bool round_spread(const Obstacle *obstacle, Vec2 eye, Spread *spread)
{
    Vec2 offset = vec2_sub(vec3_xy(obstacle->center), eye);
    double distance = vec2_length(offset), radius = obstacle->radius;
    if (distance <= radius)
        return false;
    double middle = vec2_angle(offset), half = asin(radius / distance);
    double tangent = sqrt(square(distance) - square(radius));
    *spread = (Spread){{middle + half, tangent},
                       {middle - half, tangent},
                       {middle, distance - radius},
                       {middle, distance + radius}};
    return true;
}

// Sets the top and the bottom of a sphere, where rays in its middle plane touch it.
static void touch_sphere(const Obstacle *sphere, Vec3 eye, Silhouette *silhouette)
{
    Vec3 offset = vec3_sub(sphere->center, eye);
    double distance = vec3_length(offset), pitch = vec3_pitch(offset);
    double half = asin(sphere->radius / distance), tangent = distance * cos(half);
    silhouette->top = tan(pitch + half);
    silhouette->bottom = tan(pitch - half);
    silhouette->extremes[SIDE_TOP].distance = tangent * cos(pitch + half);
    silhouette->extremes[SIDE_BOTTOM].distance = tangent * cos(pitch - half);
}

bool silhouette_find(const Obstacle *obstacle, Vec3 eye, Silhouette *silhouette)
{
    Spread spread;
    if (obstacle->shape == SHAPE_PRISM ? !prism_spread(&obstacle->footprint, vec3_xy(eye), &spread)
                                       : !round_spread(obstacle, vec3_xy(eye), &spread))
        return false;

    // An end that the eye is beyond looks farthest out at the back, otherwise at the front.
    Extreme top = eye.z > obstacle->top ? spread.farthest : spread.nearest;
    Extreme bottom = eye.z < obstacle->base ? spread.farthest : spread.nearest;
    *silhouette = (Silhouette){.extremes = {spread.left, spread.right, top, bottom},
                               .top = (obstacle->top - eye.z) / top.distance,
                               .bottom = (obstacle->base - eye.z) / bottom.distance};
    if (obstacle->shape == SHAPE_SPHERE)
        touch_sphere(obstacle, eye, silhouette);
    return true;
}
