#include "perception/detector/box.h"

#define EDGE_MARGIN 2.0 // pixels from the image's edge within which a box reaches it
#define NARROWEST 0.5   // pixels, of half an outline
#define NUDGE 1e-4      // rad, for finding which way is up in the image
#define SAME_WAY 0.5    // the cosine of the angle within which two verticals run together
// Towards a lean of 45 degrees, a box says nothing of its object's shape. Its errors are magnified
// by no more than this, which is reached at 36 degrees.
#define MOST_GAIN 6.0
// An object is taken to be round if it is about as tall as it is wide, and square-ended if it is
// long.
#define ROUND_ASPECT 1.25
#define SQUARE_ASPECT 2.0
#define LEAST_ROUNDNESS 0.1 // so that what perspective does to a square end errs on the wide side

/// A box in the axes of the image that are nearest to the horizon's right and up.
typedef struct Upright {
    Vec2 middle;          // pixels
    Vec2 across, along;   // unit: those two axes
    Vec2 half;            // pixels, along each
    Vec2 up;              // unit: the vertical, at the middle
    double cosine, sine;  // of the angle between `up` and `along`; neither is negative
    bool cut[SIDE_COUNT]; // the box reaches the image's edge
} Upright;

/// The direction in which a vertical line rises through a pixel.
static Vec2 up_at(const View *view, Vec2 pixel)
{
    Vec3 ray = view_ray(view, pixel), raised = vec3_add(ray, (Vec3){0, 0, NUDGE});
    Vec2 step = vec2_sub(view_pixel(view, raised), view_pixel(view, ray));
    return vec2_length(step) > 1e-9 ? vec2_unit(step) : (Vec2){0, -1};
}

static bool is_flank(Side side)
{
    return side == SIDE_LEFT || side == SIDE_RIGHT;
}

/// The way out through a side, given the way up. The image's y runs down, so left turns to right.
static Vec2 outward(Vec2 up, Side side)
{
    Vec2 axis = is_flank(side) ? vec2_left(up) : up;
    return vec2_scale(axis, side == SIDE_RIGHT || side == SIDE_TOP ? 1 : -1);
}

static Vec2 edge_middle(const Upright *box, Side side)
{
    double reach = is_flank(side) ? box->half.x : box->half.y;
    return vec2_add_scaled(box->middle, reach, outward(box->along, side));
}

static Upright stand_up(ImageBox plain, const Camera *camera, const View *view)
{
    Vec2 size = {camera->width, camera->height}, centre = vec2_scale(size, 0.5);
    Vec2 low = {greatest(plain.low.x, 0), greatest(plain.low.y, 0)};
    Vec2 high = {least(plain.high.x, size.x), least(plain.high.y, size.y)};
    Vec2 half = vec2_scale(vec2_sub(high, low), 0.5);

    // Turn by quarters until it leans least.
    Upright box = {.middle = vec2_add(low, half)};
    box.up = up_at(view, box.middle);
    bool sideways = fabs(box.up.x) > fabs(box.up.y);
    box.along = sideways ? (Vec2){copysign(1, box.up.x), 0} : (Vec2){0, copysign(1, box.up.y)};
    box.across = outward(box.along, SIDE_RIGHT);
    box.half = sideways ? (Vec2){half.y, half.x} : half;
    box.cosine = vec2_dot(box.up, box.along);
    box.sine = fabs(vec2_dot(box.up, box.across));

    for (Side side = 0; side < SIDE_COUNT; side++) {
        Vec2 out = outward(box.along, side);
        double reach = vec2_dot(vec2_sub(edge_middle(&box, side), centre), out);
        box.cut[side] = reach >= fabs(vec2_dot(centre, out)) - EDGE_MARGIN;
    }
    return box;
}

/// How round the ends of an object of this size are taken to be, up to 1.
static double roundness(double width, double height)
{
    double aspect = greatest(width, height) / greatest(least(width, height), NARROWEST);
    return clamp((SQUARE_ASPECT - aspect) / (SQUARE_ASPECT - ROUND_ASPECT), LEAST_ROUNDNESS, 1);
}

/// The outline of something that is all in the image. It is as far out each way from the middle.
static Detection whole_outline(const Upright *box)
{
    double sum = box->cosine + box->sine;
    double gain = sum / greatest(box->cosine - box->sine, sum / MOST_GAIN);
    double mean = (box->half.x + box->half.y) / 2, excess = gain * (box->half.x - box->half.y) / 2;

    // That is its size if its ends are round. Square ones fill the same box with less.
    double scale = 1 / sum + roundness(mean + excess, mean - excess) * (1 - 1 / sum);
    Detection outline = {0};
    for (Side side = 0; side < SIDE_COUNT; side++) {
        double reach = scale * (is_flank(side) ? mean + excess : mean - excess);
        outline.pixels[side] =
            vec2_add_scaled(box->middle, greatest(reach, NARROWEST), outward(box->up, side));
    }
    return outline;
}

/// The end at which an upright object touches the left or right edge of its box.
static Side touching_end(const Upright *box, const View *view, Side side)
{
    Vec2 up = up_at(view, edge_middle(box, side));
    return vec2_dot(up, outward(box->along, side)) > 0 ? SIDE_TOP : SIDE_BOTTOM;
}

/// Moves a pixel along the vertical through it, until it is level with the middle of the box.
static Vec2 level(const Upright *box, const View *view, Vec2 pixel)
{
    // Near the nadir the verticals fan out, and that level may be nowhere near.
    if (vec2_dot(up_at(view, pixel), box->up) < SAME_WAY)
        return pixel;
    double azimuth = vec2_angle(vec3_xy(view_ray(view, pixel)));
    Vec3 ray = vec3_from_angles(azimuth, vec3_pitch(view_ray(view, box->middle)));
    return view_holds(view, ray) ? view_pixel(view, ray) : pixel;
}

/// A point on the left or right side. The side leaves the image through a corner of the box, or
/// else ends in the image, a `bulge` outside that corner.
static Vec2 side_point(const Upright *box, const View *view, Side side, double bulge)
{
    Vec2 edge = edge_middle(box, side);
    if (box->cut[side])
        return edge;
    Side end = touching_end(box, view, side);
    Vec2 corner = vec2_add_scaled(edge, box->half.y, outward(box->along, end));
    if (!box->cut[end])
        corner = vec2_add_scaled(corner, bulge, outward(box->up, side));
    return level(box, view, corner);
}

/// What each end that is in the image adds to the width between two corners of the box, half of
/// which is `slimmest`. Only what is long in the image is known not to be a ball.
static double end_bulge(const Upright *box, double slimmest)
{
    double flat = 2 * square(box->sine), domed = 1 - box->cosine + box->sine;
    double share = flat + roundness(slimmest, greatest(box->half.y, slimmest)) * (domed - flat);
    int ends = !box->cut[SIDE_TOP] + !box->cut[SIDE_BOTTOM];
    return share * slimmest / greatest(1 - ends * share / 2, 1 / MOST_GAIN);
}

/// The outline of something that goes on beyond the image.
static Detection cut_outline(const Upright *box, const View *view)
{
    Detection outline = {0};
    for (Side side = 0; side < SIDE_COUNT; side++)
        outline.cut[side] = box->cut[side];

    // The sides.
    double slimmest = box->half.x * box->cosine - box->half.y * box->sine;
    double bulge = end_bulge(box, greatest(slimmest, 0));
    Vec2 left = side_point(box, view, SIDE_LEFT, bulge);
    Vec2 right = side_point(box, view, SIDE_RIGHT, bulge);
    Vec2 spine = vec2_lerp(left, right, 0.5), rightward = outward(box->up, SIDE_RIGHT);
    bool crossed = vec2_dot(vec2_sub(right, left), rightward) < 2 * NARROWEST;
    outline.pixels[SIDE_LEFT] = crossed ? vec2_add_scaled(spine, -NARROWEST, rightward) : left;
    outline.pixels[SIDE_RIGHT] = crossed ? vec2_add_scaled(spine, NARROWEST, rightward) : right;

    // The ends are where the spine meets the box.
    for (Side end = SIDE_TOP; end <= SIDE_BOTTOM; end++) {
        double rise = vec2_dot(vec2_sub(edge_middle(box, end), spine), box->along);
        outline.pixels[end] = vec2_add_scaled(spine, rise / box->cosine, box->up);
    }

    // What leans out through a side of the image takes that end with it.
    for (Side side = SIDE_LEFT; side <= SIDE_RIGHT; side++)
        if (box->cut[side] && slimmest < EDGE_MARGIN)
            outline.cut[touching_end(box, view, side)] = true;
    return outline;
}

Detection box_outline(ImageBox box, const Camera *camera, const View *view)
{
    Upright upright = stand_up(box, camera, view);
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (upright.cut[side])
            return cut_outline(&upright, view);
    return whole_outline(&upright);
}

void box_fill_frame(const Findings *findings, const Camera *camera, Frame *frame)
{
    View view = camera_view_swivelled(camera, frame->attitude, frame->gimbal);
    frame->count = 0;
    for (int i = 0; i < findings->outline_count; i++)
        frame->detections[frame->count++] = findings->outlines[i];
    for (int i = 0; i < findings->box_count; i++)
        frame->detections[frame->count++] = box_outline(findings->boxes[i], camera, &view);
}
