#include "agent/planning/timing/way.h"

#include "agent/planning/shape/steer.h"
#include "core/base/angle.h"

#define LEVEL 1e-9    // m or rad that are rounding
#define NO_PIECE 1e-9 // m
#define PIECES 4      // of a track: the opening turn and a Dubins path

// A path seen from above, before any straights are let into it.
typedef struct Track {
    double turns[PIECES];   // 1/m
    double lengths[PIECES]; // m
    Interval swing;         // rad, the range of its yaw from that of the start
} Track;

bool way_is_level(Pose from, Pose to)
{
    return fabs(to.position.z - from.position.z) + fabs(from.pitch) + fabs(to.pitch) < LEVEL;
}

// Appends a level piece, and moves the pose to its end.
static void advance(Pose *pose, double turn, double length, Path *path)
{
    pose->pitch = 0;
    Segment piece = {.start = *pose, .length = length, .turn = turn};
    path_append(path, piece);
    *pose = segment_pose(&piece, length);
}

void way_append_dubins(Pose from, const Dubins *dubins, Path *path)
{
    for (int i = 0; i < COUNT_OF(dubins->turns); i++)
        advance(&from, dubins->turns[i], dubins->lengths[i], path);
}

static bool track_make(const Way *way, double bow, Track *track)
{
    Segment opening = steer_turn(way->from, way->radius, way->side * bow / way->radius);
    Pose turned = segment_pose(&opening, opening.length);
    Dubins rest;
    if (way->word == DUBINS_WORD_COUNT)
        rest = dubins_shortest(turned, way->to, way->radius);
    else if (!dubins_word(turned, way->to, way->radius, way->word, &rest))
        return false;

    *track = (Track){.turns = {opening.turn, rest.turns[0], rest.turns[1], rest.turns[2]},
                     .lengths = {bow, rest.lengths[0], rest.lengths[1], rest.lengths[2]}};
    double yaw = 0;
    for (int i = 0; i < PIECES; i++) {
        yaw += track->turns[i] * track->lengths[i];
        track->swing = (Interval){least(track->swing.low, yaw), greatest(track->swing.high, yaw)};
    }
    return true;
}

// Appends a track with two straights of one length let in. They head in opposite directions, so the
// end stays where it is.
static void track_append(const Track *track, Pose pose, double slide, Path *path)
{
    double middle = (track->swing.low + track->swing.high) / 2;
    double cuts[] = {middle - PI / 2, middle + PI / 2};
    bool pending[] = {slide > 0, slide > 0};
    double yaw = 0;
    for (int i = 0; i < PIECES; i++) {
        double turn = track->turns[i];
        double flown = 0;
        for (int k = 0; k < 2 && turn != 0; k++) {
            int cut = turn > 0 ? k : 1 - k;
            double at = (cuts[cut] - yaw) / turn;
            if (pending[cut] && at > -NO_PIECE && at < track->lengths[i] + NO_PIECE) {
                at = clamp(at, flown, track->lengths[i]);
                advance(&pose, turn, at - flown, path);
                advance(&pose, 0, slide, path);
                flown = at;
                pending[cut] = false;
            }
        }
        advance(&pose, turn, track->lengths[i] - flown, path);
        yaw += turn * track->lengths[i];
    }
}

// Appends the climb from one pose to the other along the x axis, if it fits in that much track.
static bool side_view(const Way *way, double track, Path *view)
{
    Pose from = {{0, 0, way->from.position.z}, 0, way->from.pitch};
    Pose to = {{track, 0, way->to.position.z}, 0, way->to.pitch};
    if (!steer_between(from, to, way->agility, PROFILE_EVEN, view))
        return false;
    ARRAY_EACH (const Segment, segment, view)
        if (segment->turn != 0 && segment->length > NO_PIECE)
            return false;
    return true;
}

// How far along a segment of a side view it passes over `x`.
static double distance_over(const Segment *climb, double x)
{
    double track = x - climb->start.position.x;
    double pitch = climb->start.pitch;
    if (climb->pull == 0)
        return track / cos(pitch);
    return (asin(clamp(sin(pitch) + climb->pull * track, -1, 1)) - pitch) / climb->pull;
}

// Appends the path that looks like one path from above and like another from the side.
static void lift(const Path *track, const Path *view, Path *path)
{
    ARRAY_EACH (const Segment, piece, track) {
        ARRAY_EACH (const Segment, climb, view) {
            double low = greatest(piece->offset, climb->start.position.x);
            double high =
                least(piece->offset + piece->length, segment_pose(climb, climb->length).position.x);
            if (high <= low)
                continue;
            Segment part =
                segment_part(climb, distance_over(climb, low), distance_over(climb, high));
            Pose below = segment_pose(piece, low - piece->offset);
            part.start.position = vec3_at(vec3_xy(below.position), part.start.position.z);
            part.start.yaw = below.yaw;
            part.turn = piece->turn;
            path_append(path, part);
        }
    }
}

// The radius that is left for turning when the curvature is shared with a pull.
static double climbing_radius(Agility agility)
{
    Path climb = {0};
    Pose higher = {.position = {0, 0, agility.radius}};
    double pull =
        steer_between((Pose){0}, higher, agility, PROFILE_EVEN, &climb) ? climb.items[0].pull : 0;
    ARRAY_FREE(&climb);
    return 1 / sqrt(1 / square(agility.radius) - square(pull));
}

// The opening turn after which one arc to the other side leads on to the last circle. If the
// circles are too far apart for that, nothing stops the bow, and half a turn is enough to slide.
static double fullest_bow(const Way *way)
{
    double offset = way->side * way->radius;
    Vec2 normals =
        vec2_left(vec2_sub(vec2_from_angle(way->to.yaw), vec2_from_angle(way->from.yaw)));
    Vec2 between =
        vec2_add_scaled(vec3_xy(vec3_sub(way->to.position, way->from.position)), offset, normals);
    double sine = vec2_length(between) / (4 * way->radius);
    double angle = way->side * (vec2_angle(between) - way->from.yaw) + asin(least(sine, 1));
    angle = angle_positive(angle + LEVEL);
    return way->radius * (sine < 1 ? greatest(angle - LEVEL, 0) : greatest(angle, PI + LEVEL));
}

bool way_make(Pose from, Pose to, Agility agility, int kind, Way *way)
{
    *way = (Way){.from = from,
                 .to = to,
                 .agility = agility,
                 .radius = way_is_level(from, to) ? agility.radius : climbing_radius(agility),
                 .side = kind % 2 ? -1 : 1,
                 .word = DUBINS_WORD_COUNT};
    if (kind < 2)
        way->bow.high = fullest_bow(way);
    else if (kind < 4)
        way->bow.low = way->bow.high = TAU * way->radius;
    else
        way->word = (DubinsWord)(kind - 4);

    Track fullest;
    if (!track_make(way, way->bow.high, &fullest))
        return false;
    bool slides = fullest.swing.high - fullest.swing.low > PI;
    way->most = slides ? INFINITY : way->bow.high - way->bow.low;
    return true;
}

bool way_path(const Way *way, double amount, Path *path)
{
    double bow = way->bow.low + amount;
    double slide = greatest(bow - way->bow.high, 0);
    Track track;
    path->count = 0;
    if (!track_make(way, least(bow, way->bow.high), &track))
        return false;
    if (way_is_level(way->from, way->to)) {
        track_append(&track, way->from, slide, path);
        return true;
    }

    Path above = {0};
    Path view = {0};
    track_append(&track, way->from, slide, &above);
    if (side_view(way, path_length(&above), &view))
        lift(&above, &view, path);
    ARRAY_FREE(&above);
    ARRAY_FREE(&view);
    return path->count > 0;
}
