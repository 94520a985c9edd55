#include "agent/planning/ph/link.h"

#include "agent/planning/ph/quintic.h"
#include "core/base/angle.h"

#define SAMPLES 16           // intervals along a quintic; even, for Simpson's rule
#define ROUNDING 1e-9        // m or rad
#define STEEPNESS_SLACK 5e-7 // rad, so that an end may be as steep as the limit
#define SWEEP 1.5   // times the leg's scale: the radius at which bending costs as much as length
#define HURRIED 0.1 // the same in a hurry
#define ROTOR_RADIUS 0.05 // of a multirotor's scale: it would all but stop in a tighter turn

// The search for a tuning.
#define FIRST_STEP 0.6
#define GOOD_STEP 0.1   // at which it stops once the bounds are kept
#define LAST_STEP 0.03  // at which it gives up
#define MOST_SWEEPS 16  // over the freedoms
#define TIGHTENING 0.96 // of the bounds for samples, each time that a peak lay between them
#define TIGHTENINGS 3

Rules link_rules(const Leg *leg)
{
    const Envelope *envelope = &leg->envelope;
    double scale = leg_scale(leg);
    bool turns = envelope->agility.radius > 0;

    // A multirotor slows down to bend, so a hurry is no reason for it to bend more.
    return (Rules){.leg = leg,
                   .radius = turns ? scale : ROTOR_RADIUS * scale,
                   .torsion = envelope->torsion > 0 ? envelope->torsion : INFINITY,
                   .stiffness = square((leg->hurry && turns ? HURRIED : SWEEP) * scale)};
}

bool link_is_level(const Link *link)
{
    return fabs(link->from.pitch) + fabs(link->to.pitch) +
               fabs(link->from.position.z - link->to.position.z) <
           ROUNDING;
}

static Quintic quintic_of(const Rules *rules, const Link *link)
{
    // Tangents about as long as the arc that would join the poses give the evenest curvature.
    Vec3 first = vec3_from_angles(link->from.yaw, link->from.pitch);
    Vec3 last = vec3_from_angles(link->to.yaw, link->to.pitch);
    Vec3 chord = vec3_sub(link->to.position, link->from.position);
    double turn = vec3_angle_between(first, chord) + vec3_angle_between(chord, last);
    double arc = greatest(vec3_length(chord) * (1 + square(turn) / 24), rules->radius * turn);

    const double *tuning = link->tuning;
    first = vec3_scale(first, arc * exp(tuning[FREEDOM_FIRST_TANGENT]));
    last = vec3_scale(last, arc * exp(tuning[FREEDOM_LAST_TANGENT]));
    return quintic_between((QuinticEnd){link->from.position, first, tuning[FREEDOM_FIRST_ANGLE]},
                           (QuinticEnd){link->to.position, last, tuning[FREEDOM_LAST_ANGLE]});
}

typedef struct Probe {
    double speed;           // m for each unit of the parameter
    Vec3 tangent, binormal; // unit
    double curvature;       // 1/m
    double torsion;         // 1/m, to either side
} Probe;

static Probe sample_at(const Bezier *derivatives, double parameter, bool twists)
{
    Vec3 velocity = bezier_at(&derivatives[0], parameter);
    Vec3 binormal = vec3_cross(velocity, bezier_at(&derivatives[1], parameter));
    double speed = vec3_length(velocity);
    double area = vec3_length(binormal);
    Probe sample = {.speed = speed,
                    .tangent = vec3_scale(velocity, 1 / speed),
                    .curvature = area / (speed * square(speed))};
    if (twists) {
        sample.binormal = vec3_scale(binormal, 1 / area);
        sample.torsion =
            fabs(vec3_dot(sample.binormal, bezier_at(&derivatives[2], parameter))) / area;
    }
    return sample;
}

// How far samples of a curve stray above or below the room that there is, in radii.
static double altitude_excess(const Rules *rules, const Bezier *curve)
{
    Interval room = rules->leg->surroundings.space.altitudes;
    double excess = 0;
    for (int i = 1; i < SAMPLES; i++) {
        double z = bezier_at(curve, (double)i / SAMPLES).z;
        excess = greatest(excess, greatest(room.low - z, z - room.high) - ROUNDING);
    }
    return excess / rules->radius;
}

// Sets the length and the cost. Returns by how much samples pass a `share` of the bounds: zero if
// they keep to it.
static double survey(const Rules *rules, double share, Link *link)
{
    Quintic quintic = quintic_of(rules, link);
    Bezier derivatives[3] = {bezier_derivative(&quintic.curve)};
    derivatives[1] = bezier_derivative(&derivatives[0]);
    derivatives[2] = bezier_derivative(&derivatives[1]);
    bool twists = isfinite(rules->torsion) && !bezier_is_planar(&quintic.curve);

    double energy = 0, curvature = 0, torsion = 0, rise = 0;
    Probe before = {0};
    for (int i = 0; i <= SAMPLES; i++) {
        Probe sample = sample_at(derivatives, (double)i / SAMPLES, twists);
        int weight = i == 0 || i == SAMPLES ? 1 : 2 + 2 * (i % 2);
        energy += weight * square(sample.curvature) * sample.speed / (3 * SAMPLES);
        curvature = greatest(curvature, sample.curvature);
        torsion = greatest(torsion, sample.torsion);
        rise = greatest(rise, fabs(sample.tangent.z));

        // A spike between two samples shows in how far their directions differ.
        if (i > 0) {
            double step = (before.speed + sample.speed) / (2 * SAMPLES);
            curvature = greatest(curvature, vec3_distance(before.tangent, sample.tangent) / step);
            torsion = greatest(torsion, vec3_distance(before.binormal, sample.binormal) / step);
        }
        before = sample;
    }
    link->length = quintic.length;
    link->cost = quintic.length + rules->stiffness * energy;
    if (!isfinite(link->cost))
        return INFINITY;

    // An end that is itself as steep as the limit leaves no share to spare.
    double climb = rules->leg->envelope.agility.climb;
    climb = greatest(climb < PI / 2 ? share * climb : climb,
                     greatest(fabs(link->from.pitch), fabs(link->to.pitch)));
    return log(greatest(curvature * rules->radius / share, 1)) +
           log(greatest(torsion / (share * rules->torsion), 1)) +
           log(greatest(rise / (sin(climb) + ROUNDING), 1)) +
           (link_is_level(link) ? 0 : altitude_excess(rules, &quintic.curve));
}

bool link_estimate(const Rules *rules, Link *link)
{
    return survey(rules, 1, link) == 0;
}

bool link_confirm(const Rules *rules, Link *link)
{
    Quintic quintic = quintic_of(rules, link);
    Segment *segment = &link->segment;
    return segment_polynomial(quintic.curve.control, BEZIER_MOST - 1, segment) &&
           segment_curvature(segment) * rules->radius <= 1 &&
           segment_steepness(segment) <= rules->leg->envelope.agility.climb + STEEPNESS_SLACK &&
           (isinf(rules->torsion) || segment_torsion(segment) <= rules->torsion);
}

Breach link_breach(const Rules *rules, const Link *link)
{
    Segment segment = link->segment;
    return clearance_of_path(&rules->leg->surroundings.space, &(Path){&segment, 1, 1}, 0);
}

// The best tuning so far: the one that passes the bounds least, and of those the cheapest.
typedef struct Fit {
    const Rules *rules;
    double share; // of the bounds, that samples may use
    Link *link;
    double excess;
} Fit;

static bool adopt(Fit *fit, Link *trial)
{
    double excess = survey(fit->rules, fit->share, trial);
    if (!(excess < fit->excess || (excess == 0 && trial->cost < fit->link->cost - ROUNDING)))
        return false;
    *fit->link = *trial;
    fit->excess = excess;
    return true;
}

// Steps along each freedom, and along both tangents at once, halving the step when none helps.
static void descend(Fit *fit, double step)
{
    static const double MOVES[][FREEDOM_COUNT] = {
        {1, 1}, {1, 0}, {0, 1}, {0, 0, 1, 0}, {0, 0, 0, 1}, {0, 0, 1, 1}, {0, 0, 1, -1}};
    int moves = link_is_level(fit->link) ? 3 : COUNT_OF(MOVES);
    for (int i = 0; i < MOST_SWEEPS && step > (fit->excess > 0 ? LAST_STEP : GOOD_STEP); i++) {
        bool moved = false;
        for (int move = 0; move < 2 * moves; move++) {
            Link trial = *fit->link;
            for (int freedom = 0; freedom < FREEDOM_COUNT; freedom++)
                trial.tuning[freedom] += (move % 2 ? -step : step) * MOVES[move / 2][freedom];
            if (adopt(fit, &trial)) {
                moved = true;
                move |= 1; // the opposite move would only undo it
            }
        }
        step /= moved ? 1 : 2;
    }
}

bool link_fit(const Rules *rules, Pose from, Pose to, Link *link)
{
    // Start from the best of the four interpolants.
    *link = (Link){.from = from, .to = to};
    Fit fit = {rules, 1, link, INFINITY};
    for (int i = 0; i < 4; i++)
        adopt(&fit, &(Link){.from = from, .to = to, .tuning = {0, 0, PI * (i & 1), PI * (i >> 1)}});

    for (int i = 0; i < TIGHTENINGS; i++) {
        descend(&fit, i == 0 ? FIRST_STEP : 2 * GOOD_STEP);
        if (fit.excess > 0)
            return false;
        if (link_confirm(rules, link))
            return true;
        fit.share *= TIGHTENING;
        fit.excess = survey(rules, fit.share, link);
    }
    return false;
}
