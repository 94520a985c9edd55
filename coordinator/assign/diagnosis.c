#include "coordinator/assign/diagnosis.h"

// A time that is offered as one that works is rounded up to this many parts of a second.
#define PARTS_PER_SECOND 100

/// How near a vehicle with nothing else to do comes to making a visit, from far to near.
typedef enum Verdict {
    VERDICT_NO_POINT,
    VERDICT_NO_WAY,
    VERDICT_NO_RETURN,
    VERDICT_TOO_EARLY,
    VERDICT_FITS,
} Verdict;

typedef struct Attempt {
    const Tour *tour;
    Verdict verdict;
    double earliest; // s, the soonest deadline that it would meet; NAN if it cannot get there
} Attempt;

static Attempt attempt_alone(const Tour *tour, int target, Tempo tempo)
{
    const Stop *start = &tour->stops.items[0];
    const Stop *end = &tour->stops.items[1];
    Stop visit = tour_stop(tour, target);
    if (visit.spot->obstruction)
        return (Attempt){tour, VERDICT_NO_POINT, NAN};

    visit.hop = tour_hop(tour, start, &visit);
    double arrival = start->time + visit.hop.budgets[tempo];
    if (isinf(arrival))
        return (Attempt){tour, VERDICT_NO_WAY, NAN};

    double slack = tempo_slack(tour->chart->envelope, tempo);
    double earliest = arrival + slack;
    double home = greatest(arrival, visit.opens) + tour_hop(tour, &visit, end).budgets[tempo];
    if (!tour_is_flyable(tour) || isinf(home) || home + slack > end->closes + TOUR_TOLERANCE)
        return (Attempt){tour, VERDICT_NO_RETURN, earliest};
    bool late = earliest > visit.closes + TOUR_TOLERANCE;
    return (Attempt){tour, late ? VERDICT_TOO_EARLY : VERDICT_FITS, earliest};
}

static bool comes_nearer(Attempt a, Attempt b)
{
    return a.verdict != b.verdict ? a.verdict > b.verdict : a.earliest < b.earliest;
}

/// The attempt of the vehicle that comes nearest. Detours are measured for the leader only, until
/// it stays in the lead.
static Attempt best_attempt(const Schedule *empty, int target, Tempo tempo)
{
    Attempt best;
    do {
        best = attempt_alone(&empty->tours.items[0], target, tempo);
        for (int vehicle = 1; vehicle < empty->tours.count; vehicle++) {
            Attempt attempt = attempt_alone(&empty->tours.items[vehicle], target, tempo);
            if (comes_nearer(attempt, best))
                best = attempt;
        }
    } while (best.verdict > VERDICT_NO_WAY && tour_measure(best.tour, target, 1));
    return best;
}

/// `caveat` qualifies a reason that depends on the tempo.
static char *describe(Attempt attempt, int target, const char *caveat)
{
    const Chart *chart = attempt.tour->chart;
    switch (attempt.verdict) {
    case VERDICT_NO_POINT:
        return text_copy(chart->sites[target].obstruction);
    case VERDICT_NO_WAY:
        return text_copy("no way to it was found from any vehicle's start");
    case VERDICT_NO_RETURN:
        return text_format("no vehicle could visit it and %s%s",
                           chart->vehicle->end.present ? "reach its end in time afterwards"
                                                       : "stay within its endurance",
                           caveat);
    case VERDICT_TOO_EARLY:
        return text_format("its time, %g s, is too early: the earliest that works is %.2f s%s",
                           chart->targets->items[target].closes,
                           ceil((attempt.earliest - TOUR_TOLERANCE) * PARTS_PER_SECOND) /
                               PARTS_PER_SECOND,
                           caveat);
    case VERDICT_FITS:
        break;
    }
    return text_copy("there is no room for it among the other visits");
}

Diagnosis diagnosis_make(const Schedule *empty, int target)
{
    if (empty->tours.count == 0)
        return (Diagnosis){text_copy("there is no vehicle"), NAN};

    Attempt utmost = best_attempt(empty, target, TEMPO_FULL);
    Attempt allowed =
        best_attempt(empty, target, tempo_limit(empty->targets->items[target].required));
    const char *caveat =
        utmost.verdict > allowed.verdict ? ", with the reserve kept for an optional target" : "";
    return (Diagnosis){describe(allowed, target, caveat), utmost.earliest};
}
