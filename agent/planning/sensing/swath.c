#include "agent/planning/sensing/swath.h"

#include "core/base/angle.h"

#define FRAME_OVERLAP 1.25 // a frame is this many strides long, to allow for gusts and jitter
#define SCAN_STEPS 64      // across the camera's reach, to find ground that is in view
#define EDGE_HALVINGS 16   // that find an edge of the swath to a centimetre or so

Frustum frustum_of(const Camera *camera, Attitude attitude)
{
    Camera pointed = *camera;
    if (camera->gimbal) {
        pointed.tilt = PI / 2;
        pointed.pan = 0;
        attitude = (Attitude){.yaw = attitude.yaw};
    }
    View view = camera_view(&pointed, attitude);
    Vec3 wide = vec3_scale(view.ahead, view.middle.x), tall = vec3_scale(view.ahead, view.middle.y);
    return (Frustum){view.ahead,
                     {vec3_add_scaled(wide, view.focal, view.right),
                      vec3_add_scaled(wide, -view.focal, view.right),
                      vec3_add_scaled(tall, view.focal, view.down),
                      vec3_add_scaled(tall, -view.focal, view.down)}};
}

Interval frustum_chord(const Frustum *frustum, double north, double height, double reach)
{
    const Interval none = {0, -1};
    if (fabs(north) >= reach)
        return none;
    double half = sqrt(square(reach) - square(north));
    Interval chord = {-half, half};
    for (int i = 0; i < COUNT_OF(frustum->sides); i++) {
        Vec3 side = frustum->sides[i];
        double inside = side.y * north - side.z * height;
        if (side.x > 0)
            chord.low = greatest(chord.low, -inside / side.x);
        else if (side.x < 0)
            chord.high = least(chord.high, -inside / side.x);
        else if (inside < 0)
            return none;
    }
    return chord;
}

double swath_frame_time(const Camera *camera)
{
    return ceil(camera->rate / TICKS_PER_SECOND) / camera->rate;
}

double swath_width(const Swath *swath)
{
    return swath->across.high - swath->across.low;
}

Interval swath_chord(const Swath *swath, double left)
{
    return frustum_chord(&swath->frustum, left, swath->height, swath->reach);
}

static bool is_swept(const Swath *swath, double left)
{
    Interval chord = swath_chord(swath, left);
    return chord.high - chord.low >= FRAME_OVERLAP * swath->stride;
}

// The edge of the swath between an offset that is swept and one that is not.
static double find_edge(const Swath *swath, double inside, double outside)
{
    for (int i = 0; i < EDGE_HALVINGS; i++) {
        double middle = (inside + outside) / 2;
        *(is_swept(swath, middle) ? &inside : &outside) = middle;
    }
    return inside;
}

// A frame's footprint is convex, so what is swept is one band. Try the optical axis first, since a
// long lens may fall between the steps of the scan.
static Interval find_band(const Swath *swath)
{
    Vec3 axis = swath->frustum.axis;
    double left = axis.z < 0 ? -swath->height * axis.y / axis.z : 0;
    for (int i = 1; !is_swept(swath, left); i++) {
        if (i == SCAN_STEPS)
            return (Interval){0, 0};
        left = swath->reach * (2.0 * i / SCAN_STEPS - 1);
    }
    return (Interval){find_edge(swath, left, -swath->reach), find_edge(swath, left, swath->reach)};
}

Swath swath_of(const Vehicle *vehicle, const Envelope *envelope, double course, double height)
{
    // An aeroplane points into its airflow.
    Vec3 along = vec3_from_angles(course, 0);
    double speed = wind_ground_speed(envelope->wind, along, envelope->cruise);
    Vec3 air = vec3_sub(vec3_scale(along, speed), envelope->wind);
    Attitude attitude = {0};
    if (!envelope->hovers)
        attitude = (Attitude){.yaw = vec2_angle(vec3_xy(air)) - course, .pitch = vec3_pitch(air)};

    Swath widest = {0};
    ARRAY_EACH (const Camera, camera, &vehicle->cameras) {
        if (height <= 0 || height >= camera->range)
            continue;
        Swath swath = {.frustum = frustum_of(camera, attitude),
                       .height = height,
                       .reach = sqrt(square(camera->range) - square(height)),
                       .stride = speed * swath_frame_time(camera)};
        swath.across = find_band(&swath);
        if (swath_width(&swath) > swath_width(&widest))
            widest = swath;
    }
    return widest;
}
