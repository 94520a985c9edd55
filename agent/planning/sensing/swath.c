#include "agent/planning/sensing/swath.h"

#include "core/base/angle.h"

#define FRAME_OVERLAP 1.25 // a frame is this many strides long, to allow for gusts and jitter
#define SCAN_STEPS 64      // across the camera's reach, to find ground that is in view
#define EDGE_HALVINGS 20   // that find an edge of the swath to a millimetre or so

View swath_view(const Camera *camera, Attitude attitude)
{
    if (!camera->gimbal)
        return camera_view(camera, attitude);
    Camera lowered = *camera;
    lowered.tilt = PI / 2;
    lowered.pan = 0;
    return camera_view(&lowered, (Attitude){.yaw = attitude.yaw});
}

void swath_sides(const View *view, Vec3 sides[4])
{
    for (int i = 0; i < 2; i++) {
        double focal = i ? view->focal : -view->focal;
        sides[i] = vec3_add_scaled(vec3_scale(view->ahead, view->middle.x), focal, view->right);
        sides[i + 2] = vec3_add_scaled(vec3_scale(view->ahead, view->middle.y), focal, view->down);
    }
}

double swath_width(const Swath *swath)
{
    return swath->across.high - swath->across.low;
}

Interval swath_chord(const Swath *swath, double left)
{
    double half = sqrt(greatest(square(swath->reach) - square(left), 0));
    Interval chord = {-half, half};
    Vec3 sides[4];
    swath_sides(&swath->view, sides);
    for (int i = 0; i < 4; i++) {
        double inside = sides[i].y * left - sides[i].z * swath->height;
        if (sides[i].x > 0)
            chord.low = greatest(chord.low, -inside / sides[i].x);
        else if (sides[i].x < 0)
            chord.high = least(chord.high, -inside / sides[i].x);
        else if (inside < 0)
            return (Interval){0, -1};
    }
    return chord;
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
    Vec3 axis = swath->view.ahead;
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
        Swath swath = {.view = swath_view(camera, attitude),
                       .height = height,
                       .reach = sqrt(square(camera->range) - square(height)),
                       .stride = speed / camera->rate};
        swath.across = find_band(&swath);
        if (swath_width(&swath) > swath_width(&widest))
            widest = swath;
    }
    return widest;
}
