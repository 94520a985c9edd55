// Whether a flight is one that the vehicle can fly, judged from its positions.
//
// Velocities are those of chords through the air. A chord is shorter than the curve that it spans,
// rounding blurs a short one, and gusts move the air by an amount that is not recorded. Each limit
// is widened by just what these can account for.
#include "coordinator/inspect/inspection.h"

#include "core/base/angle.h"
#include "core/fleet/response.h"

#define EXACT_LOOSENESS 1.01          // of each limit, for a plan
#define FLOWN_LOOSENESS 1.1           // of each limit, for an airframe under guidance
#define CURVATURE_SLACK 0.01          // of the limit, on top of the looseness
#define ACCELERATION_SLACK 0.05       // m/s^2
#define CLIMB_SLACK radians(0.1)      // rad
#define GUST_MEMORY (GUST_TIME / 1.5) // s; a gust is given room to change faster than most do
#define CALM_LONGEST_CHORD 0.15       // s; on longer chords than this, rounding hides nothing
#define GUSTY_LONGEST_CHORD 2.0       // s; over this long, a tight turn outgrows the gusts

typedef struct Chord {
    double start, duration; // s
    Vec3 velocity;          // m/s through the mean wind
    double speed;           // m/s, of that velocity
    double airspeed;        // m/s, as recorded at its start
    double blur;            // m/s that rounding may have added
    double shrink;          // the least ratio of its length to that of the curve that it spans
} Chord;

typedef struct Examination {
    const Inspection *inspection;
    const Performance *limits;
    double looseness;                               // a factor on each limit
    Breach speed, acceleration, turn_radius, climb; // the worst so far
} Examination;

static Chord chord_between(const Examination *examination, const Sample *from, const Sample *to)
{
    const Performance *limits = examination->limits;
    Vec3 wind = examination->inspection->wind;
    Chord chord = {.start = from->time, .duration = to->time - from->time, .airspeed = from->speed};
    Vec3 ground = vec3_scale(vec3_sub(to->position, from->position), 1 / chord.duration);
    chord.velocity = vec3_sub(ground, wind);
    chord.speed = vec3_length(chord.velocity);
    chord.blur = INSPECTION_ROUNDING * (2 + limits->fastest + vec3_length(wind)) / chord.duration;

    // No curve has a shorter chord than the tightest circle (Schur's comparison theorem).
    if (limits->turn_radius > 0) {
        double half_turn = limits->fastest * chord.duration / (2 * limits->turn_radius);
        chord.shrink = half_turn < PI ? sin(half_turn) / half_turn : 0;
    }
    return chord;
}

// The most that the mean gust changes from one chord to the next, in m/s. For a Gauss-Markov gust
// the variance grows as 4 T / (3 memory) times the gust's own, and levels off near the memory.
static double gust_change(const Inspection *inspection, double duration)
{
    double variance = 4 * duration / (3 * (GUST_MEMORY + duration));
    return INSPECTION_GUST_SIGMAS * inspection->gust * sqrt(variance);
}

static void judge_speed(Examination *examination, const Chord *chord)
{
    const Performance *limits = examination->limits;
    double gust = examination->inspection->gust;
    double most = limits->fastest * examination->looseness + INSPECTION_OVERSPEED_SIGMAS * gust;
    double fewest =
        limits->slowest * chord->shrink / examination->looseness - INSPECTION_GUST_SIGMAS * gust;
    double excess = greatest(chord->speed - most, fewest - chord->speed) - chord->blur;
    breach_keep(&examination->speed, (Breach){excess, chord->start, chord->speed});
}

static void judge_climb(Examination *examination, const Chord *chord)
{
    double steepest = examination->limits->climb_angle * examination->looseness + CLIMB_SLACK;
    double most = sin(least(steepest, PI / 2)) * chord->speed / chord->shrink +
                  INSPECTION_GUST_SIGMAS * examination->inspection->gust + chord->blur;
    double rate = fabs(chord->velocity.z);
    if (rate > most)
        breach_keep(&examination->climb,
                    (Breach){rate - most, chord->start, fabs(vec3_pitch(chord->velocity))});
}

// Judges a change of speed or velocity between two chords, of which `doubt` may be an illusion.
static void judge_acceleration(Examination *examination, const Chord *before, const Chord *after,
                               double change, double doubt)
{
    double duration = (before->duration + after->duration) / 2;
    double most = examination->limits->acceleration * examination->looseness +
                  greatest(ACCELERATION_SLACK, doubt / duration);
    double rate = change / duration;
    breach_keep(&examination->acceleration, (Breach){rate - most, after->start, rate});
}

static void judge_turn(Examination *examination, const Chord *before, const Chord *after,
                       double angle, double doubt)
{
    double shrink = least(before->shrink, after->shrink);
    double speed = least(before->speed, after->speed);
    if (shrink == 0 || speed <= doubt)
        return;

    // Into a gust, the same turn through the air is a tighter one over the ground.
    bool gusty = examination->inspection->gust > 0;
    double tightening = gusty ? square(greatest(1, after->airspeed * shrink / speed)) : 1;
    double curvature =
        (examination->looseness + CURVATURE_SLACK) * tightening / examination->limits->turn_radius;
    double length = (before->speed * before->duration + after->speed * after->duration) / 2;
    double most = curvature * length / shrink + asin(doubt / speed);
    breach_keep(&examination->turn_radius,
                (Breach){angle / most - 1, after->start, length / angle});
}

// Judges how the velocity changes from one chord to the next.
static void judge_change(Examination *examination, const Chord *before, const Chord *after)
{
    const Inspection *inspection = examination->inspection;
    double doubt = before->blur + after->blur +
                   gust_change(inspection, greatest(before->duration, after->duration));
    if (examination->limits->turn_radius == 0) {
        double change = vec3_distance(before->velocity, after->velocity);
        judge_acceleration(examination, before, after, change, doubt);
        return;
    }

    // A turn changes the speed along a chord too: it shortens the chord, and meets the gust anew.
    double angle = vec3_angle_between(before->velocity, after->velocity);
    double turning = examination->limits->fastest * (1 - least(before->shrink, after->shrink)) +
                     INSPECTION_GUST_SIGMAS * inspection->gust * angle;
    judge_turn(examination, before, after, angle, doubt);
    judge_acceleration(examination, before, after, fabs(after->speed - before->speed),
                       doubt + turning);
}

// Judges every chord that spans so many samples, alone and with the one that follows it.
static void judge_chords(Examination *examination, const Polyline *line, int span)
{
    for (int first = 0; first < span; first++) {
        Chord before = {0};
        for (int i = first; i + span < line->count; i += span) {
            Chord chord = chord_between(examination, &line->samples[i], &line->samples[i + span]);
            judge_speed(examination, &chord);
            if (chord.shrink > 0)
                judge_climb(examination, &chord);
            if (i > first)
                judge_change(examination, &before, &chord);
            before = chord;
        }
    }
}

static void report(const Examination *examination, int vehicle)
{
    Outcome *outcome = examination->inspection->outcome;
    const char *id = examination->inspection->scenario->vehicles.items[vehicle].id;
    const Performance *limits = examination->limits;

    Breach worst = examination->speed;
    if (worst.excess > 0)
        outcome_add_violation(outcome, "speed", true, vehicle, worst.time,
                              "%s flies at %.2f m/s at %.1f s; its range is %g to %g m/s", id,
                              worst.measured, worst.time, limits->slowest, limits->fastest);
    worst = examination->acceleration;
    if (worst.excess > 0)
        outcome_add_violation(outcome, "acceleration", true, vehicle, worst.time,
                              "%s accelerates at %.2f m/s^2 at %.1f s; its limit is %g m/s^2", id,
                              worst.measured, worst.time, limits->acceleration);
    worst = examination->turn_radius;
    if (worst.excess > 0)
        outcome_add_violation(outcome, "turn_radius", true, vehicle, worst.time,
                              "%s turns with a radius of %.2f m at %.1f s; its limit is %g m", id,
                              worst.measured, worst.time, limits->turn_radius);
    worst = examination->climb;
    if (worst.excess > 0)
        outcome_add_violation(outcome, "climb_angle", true, vehicle, worst.time,
                              "%s climbs or descends at %.1f degrees at %.1f s; its limit is %g",
                              id, degrees(worst.measured), worst.time,
                              degrees(limits->climb_angle));
}

void inspect_kinematics(const Inspection *inspection, int vehicle)
{
    const Polyline *line = &inspection->lines[vehicle];
    Examination examination = {
        .inspection = inspection,
        .limits = &inspection->scenario->vehicles.items[vehicle].performance,
        .looseness = inspection->exact ? EXACT_LOOSENESS : FLOWN_LOOSENESS,
    };

    // Short chords show a sudden fault; long ones show a lasting one through the noise.
    double longest = inspection->gust > 0 ? GUSTY_LONGEST_CHORD : CALM_LONGEST_CHORD;
    double spacing = outcome_spacing(inspection->outcome);
    for (Polyline spell = {0}; polyline_next_spell(line, &spell);)
        for (int span = 1; span < spell.count && (span == 1 || span * spacing <= longest);
             span *= 2)
            judge_chords(&examination, &spell, span);
    report(&examination, vehicle);
}
