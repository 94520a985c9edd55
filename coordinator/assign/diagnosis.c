#include "coordinator/assign/diagnosis.h"

#include "coordinator/assign/model/link.h"
#include "coordinator/assign/model/meeting.h"
#include "core/base/angle.h"

// A time that is offered as one that works is rounded up to this many parts of a second.
#define PARTS_PER_SECOND 100

/// How near a vehicle with nothing else to do comes to making a visit, from far to near.
typedef enum Verdict {
    VERDICT_BARRED,
    VERDICT_NO_PASS,
    VERDICT_NO_WAY,
    VERDICT_NO_RETURN,
    VERDICT_TOO_EARLY,
    VERDICT_FITS,
} Verdict;

typedef struct Attempt {
    const Tour *tour;
    Verdict verdict;
    double earliest; // s, the soonest deadline that it would meet; NAN if it cannot get there
    int pass;
} Attempt;

static bool comes_nearer(Attempt a, Attempt b)
{
    return a.verdict != b.verdict ? a.verdict > b.verdict : a.earliest < b.earliest;
}

static Attempt attempt_pass(const Tour *tour, Site *site, int pass, Tempo tempo)
{
    const Flier *flier = tour->flier;
    double arrival =
        flier->vehicle->start.time + link_hop(flier->chart, flier->start, 0, site, pass, tempo).gap;
    if (isinf(arrival))
        return (Attempt){tour, VERDICT_NO_WAY, NAN, pass};

    double earliest = arrival + tempo_slack(flier->chart->envelope, tempo);
    double home = greatest(arrival, site->target->opens) +
                  link_hop(flier->chart, site, pass, flier->end, 0, tempo).gap;
    if (!tour->flyable || home > ARRAY_LAST(&tour->stops).window.high + TOUR_TOLERANCE)
        return (Attempt){tour, VERDICT_NO_RETURN, earliest, pass};
    bool late = earliest > site->target->closes + TOUR_TOLERANCE;
    return (Attempt){tour, late ? VERDICT_TOO_EARLY : VERDICT_FITS, earliest, pass};
}

static Attempt attempt_alone(const Tour *tour, int target, Tempo tempo)
{
    if (tour->flier->ranks[target] == RANK_BARRED)
        return (Attempt){tour, VERDICT_BARRED, NAN, 0};
    Attempt best = {tour, VERDICT_NO_PASS, NAN, 0};
    Site *site = chart_survey(tour->flier->chart, target);
    for (int pass = 0; pass < site->passes.count; pass++) {
        Attempt attempt = attempt_pass(tour, site, pass, tempo);
        if (comes_nearer(attempt, best))
            best = attempt;
    }
    return best;
}

/// Measures the detours of an attempt. Returns true if one is longer than it seemed.
static bool measure(Attempt attempt, int target)
{
    const Flier *flier = attempt.tour->flier;
    Site *site = &flier->chart->sites.items[target];
    return attempt.verdict > VERDICT_NO_WAY &&
           (link_measure(flier->chart, flier->start, 0, site, attempt.pass) ||
            link_measure(flier->chart, site, attempt.pass, flier->end, 0));
}

/// The attempt of the vehicle that comes nearest. Detours are measured for the leader only, until
/// it stays in the lead.
static Attempt best_attempt(const Schedule *empty, int target, Tempo tempo)
{
    Attempt *attempts = memory_allocate(empty->tours.count, sizeof *attempts);
    for (int vehicle = 0; vehicle < empty->tours.count; vehicle++)
        attempts[vehicle] = attempt_alone(&empty->tours.items[vehicle], target, tempo);
    for (;;) {
        Attempt *leader = attempts;
        for (int vehicle = 1; vehicle < empty->tours.count; vehicle++)
            if (comes_nearer(attempts[vehicle], *leader))
                leader = &attempts[vehicle];
        Attempt best = *leader;
        if (!measure(best, target)) {
            free(attempts);
            return best;
        }
        *leader = attempt_alone(best.tour, target, tempo);
    }
}

/// The reason for a target that some vehicle could visit, if nothing tied it to other visits.
static char *describe_ties(const Schedule *schedule, const Schedule *empty, int index)
{
    const TargetArray *targets = &empty->model->scenario->targets;
    const Target *target = &targets->items[index];
    ARRAY_EACH (const int, leader, &target->after)
        if (schedule->owners.items[*leader] < 0 && isnan(empty->model->done[*leader]))
            return text_format("it comes after %s, which is not visited",
                               targets->items[*leader].id);

    if (target->leg > 0)
        return text_format("there is no place among the other visits where its leg of %g s can be "
                           "kept",
                           target->leg);
    if (target->partners > 0) {
        Meeting meeting =
            meeting_arrange(empty, index, (Interval){target->opens, target->closes}, false, -1);
        bool possible = meeting.seats.count > 0;
        ARRAY_FREE(&meeting.seats);
        if (!possible)
            return text_format("no %d vehicles were found that can view it at the same moment, "
                               "separated and from directions %g degrees apart",
                               1 + target->partners, degrees(target->view_angle));
    }
    return text_format("there is no room for it among the other visits%s",
                       target->after.count > 0 ? ", once those that it comes after are done" : "");
}

/// `caveat` qualifies a reason that depends on the tempo. Returns NULL if the attempt fits.
static char *describe(Attempt attempt, int target, const char *caveat)
{
    const Flier *flier = attempt.tour->flier;
    const Site *site = &flier->chart->sites.items[target];
    switch (attempt.verdict) {
    case VERDICT_BARRED:
        return text_copy("no vehicle is left that may take it: each has a route without it, is "
                         "out of the mission, or has had to give it up");
    case VERDICT_NO_PASS:
        return text_copy(site->obstruction);
    case VERDICT_NO_WAY:
        return text_copy("no way to it was found from any vehicle's start");
    case VERDICT_NO_RETURN:
        return text_format("no vehicle could visit it and %s%s",
                           flier->vehicle->end.present ? "reach its end in time afterwards"
                                                       : "stay within its endurance",
                           caveat);
    case VERDICT_TOO_EARLY:
        return text_format("its time, %g s, is too early: the earliest that works is %.2f s%s",
                           site->target->closes,
                           ceil((attempt.earliest - TOUR_TOLERANCE) * PARTS_PER_SECOND) /
                               PARTS_PER_SECOND,
                           caveat);
    case VERDICT_FITS:
        break;
    }
    return NULL;
}

Diagnosis diagnosis_make(const Schedule *schedule, const Schedule *empty, int target)
{
    if (empty->tours.count == 0)
        return (Diagnosis){text_copy("there is no vehicle"), NAN};

    Attempt utmost = best_attempt(empty, target, TEMPO_FULL);
    Attempt allowed =
        empty->model->vital[target] ? utmost : best_attempt(empty, target, TEMPO_BRISK);
    const char *caveat =
        utmost.verdict > allowed.verdict ? ", with the reserve kept for an optional target" : "";
    char *reason = describe(allowed, target, caveat);
    return (Diagnosis){reason ? reason : describe_ties(schedule, empty, target), utmost.earliest};
}
