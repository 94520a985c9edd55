#include "agent/planning/ph/quintic.h"

#define OPPOSITE 1e-7 // the length below which the sum of two unit vectors has no direction

typedef struct Quaternion {
    double scalar;
    Vec3 vector;
} Quaternion;

static Quaternion combine(double s, Quaternion a, double t, Quaternion b)
{
    return (Quaternion){s * a.scalar + t * b.scalar,
                        vec3_add_scaled(vec3_scale(a.vector, s), t, b.vector)};
}

static double inner(Quaternion a, Quaternion b)
{
    return a.scalar * b.scalar + vec3_dot(a.vector, b.vector);
}

// (a u b* + b u a*) / 2, which is a vector.
static Vec3 sandwich(Quaternion a, Vec3 u, Quaternion b)
{
    Vec3 sum = vec3_scale(u, a.scalar * b.scalar - vec3_dot(a.vector, b.vector));
    sum = vec3_add_scaled(sum, vec3_dot(b.vector, u), a.vector);
    sum = vec3_add_scaled(sum, vec3_dot(a.vector, u), b.vector);
    return vec3_add(sum, vec3_cross(combine(b.scalar, a, a.scalar, b).vector, u));
}

// A solution of a u a* = vector: half a turn about the line midway between the two, after a turn
// about u that is free.
static Quaternion root(Vec3 vector, Vec3 u, double angle)
{
    Vec3 midway = vec3_add(u, vec3_unit(vector));
    if (vec3_length(midway) < OPPOSITE)
        midway = vec3_at(vec2_left(vec2_from_angle(vec2_angle(vec3_xy(u)))), 0);
    midway = vec3_scale(vec3_unit(midway), sqrt(vec3_length(vector)));
    Quaternion turned = {-vec3_dot(midway, u), vec3_cross(midway, u)};
    return combine(cos(angle), (Quaternion){0, midway}, sin(angle), turned);
}

Quintic quintic_between(QuinticEnd first, QuinticEnd last)
{
    // With u along the chord, the angles mean the same however the ends are placed in space.
    Vec3 chord = vec3_sub(last.position, first.position);
    Vec3 u = vec3_unit(vec3_length(chord) > 0 ? chord : first.derivative);
    Quaternion a = root(first.derivative, u, first.angle);
    Quaternion c = root(last.derivative, u, last.angle);

    // The derivative must add up to the chord, which is a quadratic in the middle coefficient.
    Vec3 outer = sandwich(a, u, c);
    Vec3 rest = vec3_add_scaled(vec3_add_scaled(vec3_scale(chord, 120), 10, outer), -15,
                                vec3_add(first.derivative, last.derivative));
    Quaternion b = combine(0.25, root(rest, u, 0), -0.75, combine(1, a, 1, c));

    Quintic quintic = {.curve.count = BEZIER_MOST};
    Vec3 *control = quintic.curve.control;
    control[0] = first.position;
    control[1] = vec3_add_scaled(control[0], 0.2, first.derivative);
    control[2] = vec3_add_scaled(control[1], 0.2, sandwich(a, u, b));
    control[5] = last.position;
    control[4] = vec3_add_scaled(control[5], -0.2, last.derivative);
    control[3] = vec3_add_scaled(control[4], -0.2, sandwich(b, u, c));

    // The speed is |A|^2, and the length the mean of its Bernstein coefficients.
    double middle = (2 * inner(b, b) + inner(a, c)) / 3;
    quintic.length = (inner(a, a) + inner(a, b) + middle + inner(b, c) + inner(c, c)) / 5;
    return quintic;
}
