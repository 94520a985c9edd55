#include "core/curve/segment.h"

#include "core/base/angle.h"
#include "core/curve/peak.h"

#define STRAIGHT 1e-9      // rad by which the sides of a line's control polygon may differ
#define FINEST_PITCH 1e-12 // rad, to which the peak of torsion is located
#define STRIDE_CHANGE 0.02 // of a polynomial's derivative, in one stride
#define STRIDES 8          // at least, to a parabola; the degree's square multiplies them

// The ratio of an arc's chord to its length, given half the angle that it turns through.
static double chord_ratio(double half)
{
    return fabs(half) < 1e-4 ? 1 - half * half / 6 : sin(half) / half;
}

static double final_pitch(const Segment *segment)
{
    return segment->start.pitch + segment->pull * segment->length;
}

// Whether the pitch changes sign on the way.
static bool levels_off(const Segment *segment)
{
    return segment->start.pitch * final_pitch(segment) < 0;
}

static double curvature_at_pitch(const Segment *segment, double pitch)
{
    return sqrt(square(segment->pull) + square(segment->turn * square(cos(pitch))));
}

Segment segment_line(Vec3 from, Vec3 to, double yaw)
{
    Vec3 offset = vec3_sub(to, from);
    if (offset.x != 0 || offset.y != 0)
        yaw = vec2_angle(vec3_xy(offset));
    return (Segment){.start = {from, yaw, vec3_pitch(offset)}, .length = vec3_length(offset)};
}

static bool is_straight(const Bezier *curve)
{
    Vec3 chord = vec3_sub(curve->control[curve->count - 1], curve->control[0]);
    for (int i = 1; i < curve->count; i++) {
        Vec3 side = vec3_sub(curve->control[i], curve->control[i - 1]);
        if (!(vec3_length(vec3_cross(side, chord)) <= STRAIGHT * vec3_dot(side, chord)))
            return false;
    }
    return vec3_length(chord) > 0 && isfinite(vec3_length(chord));
}

static double parameter_at(const Segment *segment, double distance)
{
    return polynomial_parameter(&segment->polynomial, segment->length, distance);
}

static Pose pose_on_curve(const Bezier *curve, double parameter)
{
    Bezier first = bezier_derivative(curve);
    Vec3 velocity = bezier_at(&first, parameter);
    return (Pose){bezier_at(curve, parameter), vec2_angle(vec3_xy(velocity)), vec3_pitch(velocity)};
}

static CurvePoint point_on_curve(const Bezier *curve, double parameter)
{
    Bezier first = bezier_derivative(curve);
    Bezier second = bezier_derivative(&first);
    Vec3 velocity = bezier_at(&first, parameter);
    Vec3 acceleration = bezier_at(&second, parameter);
    Vec3 tangent = vec3_unit(velocity);
    Vec3 across = vec3_add_scaled(acceleration, -vec3_dot(acceleration, tangent), tangent);
    return (CurvePoint){
        .pose = pose_on_curve(curve, parameter),
        .tangent = tangent,
        .bend = vec3_scale(across, 1 / vec3_dot(velocity, velocity)),
    };
}

bool segment_polynomial(const Vec3 *control, int degree, Segment *segment)
{
    if (degree < 1 || degree >= BEZIER_MOST)
        return false;
    Polynomial polynomial = {.curve.count = degree + 1, .to = 1};
    for (int i = 0; i <= degree; i++)
        polynomial.curve.control[i] = control[i];
    if (is_straight(&polynomial.curve)) {
        *segment = segment_line(control[0], control[degree], 0);
        return true;
    }
    if (!polynomial_measure(&polynomial))
        return false;
    *segment = (Segment){.start = pose_on_curve(&polynomial.curve, 0),
                         .length = polynomial_length(&polynomial),
                         .polynomial = polynomial};
    return true;
}

Pose segment_pose(const Segment *segment, double distance)
{
    if (segment_is_polynomial(segment))
        return pose_on_curve(&segment->polynomial.curve, parameter_at(segment, distance));
    Pose pose = segment->start;

    // Unrolled from its cylinder, the segment is an arc in a vertical plane.
    double track = distance;
    if (pose.pitch != 0 || segment->pull != 0) {
        double half_pull = segment->pull * distance / 2;
        double chord = distance * chord_ratio(half_pull);
        track = chord * cos(pose.pitch + half_pull);
        pose.position.z += chord * sin(pose.pitch + half_pull);
        pose.pitch += 2 * half_pull;
    }

    // Seen from above, it is an arc as long as that track.
    double half_turn = segment->turn * track / 2;
    double chord = track * chord_ratio(half_turn);
    pose.position.x += chord * cos(pose.yaw + half_turn);
    pose.position.y += chord * sin(pose.yaw + half_turn);
    pose.yaw += 2 * half_turn;
    return pose;
}

CurvePoint segment_point(const Segment *segment, double distance)
{
    if (segment_is_polynomial(segment))
        return point_on_curve(&segment->polynomial.curve, parameter_at(segment, distance));
    Pose pose = segment_pose(segment, distance);
    Vec2 course = vec2_from_angle(pose.yaw);
    Vec2 slope = vec2_from_angle(pose.pitch);
    Vec3 left = vec3_at(vec2_left(course), 0);
    Vec3 up = vec3_at(vec2_scale(course, -slope.y), slope.x);
    return (CurvePoint){
        .pose = pose,
        .tangent = vec3_at(vec2_scale(course, slope.x), slope.y),
        .bend =
            vec3_add_scaled(vec3_scale(up, segment->pull), segment->turn * square(slope.x), left),
    };
}

Segment segment_part(const Segment *segment, double from, double to)
{
    Segment part = *segment;
    if (from > 0)
        part.start = segment_pose(segment, from);
    part.length = to - from;
    if (segment_is_polynomial(segment) && (from > 0 || to < segment->length)) {
        double first = parameter_at(segment, from);
        part.polynomial = polynomial_part(&segment->polynomial, first,
                                          greatest(parameter_at(segment, to), first));
    }
    return part;
}

double segment_curvature(const Segment *segment)
{
    if (segment_is_polynomial(segment))
        return segment->polynomial.curvature;
    if (segment->turn == 0 || levels_off(segment))
        return curvature_at_pitch(segment, 0);
    return curvature_at_pitch(segment,
                              least(fabs(segment->start.pitch), fabs(final_pitch(segment))));
}

// The torsion at a pitch, of a segment that turns: it grows with the pitch, to a single peak.
static double torsion_at_pitch(const Segment *segment, double pitch)
{
    double pull_share = square(segment->pull / curvature_at_pitch(segment, pitch));
    return fabs(segment->turn * sin(pitch) * cos(pitch)) * (1 + 2 * pull_share);
}

double segment_torsion(const Segment *segment)
{
    const Polynomial *polynomial = &segment->polynomial;
    if (segment_is_polynomial(segment))
        return peak_torsion(&polynomial->curve, polynomial->from, polynomial->to);
    if (segment->turn == 0)
        return 0;

    // The peak is at an end, or else where a search by thirds closes in on it.
    double high = segment_steepness(segment);
    double low =
        levels_off(segment) ? 0 : least(fabs(segment->start.pitch), fabs(final_pitch(segment)));
    while (high - low > FINEST_PITCH) {
        double third = (high - low) / 3;
        if (torsion_at_pitch(segment, low + third) < torsion_at_pitch(segment, high - third))
            low += third;
        else
            high -= third;
    }
    return greatest(torsion_at_pitch(segment, low), torsion_at_pitch(segment, high));
}

double segment_stride(const Segment *segment, double distance)
{
    if (!segment_is_polynomial(segment))
        return INFINITY;
    Bezier first = bezier_derivative(&segment->polynomial.curve);
    Bezier second = bezier_derivative(&first);
    double parameter = parameter_at(segment, distance);
    double speed = vec3_length(bezier_at(&first, parameter));
    double step = STRIDE_CHANGE * speed / vec3_length(bezier_at(&second, parameter));
    return speed * least(step, 1 / (STRIDES * square(second.count)));
}

double segment_bulge(const Segment *segment, double length)
{
    // The curvature bounds it, as does the length, and however long a level circle is, its
    // diameter.
    double curvature = segment_is_polynomial(segment)
                           ? segment->polynomial.curvature
                           : sqrt(square(segment->turn) + square(segment->pull));
    double bulge = least(curvature * square(length) / 8, length / 2);
    bool level_circle = segment->turn != 0 && segment->pull == 0 && segment->start.pitch == 0;
    return level_circle ? least(bulge, 2 / fabs(segment->turn)) : bulge;
}

double segment_steepness(const Segment *segment)
{
    if (segment_is_polynomial(segment))
        return segment->polynomial.steepness;
    return greatest(fabs(segment->start.pitch), fabs(final_pitch(segment)));
}

Interval segment_altitudes(const Segment *segment)
{
    if (segment_is_polynomial(segment))
        return (Interval){segment->polynomial.lowest, segment->polynomial.highest};
    double first = segment->start.position.z;
    if (segment->start.pitch == 0 && segment->pull == 0)
        return (Interval){first, first};

    double last = segment_pose(segment, segment->length).position.z;
    double turning = first;
    if (levels_off(segment))
        turning = segment_pose(segment, -segment->start.pitch / segment->pull).position.z;
    return (Interval){least(least(first, last), turning), greatest(greatest(first, last), turning)};
}

double segment_bending_energy(const Segment *segment)
{
    if (segment_is_polynomial(segment))
        return polynomial_bending_energy(&segment->polynomial);

    // The mean of cos^4 over the pitches, in a form that stays exact as the pull shrinks to
    // nothing.
    double swing = segment->pull * segment->length;
    double middle = segment->start.pitch + swing / 2;
    double mean =
        (3 + 4 * cos(2 * middle) * chord_ratio(swing) + cos(4 * middle) * chord_ratio(2 * swing)) /
        8;
    return (square(segment->pull) + square(segment->turn) * mean) * segment->length;
}
