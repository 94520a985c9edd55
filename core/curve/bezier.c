#include "core/curve/bezier.h"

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
    Bezier derivative = {.count = degree > 0 ? degree : 1};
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
