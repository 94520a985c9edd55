#include "perception/estimation/hull.h"

#include "core/base/angle.h"
#include "perception/fusion/squares.h"

#define SIGMAS 4        // of error that a bound allows for
#define MARK_SIGMAS 3   // fewer, since many marks guard the same corner
#define SECTORS 16      // directions in which a mark is remembered
#define GROWTHS 8       // times that a disc is grown towards its farthest mark
#define LEAST_DOUBT 1.0 // m

// A corner is located from a run of looks over which its ray swings this far: enough for a range,
// and too little for the ray to slide far round the outline.
#define CORNER_SWING 0.12 // rad
#define CORNER_SIGMA 0.04 // of its distance: one less sure than that is not used

// Two silhouettes leave room for a box, whose corners stand out of the circle. The corners of a
// large obstacle are soon located by their own rays, so the room for them has a limit.
#define MOST_CORNER_ROOM 20.0 // m

void hull_clear(Hull *hull)
{
    hull->narrowest = INFINITY;
    hull->widest = 0;
    hull->marks.count = 0;
    hull->cornered[SIDE_LEFT] = hull->cornered[SIDE_RIGHT] = false;
    hull->ends[0] = hull->ends[1] = (Height){-INFINITY, INFINITY};
}

void hull_assign(Hull *hull, const Hull *source)
{
    Hull copy = *source;
    copy.marks = hull->marks;
    ARRAY_ASSIGN(&copy.marks, &source->marks);
    *hull = copy;
}

void hull_free(Hull *hull)
{
    ARRAY_FREE(&hull->marks);
}

static Vec2 look_offset(const Look *look, Vec2 point)
{
    return vec2_sub(point, vec3_xy(look->origin));
}

void hull_add_widths(Hull *hull, const LookArray *looks, const Fix *fix)
{
    ARRAY_EACH (const Look, look, looks) {
        if (!look_is_whole(look))
            continue;
        double width = fix_half_width(fix, vec2_unit(look_offset(look, fix_center(fix))), NULL);
        hull->narrowest = least(hull->narrowest, width);
        hull->widest = greatest(hull->widest, width);
    }
}

// Adds the point nearest to one side's rays in a run of looks, if they locate it well.
static void add_corner(Hull *hull, const Look *run, int count, int side, Vec2 center)
{
    Squares squares = {.size = 2};
    for (const Look *look = run; look < run + count; look++) {
        Vec2 offset = look_offset(look, center), across = vec2_left(look->sides[side]);
        double distance = greatest(vec2_length(offset), 1);
        double variance = look_errors(look, distance, count).side * square(distance);
        squares_add(&squares,
                    &(Equation){{across.x, across.y}, -vec2_dot(across, offset), variance});
    }
    Gaussian found;
    if (!squares_solve(&squares, &found))
        return;

    const Look *middle = &run[count / 2];
    Vec2 point = vec2_add(center, (Vec2){found.mean[0], found.mean[1]}), ray = middle->sides[side];
    double sigma = sqrt(found.covariance[0][0] + found.covariance[1][1]);
    double distance = vec2_dot(look_offset(middle, point), ray);
    sigma *= distance / vec2_length(look_offset(middle, center));
    if (distance > 0 && sigma < CORNER_SIGMA * distance) {
        ARRAY_PUSH(&hull->marks, (Mark){point, vec2_scale(ray, sigma)});
        hull->cornered[side] = true;
    }
}

// Whether a look goes on from the one before it, with that side in sight in both.
static bool continues(const Look *look, int side)
{
    const Look *before = look - 1;
    return !look->cut[side] && !before->cut[side] && look->since > before->until &&
           vec2_dot(look->sides[side], before->sides[side]) > 1 - square(2 * CORNER_SWING) / 2;
}

// Works back from the newest look, in runs that overlap by half.
static void add_side_corners(Hull *hull, const LookArray *looks, int side, Vec2 center)
{
    for (int last = looks->count - 1; last > 0;) {
        const Look *items = looks->items;
        int first = last;
        double swing = 0;
        while (first > 0 && swing < CORNER_SWING && continues(&items[first], side))
            swing = fabs(vec2_cross(items[--first].sides[side], items[last].sides[side]));
        if (last - first >= 2)
            add_corner(hull, &items[first], last - first + 1, side, center);
        last = swing < CORNER_SWING ? first - 1 : (first + last) / 2;
    }
}

void hull_add_corners(Hull *hull, const LookArray *looks, Vec2 center)
{
    add_side_corners(hull, looks, SIDE_LEFT, center);
    add_side_corners(hull, looks, SIDE_RIGHT, center);
}

void hull_add_rays(Hull *hull, const LookArray *looks, Vec2 center)
{
    ARRAY_EACH (const Look, look, looks)
        for (int side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
            Vec2 ray = look->sides[side];
            double along = greatest(vec2_dot(look_offset(look, center), ray), 0);
            Mark mark = {.point = vec2_add_scaled(vec3_xy(look->origin), along, ray)};
            ARRAY_PUSH(&hull->marks, mark);
        }
}

void hull_add_ends(Hull *hull, const LookArray *looks, Disc disc)
{
    ARRAY_EACH (const Look, look, looks) {
        double distance = vec2_length(look_offset(look, disc.center));
        double angle_variance = look->pixel_variance / look->count + look->attitude_variance;
        for (int i = 0; i < 2; i++) {
            // The ray touches the obstacle somewhere over the disc.
            double slope = look->slopes[i], lever = distance * (1 + square(slope));
            double height = side_sign(SIDE_TOP + i) * (look->origin.z + distance * slope);
            double slack = (disc.radius + disc.doubt) * fabs(slope) +
                           SIGMAS * sqrt(look->position_variance + square(lever) * angle_variance);
            Height *end = &hull->ends[i];
            end->at_least = greatest(end->at_least, height - slack);
            if (!look->cut[SIDE_TOP + i])
                end->at_most = least(end->at_most, height + slack);
        }
    }
}

double hull_end(const Hull *hull, Side end)
{
    // Bounds that contradict each other are not believed.
    const Height *height = &hull->ends[end - SIDE_TOP];
    return side_sign(end) * (height->at_least <= height->at_most ? height->at_most : INFINITY);
}

void hull_thin(Hull *hull, Vec2 center)
{
    Mark kept[SECTORS];
    double reach[SECTORS] = {0};
    ARRAY_EACH (const Mark, mark, &hull->marks) {
        Vec2 offset = vec2_sub(mark->point, center);
        int sector = (int)(angle_positive(vec2_angle(offset)) / TAU * SECTORS) % SECTORS;
        if (vec2_length(offset) > reach[sector]) {
            reach[sector] = vec2_length(offset);
            kept[sector] = *mark;
        }
    }
    hull->marks.count = 0;
    for (int i = 0; i < SECTORS; i++)
        if (reach[i] > 0)
            ARRAY_PUSH(&hull->marks, kept[i]);
}

// How far from `center` a mark would be with an error of so many sigmas, the worse way.
static double mark_reach(const Mark *mark, Vec2 center, double sigmas)
{
    Vec2 offset = vec2_sub(mark->point, center);
    double sign = vec2_dot(offset, mark->error) < 0 ? -1 : 1;
    return vec2_length(vec2_add_scaled(offset, sign * sigmas, mark->error));
}

// The mark farthest from a point, or the point itself if there is none.
static Vec2 farthest_mark(const Hull *hull, Vec2 from)
{
    Vec2 farthest = from;
    double reach = 0;
    ARRAY_EACH (const Mark, mark, &hull->marks) {
        double distance = vec2_distance(mark->point, from);
        if (distance > reach) {
            farthest = mark->point;
            reach = distance;
        }
    }
    return farthest;
}

void hull_prune(Hull *hull, Disc disc)
{
    for (int i = hull->marks.count - 1; i >= 0; i--) {
        const Mark *mark = &hull->marks.items[i];
        Vec2 along = vec2_unit(mark->error), offset = vec2_sub(disc.center, mark->point);
        double most = SIGMAS * vec2_length(mark->error);
        Vec2 nearest =
            vec2_add_scaled(mark->point, clamp(vec2_dot(offset, along), -most, most), along);
        if (vec2_distance(nearest, disc.center) < disc.radius + disc.error)
            ARRAY_REMOVE(&hull->marks, i);
    }
}

Disc hull_edge_disc(const LookArray *looks, Vec2 edge)
{
    Disc disc = {.center = edge};
    ARRAY_EACH (const Look, look, looks) {
        Vec2 ray = look->sides[look->cut[SIDE_LEFT] ? SIDE_LEFT : SIDE_RIGHT];
        Vec2 cut =
            vec2_add_scaled(vec3_xy(look->origin), vec2_length(look_offset(look, edge)), ray);
        if (vec2_distance(edge, cut) > 2 * disc.radius)
            disc =
                (Disc){.center = vec2_lerp(edge, cut, 0.5), .radius = vec2_distance(edge, cut) / 2};
    }
    return disc;
}

Disc hull_corner_disc(const Hull *hull)
{
    Vec2 a = farthest_mark(hull, hull->marks.items[0].point), b = farthest_mark(hull, a);
    Disc disc = {.center = vec2_lerp(a, b, 0.5), .radius = vec2_distance(a, b) / 2};
    ARRAY_EACH (const Mark, mark, &hull->marks)
        disc.error = greatest(disc.error, SIGMAS * vec2_length(mark->error) / 2);
    return hull_enclose(hull, disc);
}

Disc hull_enclose(const Hull *hull, Disc disc)
{
    // Each growth is the least that holds both the disc and its farthest mark.
    for (int i = 0; i < GROWTHS; i++) {
        Vec2 farthest = farthest_mark(hull, disc.center);
        double distance = vec2_distance(farthest, disc.center);
        if (distance <= disc.radius)
            break;
        double growth = (distance - disc.radius) / 2;
        disc.center = vec2_lerp(disc.center, farthest, growth / distance);
        disc.radius += growth;
    }

    // Allow for the marks' errors, and for corners that have not been seen.
    ARRAY_EACH (const Mark, mark, &hull->marks)
        disc.error = greatest(disc.error, mark_reach(mark, disc.center, MARK_SIGMAS) - disc.radius);
    double corner = vec2_length((Vec2){disc.radius, least(hull->narrowest, disc.radius)});
    disc.doubt = disc.error + LEAST_DOUBT + least(corner - disc.radius, MOST_CORNER_ROOM);
    return disc;
}
