#include "perception/intruders/bank.h"

#include "core/base/angle.h"

// The ladder: the ranges at which the thing would be 2.5 to 23 m across. With their own errors
// the rungs span about 2 to 30 m.
#define RUNG_RATIO 1.45
#define RUNG_SIGMA 0.15  // of the log of the range, so that the rungs overlap
#define TYPICAL_SIZE 7.5 // m, on the middle rung
#define RESOLVED 0.05    // sigma of the log of a range that owes little to its rung

#define REMEMBERED 0.15   // sigma of the log of a size that has been measured before
#define STRAIGHT 1e-5     // rad/s, the sigma of a turn that is none
#define TURN_EVIDENCE 6.0 // the chi-square that a turn must save to be believed
#define PLAUSIBLE 8.0     // the chi-square by which a guess may trail the best

#define GROUND_BELOW 40.0  // m; from lower down, what is at ground level may be in the way
#define GROUND_EXCESS 14.0 // the chi-square by which the ground may trail the best guess

static const Assumption AIRCRAFT = {.range_sigma = RUNG_SIGMA,
                                    .speed_sigma = 25,
                                    .climb_sigma = 4,
                                    .turn_sigma = 3 * PI / 180,
                                    .size = TYPICAL_SIZE,
                                    .size_sigma = 0.8,
                                    .height_sigma = INFINITY};

static const Assumption STILL = {.range_sigma = 2,
                                 .speed_sigma = 0.01,
                                 .climb_sigma = 0.01,
                                 .turn_sigma = STRAIGHT,
                                 .size = TYPICAL_SIZE,
                                 .size_sigma = 3,
                                 .height_sigma = INFINITY};

static const Assumption GROUNDED = {.range_sigma = 2,
                                    .speed_sigma = 8,
                                    .climb_sigma = 0.2,
                                    .turn_sigma = 6 * PI / 180,
                                    .size = TYPICAL_SIZE,
                                    .size_sigma = 0.8,
                                    .height_sigma = 4};

static double range_of(const Guess *guess, const Evidence *evidence)
{
    const Blip *anchor = evidence_anchor(evidence);
    IntruderCourse course = guess_course(guess->mean);
    course = intruder_course_after(&course, anchor->time - evidence->time);
    return vec3_distance(course.position, anchor->origin);
}

static bool fits(const Guess *guess, const Evidence *evidence)
{
    double equations = 3.0 * evidence->bearings.count;
    return guess->misfit < equations + 3.5 * sqrt(2 * equations);
}

// The range is judged on the straight course. A turn that is only noise would seem to give it.
static bool is_resolved(const Guess *straight, const Guess *turning, const Evidence *evidence)
{
    return straight->cost < INFINITY && fits(turning, evidence) &&
           straight->covariance[UNKNOWN_SIZE][UNKNOWN_SIZE] < square(RESOLVED);
}

// Fits a straight course on a rung, and a turning one from there. One that fails costs infinitely.
static void fit_rung(const Evidence *evidence, double range, Guess *straight, Guess *turning)
{
    Assumption assumption = AIRCRAFT;
    assumption.range = range;
    assumption.turn_sigma = STRAIGHT;
    if (evidence->size > 0) {
        assumption.size = evidence->size;
        assumption.size_sigma = REMEMBERED;
    }
    if (!guess_fit(evidence, &assumption, straight))
        straight->cost = straight->misfit = INFINITY;
    *turning = *straight;
    assumption.turn_sigma = AIRCRAFT.turn_sigma;
    if (!guess_fit(evidence, &assumption, turning))
        turning->cost = turning->misfit = INFINITY;
}

static double least_cost(const Guess *guesses, int count)
{
    double cost = INFINITY;
    for (int i = 0; i < count; i++)
        cost = least(cost, guesses[i].cost);
    return cost;
}

// Adds those that cost less than a limit, keeping the bank in order of cost.
static void keep_under(Bank *bank, const Guess *guesses, int count, double limit)
{
    for (int i = 0; i < count; i++) {
        if (guesses[i].cost >= limit)
            continue;
        int place = bank->count++;
        for (; place > 0 && bank->guesses[place - 1].cost > guesses[i].cost; place--)
            bank->guesses[place] = bank->guesses[place - 1];
        bank->guesses[place] = guesses[i];
    }
}

void bank_fit(const Evidence *evidence, Bank *bank)
{
    const Bearing *last = &evidence->bearings.items[evidence->first_count - 1];
    double middle = TYPICAL_SIZE / greatest(last->blip.size, TYPICAL_SIZE / last->eye.range);
    Guess straight[BANK_RUNGS], turning[BANK_RUNGS];
    int count = 0;
    bank->count = 0;
    bank->resolved = false;

    // Work outwards from the middle. Once the range is resolved, one rung at that range will do.
    for (int i = 0; i < BANK_RUNGS && !bank->resolved; i++) {
        int rung = i % 2 ? -(i + 1) / 2 : i / 2;
        double range = middle * pow(RUNG_RATIO, rung);
        if (range > RUNG_RATIO * last->eye.range)
            continue;
        straight[count] = guess_start(evidence, range);
        fit_rung(evidence, range, &straight[count], &turning[count]);
        bank->resolved = is_resolved(&straight[count], &turning[count], evidence);
        if (bank->resolved) {
            straight[0] = turning[count];
            straight[0].mean[UNKNOWN_TURN] = 0;
            fit_rung(evidence, range_of(&turning[count], evidence), &straight[0], &turning[0]);
            count = 0;
        }
        count++;
    }

    double best_straight = least_cost(straight, count), best_turning = least_cost(turning, count);
    bool turns = best_turning + TURN_EVIDENCE < best_straight;
    keep_under(bank, straight, count,
               least(best_straight, best_turning + TURN_EVIDENCE) + PLAUSIBLE);
    if (turns)
        keep_under(bank, turning, count, best_turning + PLAUSIBLE);
}

bool bank_explains(const Bank *bank, const Evidence *evidence)
{
    return bank->count > 0 && fits(&bank->guesses[0], evidence);
}

// Fits something slow, starting from rest at a range.
static bool fit_slow(const Evidence *evidence, Assumption assumption, double range, Guess *guess)
{
    assumption.range = range;
    *guess = guess_start(evidence, range);
    for (int axis = 0; axis < 3; axis++)
        guess->mean[UNKNOWN_VELOCITY + axis] = 0;
    return guess_fit(evidence, &assumption, guess);
}

double bank_against_still(const Bank *bank, const Evidence *evidence, double *size)
{
    const Guess *best = &bank->guesses[0];
    double range =
        bank->resolved ? range_of(best, evidence) : evidence->bearings.items[0].eye.range / 2;
    Guess still;
    bool fitted = fit_slow(evidence, STILL, range, &still);
    *size = exp(still.mean[UNKNOWN_SIZE]);
    return fitted ? still.misfit - best->misfit : INFINITY;
}

bool bank_may_be_grounded(const Bank *bank, const Evidence *evidence)
{
    const Blip *anchor = evidence_anchor(evidence);
    if (anchor->origin.z < GROUND_BELOW || anchor->direction.z >= 0)
        return false;
    const Guess *best = &bank->guesses[0];
    Guess grounded;
    return (bank->resolved && guess_course(best->mean).position.z < 2 * GROUNDED.height_sigma) ||
           (fit_slow(evidence, GROUNDED, -anchor->origin.z / anchor->direction.z, &grounded) &&
            grounded.cost < best->cost + GROUND_EXCESS);
}
