#include "agent/planning/two_step/sight.h"

#include "core/base/angle.h"

#define SLACK_PER_RADIUS radians(30) // between a circle and a chord as long as its radius
#define MOST_SLACK radians(45)       // more would swing a path far off its line
#define ROUNDING 1e-6                // rad or m
#define ROUNDS 4                     // of drawing taut
#define HALVINGS 5                   // of a move that does not fit

Bearing sight_bearing(const Sight *sight, Vec3 a, Vec3 b)
{
    Segment line = segment_line(a, b, 0);
    return (Bearing){line.start.yaw, line.start.pitch,
                     least(SLACK_PER_RADIUS * line.length / sight->radius, MOST_SLACK)};
}

Vec2 sight_corner(Bearing in, Bearing out)
{
    Vec2 corner = {angle_signed(out.yaw - in.yaw), out.pitch - in.pitch};
    return (Vec2){isnan(corner.x) ? 0 : corner.x, isnan(corner.y) ? 0 : corner.y};
}

static bool can_turn(Bearing in, Bearing out)
{
    return vec2_length(sight_corner(in, out)) <= in.slack + out.slack + ROUNDING;
}

bool sight_joins(const Sight *sight, Bearing in, Vec3 a, Vec3 b, Bearing out)
{
    Bearing line = sight_bearing(sight, a, b);
    return vec3_distance(a, b) > ROUNDING && fabs(line.pitch) <= sight->climb + ROUNDING &&
           can_turn(in, line) && can_turn(line, out) && clearance_of_line(&sight->space, a, b);
}

double sight_length(const Chain *chain)
{
    double length = 0;
    for (int i = 1; i < chain->count; i++)
        length += vec3_distance(chain->items[i - 1], chain->items[i]);
    return length;
}

static Bearing bearing_into(const Sight *sight, const Chain *chain, int index)
{
    const Vec3 *point = &chain->items[index];
    return index > 0 ? sight_bearing(sight, point[-1], *point) : sight->first;
}

static Bearing bearing_out_of(const Sight *sight, const Chain *chain, int index)
{
    return index + 1 < chain->count ? bearing_into(sight, chain, index + 1) : sight->last;
}

static bool sees(const Sight *sight, const Chain *chain, int from, int to)
{
    return sight_joins(sight, bearing_into(sight, chain, from), chain->items[from],
                       chain->items[to], bearing_out_of(sight, chain, to));
}

// Goes from each point that is kept to the furthest that it sees.
static void skip_points(const Sight *sight, Chain *chain)
{
    int kept = 0;
    for (int next = 1; next < chain->count; next++) {
        int seen = chain->count - 1;
        while (seen > next && !sees(sight, chain, kept, seen))
            seen--;
        chain->items[++kept] = chain->items[seen];
        next = seen;
    }
    chain->count = kept + 1;
}

// Moves a point some of the way to a goal, if its two lines allow.
static void draw_towards(const Sight *sight, Chain *chain, int index, Vec3 goal)
{
    Vec3 old = chain->items[index];
    for (int i = 1; i <= HALVINGS; i++) {
        chain->items[index] = vec3_lerp(old, goal, ldexp(1, -i));
        if (sees(sight, chain, index - 1, index) && sees(sight, chain, index, index + 1))
            return;
    }
    chain->items[index] = old;
}

// Draws a point towards the line between its neighbours, in height alone and then in full, and
// then along each of its own lines.
static void draw_taut(const Sight *sight, Chain *chain, int index)
{
    const Vec3 *point = &chain->items[index];
    double before = vec3_distance(point[-1], *point);
    Vec3 direct =
        vec3_lerp(point[-1], point[1], before / (before + vec3_distance(*point, point[1])));
    draw_towards(sight, chain, index, vec3_at(vec3_xy(*point), direct.z));
    draw_towards(sight, chain, index, direct);
    draw_towards(sight, chain, index, point[-1]);
    draw_towards(sight, chain, index, point[1]);
}

void sight_filter(const Sight *sight, Chain *chain)
{
    skip_points(sight, chain);
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 1; i + 1 < chain->count; i++)
            draw_taut(sight, chain, i);
        skip_points(sight, chain);
    }
}

void sight_poses(const Sight *sight, const Chain *chain, PoseArray *poses)
{
    poses->count = 0;
    for (int i = 0; i < chain->count; i++) {
        Bearing in = bearing_into(sight, chain, i);
        Bearing out = bearing_out_of(sight, chain, i);
        Pose pose = {.position = chain->items[i]};
        if (i == 0 || i == chain->count - 1) {
            // An end keeps what is fixed of its direction, and takes the rest from its line.
            Bearing fixed = i == 0 ? in : out;
            Bearing line = i == 0 ? out : in;
            pose.yaw = isnan(fixed.yaw) ? line.yaw : fixed.yaw;
            pose.pitch = isnan(fixed.pitch) ? line.pitch : fixed.pitch;
        } else {
            // It is level at a crest or a trough, so that a path does not overshoot in height.
            pose.yaw = in.yaw + sight_corner(in, out).x * in.slack / (in.slack + out.slack);
            pose.pitch = in.pitch * out.pitch > 0 ? (in.pitch + out.pitch) / 2 : 0;
        }
        ARRAY_PUSH(poses, pose);
    }
}
