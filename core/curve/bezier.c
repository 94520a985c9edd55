#include "core/curve/bezier.h"

#define FLAT 1e-10 // of a curve's size, by which it may leave a plane through rounding

Vec3 bezier_at(const Bezier *curve, double parameter)
{
    // Horner's rule, in the Bernstein basis.
    Vec3 sum = curve->control[0];
    double weight = 1;
    for (int i = 1; i < curve->count; i++) {
        weight *= parameter * (curve->count - i) / i;
        sum = vec3_add_scaled(vec3_scale(sum, 1 - parameter), weight, curve->control[i]);
    }
    return sum;
}

Bezier bezier_derivative(const Bezier *curve)
{
    int degree = curve->count - 1;
    Bezier derivative = *curve;
    derivative.count = degree > 0 ? degree : 1;
    derivative.control[0] = (Vec3){0};
    for (int i = 0; i < degree; i++)
        derivative.control[i] =
            vec3_scale(vec3_sub(curve->control[i + 1], curve->control[i]), degree);
    return derivative;
}

Bezier bezier_part(const Bezier *curve, double from, double to)
{
    // De Casteljau's construction cuts off the end, and then the start.
    Bezier part = *curve;
    Vec3 *control = part.control;
    for (int level = 1; to < 1 && level < part.count; level++)
        for (int i = part.count - 1; i >= level; i--)
            control[i] = vec3_lerp(control[i - 1], control[i], to);
    for (int level = 1; from > 0 && level < part.count; level++)
        for (int i = 0; i < part.count - level; i++)
            control[i] = vec3_lerp(control[i], control[i + 1], from / to);
    return part;
}

bool bezier_is_planar(const Bezier *curve)
{
    // The widest triangle at the first control point gives the plane.
    Vec3 offsets[BEZIER_MOST];
    Vec3 normal = {0};
    double size = 0;
    for (int i = 0; i < curve->count; i++) {
        offsets[i] = vec3_sub(curve->control[i], curve->control[0]);
        size = greatest(size, vec3_length(offsets[i]));
        for (int j = 1; j < i; j++) {
            Vec3 area = vec3_cross(offsets[j], offsets[i]);
            normal = vec3_length(area) > vec3_length(normal) ? area : normal;
        }
    }
    for (int i = 1; i < curve->count; i++)
        if (fabs(vec3_dot(offsets[i], vec3_unit(normal))) > FLAT * size)
            return false;
    return true;
}
