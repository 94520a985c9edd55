#include "agent/planning/two_step/inputs.h"

#include "agent/planning/two_step/modes.h"
#include "core/base/angle.h"
#include "core/curve/dubins.h"

#define AIM_CHANCE 0.6    // that the inputs aim at the goal itself, and not at a point about it
#define SCATTER 1.0       // turn radii: the greatest sigma of that point
#define LEVEL_CHANCE 0.25 // that a change of pitch levels off
#define WIDEST 2.0        // turn radii, of a turn or a loop
#define SMALLEST 1e-3     // rad; a mode that changes the direction by less is not flown

// What a mode's inputs are chosen for.
typedef struct Aim {
    Pose from;
    Vec3 point;    // m
    double pitch;  // rad to reach, for a mode that changes it
    double radius; // m, for a mode that curves
} Aim;

static Aim choose_aim(const Leg *leg, Pose from, Vec3 goal)
{
    Random *random = leg->random;
    Agility agility = leg->envelope.agility;
    Interval altitudes = leg->surroundings.space.altitudes;
    Aim aim = {.from = from, .point = goal};
    if (!random_chance(random, AIM_CHANCE)) {
        double sigma = SCATTER * agility.radius * random_uniform(random, 0, 1);
        aim.point.x += random_normal(random, sigma);
        aim.point.y += random_normal(random, sigma);
        aim.point.z =
            clamp(goal.z + random_normal(random, sigma / 2), altitudes.low, altitudes.high);
    }
    if (!random_chance(random, LEVEL_CHANCE))
        aim.pitch =
            clamp(vec3_pitch(vec3_sub(aim.point, from.position)), -agility.climb, agility.climb);
    aim.radius = agility.radius * pow(WIDEST, square(random_uniform(random, 0, 1)));
    return aim;
}

// Straight on, until abreast of the point or for a part of that way. If the point is behind, a
// short run may still lead to room for a turn.
static Segment straight(const Leg *leg, Aim aim)
{
    double ahead = vec3_dot(vec3_sub(aim.point, aim.from.position),
                            vec3_from_angles(aim.from.yaw, aim.from.pitch));
    double length = greatest(ahead, aim.radius) * least(random_uniform(leg->random, 0.05, 2), 1);
    return (Segment){.start = aim.from,
                     .length = greatest(length, modes_roll_length(leg->envelope.agility))};
}

static Segment loop(Aim aim)
{
    double change = aim.pitch - aim.from.pitch;
    return (Segment){.start = aim.from,
                     .length = fabs(change) * aim.radius,
                     .pull = copysign(1 / aim.radius, change)};
}

// Round towards the point, until facing it.
static Segment turn(Aim aim)
{
    Dubins way = dubins_to_point(aim.from, vec3_xy(aim.point), aim.radius);
    return (Segment){.start = aim.from, .length = way.lengths[0], .turn = way.turns[0]};
}

// The same track, pulling towards the pitch with the curvature that the turn leaves.
static Segment spatial(Aim aim, Agility agility)
{
    Segment segment = turn(aim);
    double track = segment.length;
    double spare = sqrt(greatest(square(1 / agility.radius) - square(segment.turn), 0));
    double rise = clamp(sin(aim.pitch) - sin(aim.from.pitch), -spare * track, spare * track);
    if (fabs(rise) < SMALLEST) {
        segment.length = aim.from.pitch != 0 ? track / cos(aim.from.pitch) : 0;
        return segment;
    }
    segment.pull = rise / track;
    segment.length = (asin(sin(aim.from.pitch) + rise) - aim.from.pitch) / segment.pull;
    return segment;
}

bool inputs_choose(const Leg *leg, const Segment *before, Pose from, Vec3 goal, Path *edge)
{
    // A turn needs a pitch of zero. The pitch also decides between level flight and a climb.
    static const Manoeuvre MODES[] = {MANOEUVRE_LEVEL, MANOEUVRE_LOOP, MANOEUVRE_SPATIAL,
                                      MANOEUVRE_TURN};
    Agility agility = leg->envelope.agility;
    Manoeuvre mode = MODES[random_below(leg->random, COUNT_OF(MODES) - (from.pitch != 0))];

    // The mode starts where the roll into it ends.
    edge->count = 0;
    Manoeuvre last = modes_of_shape(before);
    if (mode != MANOEUVRE_SPATIAL && last != MANOEUVRE_SPATIAL &&
        (mode == MANOEUVRE_TURN || last == MANOEUVRE_TURN)) {
        path_append(edge, (Segment){.start = from, .length = modes_roll_length(agility)});
        from = path_end(edge);
    }

    Aim aim = choose_aim(leg, from, goal);
    Segment segment = mode == MANOEUVRE_LEVEL  ? straight(leg, aim)
                      : mode == MANOEUVRE_LOOP ? loop(aim)
                      : mode == MANOEUVRE_TURN ? turn(aim)
                                               : spatial(aim, agility);
    path_append(edge, segment);
    return segment.length > SMALLEST * agility.radius;
}
