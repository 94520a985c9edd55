#include "perception/recognition/likeness.h"

#include "core/base/angle.h"
#include "core/vision/silhouette.h"

#define GATE 5.5         // sigmas: four sides that do match fail it five times in a million
#define SIDE_CREDIT 8.0  // off the misfit for each side that matches, so that more is better
#define MAP_SIGMA 0.25   // m by which each side of a mapped obstacle may be misplaced
#define SIZE_SIGMA 0.15  // of a ball's size: nothing that flies is round
#define STRAY_SIGMAS 4.0 // in the distance that a ball may stray
#define LEAST_SIGMA 2e-4 // rad: no detector is believed to be better, whatever it claims
#define LEAST_STRAY 0.5  // m, even for a path that is flown exactly
#define STEEP 0.1        // the horizontal part of a ray below which its azimuth is not trusted
#define LEAST_LEVEL 1e-6 // the horizontal part of a ray that points straight up or down

/// One side of a sighting, against the same side of what is known.
typedef struct Edge {
    double excess;   // rad by which the ray lies outside
    Vec3 outward;    // unit, square to the ray
    double distance; // m along the ray
    bool open;       // the ray may lie anywhere inside
} Edge;

/// The errors of what is known, each one sigma in metres.
typedef struct Doubts {
    double place; // common to all sides
    double swell; // outward, on all sides alike
    double side;  // each side's own
} Doubts;

double likeness_shift(const Sighting *sighting)
{
    return GATE * (sighting->position_sigma + MAP_SIGMA);
}

// The angle by which a ray that matches may be off, apart from errors of position.
static double leeway(const Sighting *sighting)
{
    return GATE * (greatest(sighting->pixel_sigma, LEAST_SIGMA) + sighting->attitude_sigma);
}

// The covariance of two sides' excesses.
static double covariance(const Sighting *sighting, const Edge *edges, Doubts doubts, int i, int j)
{
    const Edge *a = &edges[i], *b = &edges[j];
    double turn = vec3_dot(vec3_cross(sighting->rays[i], a->outward),
                           vec3_cross(sighting->rays[j], b->outward));
    double place = square(sighting->position_sigma) + square(doubts.place);
    double metres = place * vec3_dot(a->outward, b->outward) + square(doubts.swell);
    double angles = square(sighting->attitude_sigma) * turn;
    if (i == j) {
        metres += square(doubts.side);
        angles += square(greatest(sighting->pixel_sigma, LEAST_SIGMA));
    }
    return angles + metres / (a->distance * b->distance);
}

// The Mahalanobis distance of the sides that must match, squared, less their credit.
static double misfit(const Sighting *sighting, const Edge *edges, Doubts doubts)
{
    double errors[SIDE_COUNT], matrix[SIDE_COUNT][SIDE_COUNT];
    for (int i = 0; i < SIDE_COUNT; i++) {
        errors[i] = edges[i].excess;
        for (int j = 0; j <= i; j++)
            matrix[i][j] = covariance(sighting, edges, doubts, i, j);
        if (errors[i] > GATE * sqrt(matrix[i][i]))
            return INFINITY;
    }

    // Take the sides in turn, and remove from the later ones what each explains of them.
    double sum = 0, credit = 0;
    for (int k = 0; k < SIDE_COUNT; k++) {
        if (edges[k].open)
            continue;
        sum += square(errors[k]) / matrix[k][k];
        credit += SIDE_CREDIT;
        for (int i = k + 1; i < SIDE_COUNT; i++) {
            double gain = matrix[i][k] / matrix[k][k];
            errors[i] -= gain * errors[k];
            for (int j = k + 1; j <= i; j++)
                matrix[i][j] -= gain * matrix[j][k];
        }
    }
    return sum <= square(GATE) ? sum - credit : INFINITY;
}

static Edge obstacle_edge(const Sighting *sighting, const Silhouette *silhouette, Side side)
{
    Vec3 ray = sighting->rays[side];
    const Extreme *extremes = silhouette->extremes;
    double level = greatest(vec2_length(vec3_xy(ray)), LEAST_LEVEL);
    Edge edge = {.outward = sighting_outward(ray, side),
                 .distance = extremes[side].distance / level,
                 .open = sighting->cut[side]};
    if (side == SIDE_TOP) {
        edge.excess = vec3_pitch(ray) - atan(silhouette->top);
    } else if (side == SIDE_BOTTOM) {
        // Something that the map gives no base meets the ground somewhere.
        edge.excess = atan(silhouette->bottom) - vec3_pitch(ray);
        edge.open = edge.open || isinf(silhouette->bottom);
    } else {
        double half = (extremes[SIDE_LEFT].azimuth - extremes[SIDE_RIGHT].azimuth) / 2;
        double off = angle_signed(vec2_angle(vec3_xy(ray)) - extremes[SIDE_RIGHT].azimuth - half);
        edge.excess = level * ((side == SIDE_LEFT ? off : -off) - half);
    }
    return edge;
}

// The silhouette from the navigated position. If that is over the obstacle, the true one may be
// just beside it, so the nearest place that has a silhouette is tried instead.
static bool find_silhouette(const Sighting *sighting, const Obstacle *obstacle,
                            Silhouette *silhouette)
{
    static const Vec3 WAYS[] = {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}};
    if (silhouette_find(obstacle, sighting->origin, silhouette))
        return true;
    for (int sigmas = 1; sigmas < GATE; sigmas++)
        for (int way = 0; way < COUNT_OF(WAYS); way++) {
            double step = sigmas * sighting->position_sigma;
            if (silhouette_find(obstacle, vec3_add_scaled(sighting->origin, step, WAYS[way]),
                                silhouette))
                return true;
        }
    return false;
}

// Whether the sides pass by the circle round an obstacle, within range, and the top no higher than
// its own. It is quick, and rules out nearly every building of a city.
static bool may_show(const Sighting *sighting, const Obstacle *obstacle)
{
    Vec2 offset = vec3_xy(vec3_sub(obstacle->center, sighting->origin));
    double shift = likeness_shift(sighting);
    double slack = shift + leeway(sighting) * (fabs(offset.x) + fabs(offset.y) + obstacle->radius);
    double reach = obstacle->radius + slack;
    for (Side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        Vec2 ray = vec3_xy(sighting->rays[side]);
        if (fabs(vec2_cross(ray, offset)) > reach || vec2_dot(ray, offset) < -reach)
            return false;
    }
    double distance = vec2_length(offset);
    if (distance - obstacle->radius - shift > sighting->range)
        return false;
    Vec3 top = sighting->rays[SIDE_TOP];
    double run = top.z > 0 ? distance - obstacle->radius : distance + obstacle->radius;
    double rise = obstacle->top - sighting->origin.z;
    return top.z * run - vec2_length(vec3_xy(top)) * rise <= slack + leeway(sighting) * fabs(rise);
}

double likeness_to_obstacle(const Sighting *sighting, const Obstacle *obstacle)
{
    Silhouette silhouette;
    if (!may_show(sighting, obstacle) || !find_silhouette(sighting, obstacle, &silhouette))
        return INFINITY;
    Edge edges[SIDE_COUNT];
    for (Side side = 0; side < SIDE_COUNT; side++)
        edges[side] = obstacle_edge(sighting, &silhouette, side);
    return misfit(sighting, edges, (Doubts){.side = MAP_SIGMA});
}

// The way out of a ball's outline at one side. Nearly straight up or down, a small error of
// attitude turns the horizon right round, so the outline's own axes are used.
static Vec3 ball_outward(const Sighting *sighting, Vec3 middle, Side side)
{
    if (vec2_length(vec3_xy(middle)) > STEEP || !sighting_is_whole(sighting))
        return sighting_outward(middle, side);
    Vec3 out = vec3_sub(sighting->rays[side], middle);
    return vec3_unit(vec3_add_scaled(out, -vec3_dot(out, middle), middle));
}

double likeness_to_ball(const Sighting *sighting, Ball ball)
{
    Vec3 offset = vec3_sub(ball.center, sighting->origin), middle = sighting_middle(sighting);
    double distance = vec3_length(offset), radius = ball.size / 2;
    double place = greatest(ball.stray, LEAST_STRAY) / STRAY_SIGMAS;
    double shift = place + sighting->position_sigma;
    if (vec3_dot(offset, middle) <= 0 || distance <= radius ||
        distance - radius - GATE * shift > sighting->range)
        return INFINITY;

    Edge edges[SIDE_COUNT];
    for (Side side = 0; side < SIDE_COUNT; side++) {
        Vec3 outward = ball_outward(sighting, middle, side);
        double beside = (vec3_dot(offset, outward) + radius) / distance;
        edges[side] = (Edge){.excess = vec3_dot(sighting->rays[side], outward) - beside,
                             .outward = outward,
                             .distance = distance,
                             .open = sighting->cut[side]};
    }

    // It also looks larger if it is nearer than expected.
    double swell = radius * (SIZE_SIGMA + shift / distance);
    return misfit(sighting, edges, (Doubts){.place = place, .swell = swell});
}
