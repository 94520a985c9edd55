// Vectors. x points east, y north and z up.
#pragma once

#include <math.h>

typedef struct Vec2 {
    double x, y;
} Vec2;

typedef struct Vec3 {
    double x, y, z;
} Vec3;

/// The smaller number. Unlike `fmin` it compiles to one instruction, and expects no NaN.
static inline double least(double a, double b)
{
    return a < b ? a : b;
}

/// The larger number.
static inline double greatest(double a, double b)
{
    return a > b ? a : b;
}

/// The nearest number to `value` from `low` to `high`.
static inline double clamp(double value, double low, double high)
{
    return least(greatest(value, low), high);
}

/// The value times itself.
static inline double square(double value)
{
    return value * value;
}

/// a + b
static inline Vec2 vec2_add(Vec2 a, Vec2 b)
{
    return (Vec2){a.x + b.x, a.y + b.y};
}

/// a - b
static inline Vec2 vec2_sub(Vec2 a, Vec2 b)
{
    return (Vec2){a.x - b.x, a.y - b.y};
}

/// s a
static inline Vec2 vec2_scale(Vec2 a, double s)
{
    return (Vec2){s * a.x, s * a.y};
}

/// a + s b
static inline Vec2 vec2_add_scaled(Vec2 a, double s, Vec2 b)
{
    return (Vec2){a.x + s * b.x, a.y + s * b.y};
}

/// The point a fraction `s` of the way from a to b.
static inline Vec2 vec2_lerp(Vec2 a, Vec2 b, double s)
{
    return vec2_add_scaled(a, s, vec2_sub(b, a));
}

/// The dot product.
static inline double vec2_dot(Vec2 a, Vec2 b)
{
    return a.x * b.x + a.y * b.y;
}

/// The z of the cross product: positive when b points to the left of a.
static inline double vec2_cross(Vec2 a, Vec2 b)
{
    return a.x * b.y - a.y * b.x;
}

/// The Euclidean length.
static inline double vec2_length(Vec2 a)
{
    return sqrt(vec2_dot(a, a));
}

/// The distance between two points.
static inline double vec2_distance(Vec2 a, Vec2 b)
{
    return vec2_length(vec2_sub(a, b));
}

/// The unit vector along a, or zero if a is zero.
static inline Vec2 vec2_unit(Vec2 a)
{
    double length = vec2_length(a);
    return length > 0 ? vec2_scale(a, 1 / length) : a;
}

/// a, turned a quarter turn to the left.
static inline Vec2 vec2_left(Vec2 a)
{
    return (Vec2){-a.y, a.x};
}

/// The unit vector at an angle anticlockwise from east.
static inline Vec2 vec2_from_angle(double angle)
{
    return (Vec2){cos(angle), sin(angle)};
}

/// The angle of a, anticlockwise from east.
static inline double vec2_angle(Vec2 a)
{
    return atan2(a.y, a.x);
}

/// a + b
static inline Vec3 vec3_add(Vec3 a, Vec3 b)
{
    return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

/// a - b
static inline Vec3 vec3_sub(Vec3 a, Vec3 b)
{
    return (Vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

/// s a
static inline Vec3 vec3_scale(Vec3 a, double s)
{
    return (Vec3){s * a.x, s * a.y, s * a.z};
}

/// a + s b
static inline Vec3 vec3_add_scaled(Vec3 a, double s, Vec3 b)
{
    return (Vec3){a.x + s * b.x, a.y + s * b.y, a.z + s * b.z};
}

/// The point a fraction `s` of the way from a to b.
static inline Vec3 vec3_lerp(Vec3 a, Vec3 b, double s)
{
    return vec3_add_scaled(a, s, vec3_sub(b, a));
}

/// The dot product.
static inline double vec3_dot(Vec3 a, Vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

/// The cross product.
static inline Vec3 vec3_cross(Vec3 a, Vec3 b)
{
    return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// The Euclidean length.
static inline double vec3_length(Vec3 a)
{
    return sqrt(vec3_dot(a, a));
}

/// The distance between two points.
static inline double vec3_distance(Vec3 a, Vec3 b)
{
    return vec3_length(vec3_sub(a, b));
}

/// The unit vector along a, or zero if a is zero.
static inline Vec3 vec3_unit(Vec3 a)
{
    double length = vec3_length(a);
    return length > 0 ? vec3_scale(a, 1 / length) : a;
}

/// The horizontal part.
static inline Vec2 vec3_xy(Vec3 a)
{
    return (Vec2){a.x, a.y};
}

/// A horizontal position at a height.
static inline Vec3 vec3_at(Vec2 a, double z)
{
    return (Vec3){a.x, a.y, z};
}

/// The unit vector at `yaw` anticlockwise from east and `pitch` above the horizon.
static inline Vec3 vec3_from_angles(double yaw, double pitch)
{
    return vec3_at(vec2_scale(vec2_from_angle(yaw), cos(pitch)), sin(pitch));
}

/// The angle of a above the horizon.
static inline double vec3_pitch(Vec3 a)
{
    return atan2(a.z, vec2_length(vec3_xy(a)));
}

/// The angle between two vectors, from 0 to pi.
static inline double vec3_angle_between(Vec3 a, Vec3 b)
{
    return atan2(vec3_length(vec3_cross(a, b)), vec3_dot(a, b));
}
