#include "perception/estimation/prism.h"

#define LEAST_DOUBT 1.5 // m all round
#define TRIFLE 0.7      // m that an outline may gain for having a vertex fewer

// The marks that are about as good as the best make the first drawing. The rest only add to it.
#define PEER_RATIO 5.0 // of the lengths of ray that they leave open
#define PEER_MORE 15.0 // m
#define EXPLAINED 0.4  // of its slack, within which a ray adds nothing to a point

// An error of range has a long tail away from the camera, which later rays will find in time.
#define MOST_BEYOND 250.0 // m past its likeliest range, that a mark is drawn to

// With no range at all, the obstacle is supposed to lie between these parts of the limit.
#define SUPPOSED_NEAR 0.45
#define SUPPOSED_BEST 0.8

// A ray with no good range is drawn for a reach either side of where it passes what is known. That
// is more if it passes farther off. Where the outline is cut, the obstacle is taken to go on.
#define LEAST_REACH 10.0   // m
#define MOST_REACH 100.0   // m
#define LEANING 20.0       // m towards its own range, if it touches what is drawn already
#define GRAZING_REACH 10.0 // times the gap, along a ray that grazes a side
#define CUT_REACH 0.25     // the same, along a ray that meets a face
#define ONWARD 0.5         // the same, by which the face goes on
#define MOST_OBLIQUE 0.3   // the cosine at which a ray is still taken to meet that face

// What is not seen is taken to be a little deeper than it is wide, and to bulge a little more than
// a circle.
#define BULGE 0.6         // of the chord
#define DEPTH 1.25        // of the width
#define MOST_DEPTH 100.0  // m
#define MOST_BEHIND 150.0 // m, with the error of range
#define MOST_BULGE 80.0   // m
#define SAME_SIDE 0.7     // the cosine between two views that show the same front
#define LEAST_BULGE 10.0  // m that are allowed even if the nearest point is known

// Tops and bases.
#define MIDDLE_ERROR 1.5 // times the best mark's error of range, for the skeleton's middle
#define BALL_RADIUS 50.0 // m from the front, beyond which no end is taken to peak
#define OVERTOPPED 10.0  // m by which the obstacle may be seen to pass one that is its own

/// A drawing in the making.
typedef struct Sketch {
    const Dossier *dossier;
    Mark anchor;     // the best mark
    Mark front;      // the best on the nearest point; zero if there is none
    Convex skeleton; // the likeliest points
    Convex flesh;    // the same with their errors
    Convex spine;    // the skeleton, with the likeliest points of the marks that are only kept
    bool grown;      // a rougher mark has been drawn

} Sketch;

/// How a ray lies to the skeleton.
typedef struct Passing {
    Vec2 known;   // m, the vertex nearest to it
    double gap;   // m between them
    double range; // m along the ray, at which the obstacle would most simply reach it
} Passing;

static Stretch overlap(Stretch a, Stretch b)
{
    return (Stretch){greatest(a.from, b.from), least(a.to, b.to)};
}

// The stretch that the bounds leave to a mark.
static Stretch confined(const Sketch *sketch, const Mark *mark)
{
    return mark_confine(mark, sketch->dossier->bounds, DOSSIER_BOUNDS, 1);
}

static void add_stretch(Sketch *sketch, const Mark *mark, Stretch stretch, double likeliest)
{
    Vec2 corners[4], point = mark_point(mark, clamp(likeliest, stretch.from, stretch.to));
    for (int i = 0; i < 4; i++) {
        double range = i < 2 ? stretch.from : stretch.to, slack = mark_slack(mark, range);
        corners[i] = vec2_add_scaled(mark_point(mark, range), i % 2 ? slack : -slack,
                                     vec2_left(mark->heading));
    }
    convex_add(&sketch->flesh, corners, 4);
    convex_add(&sketch->skeleton, &point, 1);
}

// The height that the top is surely below, or the base above. The ray to it is read over the middle
// of the skeleton, which is right for a ball and errs on the safe side for a flat end.
static double end_height(const Sketch *sketch, Side end)
{
    const Mark *ray = &sketch->dossier->ends[end - SIDE_TOP];
    double sign = side_sign(end), rise = mark_rise(ray, sign, 1);
    if (ray->limit <= 0)
        return sign * INFINITY;
    Vec2 eye = vec3_xy(ray->origin);
    double range = vec2_distance(eye, convex_center(&sketch->skeleton));
    double error = MIDDLE_ERROR * (sketch->anchor.best - sketch->anchor.near);
    range = rise > 0 ? least(range, convex_distance(&sketch->skeleton, eye) + BALL_RADIUS) + error
                     : greatest(range - error, 0);
    double height = sign * ray->origin.z + ray->shift + rise * range;

    // An end that the obstacle has been seen to pass by far is some other obstacle's.
    double reached = sketch->dossier->reached[end - SIDE_TOP];
    return sign * (height < reached - OVERTOPPED ? INFINITY : greatest(height, reached));
}

// Whether a mark's line passes close by a vertex, or crosses the polygon.
static bool is_explained(const Mark *mark, const Convex *line, const Convex *points)
{
    for (int i = 0; i < points->count; i++) {
        Vec2 offset = vec2_sub(points->vertices[i], vec3_xy(mark->origin));
        double range = vec2_dot(offset, mark->heading);
        if (range >= mark->near && range <= mark->far &&
            fabs(vec2_cross(mark->heading, offset)) < EXPLAINED * mark_slack(mark, range))
            return true;
    }
    return convex_overlaps(line, points);
}

// Draws one of the best marks. Returns whether it adds to the skeleton.
static bool draw_peer(Sketch *sketch, const Mark *mark)
{
    Stretch stretch = overlap(confined(sketch, mark), (Stretch){0, mark->best + MOST_BEYOND});
    if (stretch.from > stretch.to)
        return false;
    Convex line = mark_line(mark, stretch);

    if (is_explained(mark, &line, &sketch->skeleton))
        return false;
    add_stretch(sketch, mark, stretch, mark->best);
    return true;
}

// Where a mark's ray passes the skeleton, or meets the face that goes on from there.
static Passing find_passing(const Convex *skeleton, const Mark *mark, Stretch open)
{
    Passing passing = {.gap = INFINITY};
    for (int i = 0; i < skeleton->count; i++) {
        double gap =
            fabs(vec2_cross(mark->heading, vec2_sub(skeleton->vertices[i], vec3_xy(mark->origin))));
        if (gap < passing.gap)
            passing = (Passing){.known = skeleton->vertices[i], .gap = gap};
    }
    Vec2 facing = mark_is_cut(mark) ? mark->facing : mark->heading;
    double range = vec2_dot(vec2_sub(passing.known, vec3_xy(mark->origin)), facing) /
                   greatest(vec2_dot(mark->heading, facing), MOST_OBLIQUE);
    passing.range = clamp(greatest(range, mark_is_cut(mark) ? passing.gap : 0), open.from, open.to);
    return passing;
}

// Draws a ray that meets a face. Returns the point to which the face is taken to go on.
static Vec2 draw_cut(Sketch *sketch, const Mark *mark, Stretch open, bool touches)
{
    Passing passing = find_passing(&sketch->skeleton, mark, open);
    Vec2 point = mark_point(mark, passing.range);
    point = vec2_add_scaled(point, least(ONWARD * passing.gap, MOST_REACH),
                            vec2_unit(vec2_sub(point, passing.known)));
    if (touches)
        return point;
    double range = passing.range, reach = least(LEAST_REACH + CUT_REACH * passing.gap, MOST_REACH);
    add_stretch(sketch, mark,
                overlap(open, (Stretch){greatest(range - reach, range / 2), range + reach}), range);
    convex_add(&sketch->flesh, &point, 1);
    return point;
}

// Draws a ray that grazes the obstacle, and returns its likeliest point. One that touches the
// drawing already is supposed to do so as near to the rest as it can.
static Vec2 draw_graze(Sketch *sketch, const Mark *mark, Stretch open, bool touches)
{
    Passing passing = find_passing(&sketch->skeleton, mark, open);
    double range = passing.range;
    double likeliest = mark->best > 0 ? clamp(mark->best, open.from, open.to) : range;
    Stretch between = {least(range, likeliest), greatest(range, likeliest)};
    if (touches) {
        add_stretch(sketch, mark, overlap(between, (Stretch){range - LEANING, range + LEANING}),
                    range);
        return mark_point(mark, range);
    }
    double reach = least(LEAST_REACH + GRAZING_REACH * passing.gap, MOST_REACH);
    Stretch wider = {greatest(between.from - reach, likeliest / 2), between.to + reach};
    add_stretch(sketch, mark, overlap(open, wider), likeliest);
    return mark_point(mark, likeliest);
}

// Draws a rougher mark, in full only if it misses `outline` and what has been added since. Returns
// whether it is worth keeping: it may be needed once the doubt has shrunk.
static bool draw_stray(Sketch *sketch, const Mark *mark, const Convex *outline)
{
    Stretch open = confined(sketch, mark);
    if (open.from >= open.to)
        return false;
    double horizon = convex_reach(outline, vec3_xy(mark->origin)) + MOST_REACH;
    Convex line = mark_line(mark, (Stretch){open.from, clamp(horizon, open.from, open.to)});
    if (is_explained(mark, &line, &sketch->spine))
        return false;

    bool touches = convex_overlaps(&line, outline) || convex_overlaps(&line, &sketch->flesh);
    Vec2 point = mark_is_cut(mark) ? draw_cut(sketch, mark, open, touches)
                                   : draw_graze(sketch, mark, open, touches);
    convex_add(&sketch->spine, &point, 1);
    sketch->grown = sketch->grown || !touches || !mark_is_cut(mark);
    return true;
}

// Adds the rectangle that reaches `behind` and `before` metres from a chord.
static void add_slab(Convex *shape, const Vec2 chord[2], Vec2 away, double before, double behind)
{
    Vec2 corners[4];
    for (int i = 0; i < 4; i++)
        corners[i] = vec2_add_scaled(chord[i % 2], i < 2 ? behind : -before, away);
    convex_add(shape, corners, 4);
}

// The sketch with what may lie unseen on either side of the chord across the skeleton.
static Footprint fill_out(const Sketch *sketch)
{
    const Convex *skeleton = &sketch->skeleton;
    const Mark *anchor = &sketch->anchor;
    Vec2 chord[2], sight = anchor->heading;
    convex_flanks(skeleton, sight, chord);
    Vec2 middle = vec2_lerp(chord[0], chord[1], 0.5), along = vec2_sub(chord[1], chord[0]);
    Vec2 away = vec2_unit(vec2_left(along));
    away = vec2_scale(away, copysign(1, vec2_dot(away, sight)));
    double width = fabs(vec2_cross(sight, along));

    // A known nearest point shows how far the front stands out.
    double bulge = least(least(BULGE * vec2_length(along), width), MOST_BULGE);
    const Mark *front = &sketch->front;
    if (vec2_dot(front->heading, sight) > SAME_SIDE) {
        double proud = vec2_dot(vec2_sub(middle, mark_point(front, front->near)), away);
        bulge = least(bulge, greatest(proud, 0) + LEAST_BULGE);
    }
    double nearer = (anchor->best - anchor->near) * vec2_dot(away, sight);
    double farther = (anchor->far - anchor->best) * vec2_dot(away, sight);

    // A range that is only supposed already reaches as near as can be afforded.
    bool supposed = sketch->dossier->marks[0].best <= 0;
    Footprint footprint = {*skeleton, sketch->flesh};
    const Vec2 axis[] = {middle, middle};
    add_slab(&footprint.core, axis, away, bulge / (2 * BULGE), bulge / (2 * BULGE));
    add_slab(&footprint.outline, chord, away, supposed ? 0 : bulge + nearer,
             least(least(DEPTH * width, MOST_DEPTH) + farther, MOST_BEHIND));

    // Nothing lies beyond a ray that has grazed the obstacle.
    for (int i = 0; i < DOSSIER_BOUNDS; i++) {
        const Bound *bound = &sketch->dossier->bounds[i];
        if (bound->slack > 0)
            convex_clip(&footprint.outline, bound->point, bound->outward);
    }
    return footprint;
}

// A mark with its range, or with one supposed if none is known of the whole obstacle.
static Mark ranged(const Dossier *dossier, int index)
{
    Mark mark = dossier->marks[index];
    if (dossier->marks[0].best > 0 || mark.time < dossier->marks[0].time)
        return mark;
    mark.far =
        mark.limit /
        (mark_is_cut(&mark) ? greatest(vec2_dot(mark.heading, mark.facing), MOST_OBLIQUE) : 1);
    mark.near = SUPPOSED_NEAR * mark.far;
    mark.best = SUPPOSED_BEST * mark.far;
    return mark;
}

// Draws the best marks, and notes which are `settled` by that and which are `needed`.
static void draw_peers(Sketch *sketch, bool *settled, bool *needed)
{
    for (int i = 0; i < sketch->dossier->count; i++) {
        Mark mark = ranged(sketch->dossier, i);
        if (mark.nearest && !sketch->front.nearest) {
            sketch->front = mark;
            needed[i] = true;
        }
        bool first = sketch->skeleton.count == 0;
        double longest = PEER_RATIO * (sketch->anchor.far - sketch->anchor.near) + PEER_MORE;
        if (mark.best <= 0 || (!first && mark.far - mark.near > longest))
            continue;
        sketch->anchor = first ? mark : sketch->anchor;
        settled[i] = true;
        needed[i] |= draw_peer(sketch, &mark);
    }
}

Prism prism_draw(Dossier *dossier)
{
    Sketch sketch = {.dossier = dossier};
    bool settled[DOSSIER_MARKS] = {0}, needed[DOSSIER_MARKS] = {0};
    draw_peers(&sketch, settled, needed);
    if (sketch.skeleton.count == 0)
        return (Prism){0};

    double top = end_height(&sketch, SIDE_TOP), base = end_height(&sketch, SIDE_BOTTOM);

    // The rougher marks count only where that drawing misses them.
    Footprint footprint = fill_out(&sketch);
    sketch.spine = sketch.skeleton;
    int kept = 0;
    for (int i = 0; i < dossier->count; i++)
        if ((!settled[i] && draw_stray(&sketch, &dossier->marks[i], &footprint.outline)) ||
            needed[i])
            dossier->marks[kept++] = dossier->marks[i];
    dossier->count = kept;
    if (sketch.grown) {
        Convex first = footprint.outline;
        footprint = fill_out(&sketch);
        convex_add(&footprint.outline, first.vertices, first.count);
    }

    footprint.outline = convex_grown(&footprint.outline, LEAST_DOUBT);
    convex_simplify(&footprint.outline, TRIFLE);
    convex_clip_to(&footprint.core, &footprint.outline, 0);
    if (footprint.core.count == 0 || footprint.outline.count == 0)
        return (Prism){0};
    return (Prism){footprint, least(base, top), greatest(base, top), sketch.anchor};
}
