#include "coordinator/assign/exact/exact.h"

#include "coordinator/assign/exact/ceiling.h"
#include "coordinator/assign/exact/precedents.h"
#include "coordinator/assign/greedy.h"
#include "coordinator/assign/model/place.h"

// The work that a proof may take without a time limit, and that may then go to breaking ties.
#define MOST_WORK 5e9
#define TIE_WORK 1e8

// The work of a branch, and of each pair of its prospects.
#define WORK_BRANCH 600
#define WORK_PAIR 12

#define ADVICE "give it a --time-limit, or use the assigner search"

/// A visit that a branch may append.
typedef struct Choice {
    int vehicle, target;
    double price; // the lowest is tried first
} Choice;

/// One depth of the search.
typedef struct Level {
    Schedule schedule;
    ARRAY(Choice) choices;
} Level;

typedef struct Proof {
    FleetModel *model;
    Spans spans;
    Vista vista;
    Precedents precedents;
    DoubleArray marks; // of the branch in hand
    Level *levels;     // one for each target and each vehicle, and one for the root
    Schedule backup;   // room for placing
    Schedule best;
    Merit record;     // of `best`
    bool breaks_ties; // it also looks for more visits or less flight at the same objective
    double most_work; // at which it stops, whatever the clock says
    bool stopped;     // before it had searched everything
} Proof;

static bool is_promising(const Proof *proof, Merit ceiling)
{
    Objective objective = proof->model->scenario->objective;
    if (!proof->breaks_ties) {
        ceiling.flight = proof->record.flight;
        if (objective == OBJECTIVE_BENEFIT)
            ceiling.visited = proof->record.visited;
    }
    return merit_exceeds(ceiling, proof->record, objective);
}

/// Whether two branches in a position can be told apart by their marks. They cannot where later
/// visits may yet change the passes or the pace of earlier ones, and so what those count for.
static bool is_comparable(const Proof *proof, Position position)
{
    const Spans *spans = &proof->spans;
    Objective objective = proof->model->scenario->objective;
    if (spans->tied || !spans->tables)
        return false;
    if (position.last < 0 || (objective == OBJECTIVE_BENEFIT && !proof->model->decays))
        return true;
    return spans->pointed && (objective == OBJECTIVE_DISTANCE || !spans->hurried);
}

/// Whether an earlier branch in the same position had done as well, and could go on as soon.
static bool is_dominated(Proof *proof, const Tour *tour, Position position)
{
    const Vista *vista = &proof->vista;
    Objective objective = proof->model->scenario->objective;
    bool fades = objective == OBJECTIVE_BENEFIT && proof->model->decays;
    DoubleArray *marks = &proof->marks;
    marks->count = 0;
    ARRAY_PUSH(marks, fades ? -vista->past.benefit : 0);
    ARRAY_PUSH(marks, objective == OBJECTIVE_MAKESPAN ? vista->past.makespan : 0);
    ARRAY_PUSH(marks, objective == OBJECTIVE_DISTANCE || proof->breaks_ties ? vista->spent : 0);

    if (position.last >= 0) {
        const Front *front = vista->fronts.items;
        ARRAY_PUSH(marks, fades || objective == OBJECTIVE_MAKESPAN ? front->clock : 0);
        for (int pass = 0; pass < front->last->site->passes.count; pass++)
            ARRAY_PUSH(marks, tour->labels.items[front->last->labels + pass].soonest);
    }
    return precedents_dominate(&proof->precedents, position, marks);
}

/// Whether a vehicle may append a target now. Where visits are tied, one whose turn is over may
/// have another, but only for a visit that may have been waiting for the last one.
static bool has_turn(const Proof *proof, Position position, int vehicle, int index)
{
    if (!proof->spans.tied || vehicle >= position.vehicle)
        return proof->spans.tied || vehicle == position.vehicle;
    const Target *targets = proof->model->scenario->targets.items;
    ARRAY_EACH (const int, leader, &targets[index].after)
        if (*leader == position.last)
            return true;
    return targets[index].partners > 0 || targets[position.last].partners > 0;
}

static int by_price(const void *first, const void *second)
{
    const Choice *a = first, *b = second;
    if (a->price != b->price)
        return a->price < b->price ? -1 : 1;
    return a->vehicle != b->vehicle ? a->vehicle - b->vehicle : a->target - b->target;
}

/// Lists the visits to try, those first that take least time for what they earn.
static void list_choices(Proof *proof, Level *level, Position position)
{
    const Scenario *scenario = proof->model->scenario;
    level->choices.count = 0;
    ARRAY_EACH (const Front, front, &proof->vista.fronts) {
        int vehicle = (int)(front->tour - level->schedule.tours.items);
        ARRAY_EACH (const Prospect, prospect, &proof->vista.prospects) {
            int target = (int)(prospect->target - scenario->targets.items);
            if (!has_turn(proof, position, vehicle, target))
                continue;
            double wait = vista_time(&proof->vista, front, target) - front->clock;
            double worth = scenario->objective == OBJECTIVE_BENEFIT ? prospect->worth : 1;
            if (isfinite(wait))
                ARRAY_PUSH(&level->choices,
                           (Choice){vehicle, target, worth > 0 ? wait / worth : INFINITY});
        }
    }
    if (level->choices.count > 1)
        qsort(level->choices.items, (size_t)level->choices.count, sizeof(Choice), by_price);
}

/// Appends a visit, with its detours measured. Unless visits are tied, the tour is kept even if it
/// cannot be flown as it stands: the way home is faster after a required target than an optional.
static bool append(Proof *proof, Schedule *schedule, Choice choice)
{
    if (proof->spans.tied) {
        IntArray vehicles = {.items = &choice.vehicle, .count = 1};
        Bidding bidding = {.vehicles = &vehicles, .appends = true};
        Placing placing = PLACING_MISJUDGED;
        while (placing == PLACING_MISJUDGED)
            placing = place_measuring(schedule, &proof->backup, choice.target, &bidding);
        return placing == PLACING_DONE;
    }

    Tour *tour = &schedule->tours.items[choice.vehicle];
    Site *site = &tour->flier->chart->sites.items[choice.target];
    tour_insert(tour, tour->stops.count - 1,
                tour_stop(site, (Interval){site->target->opens, site->target->closes}));
    tour_retime(tour);
    tour_measure(tour);
    schedule_own(schedule, choice.target, choice.vehicle);
    return true;
}

static void keep_if_best(Proof *proof, const Schedule *schedule)
{
    Merit merit = schedule_merit(schedule);
    if (!merit_exceeds(merit, proof->record, proof->model->scenario->objective))
        return;
    proof->record = merit;
    schedule_assign(&proof->best, schedule);
}

static bool must_stop(Proof *proof)
{
    const Budget *budget = &proof->model->budget;
    proof->stopped |= budget->work > proof->most_work || budget_used(budget, INFINITY) >= 1;
    return proof->stopped;
}

static void branch(Proof *proof, Level *level, Position position)
{
    // Every schedule that can be flown is an answer, since the targets that are left may be
    // skipped.
    const Schedule *schedule = &level->schedule;
    const Tour *tour = &schedule->tours.items[position.vehicle];
    bool whole = tour->flyable || tour->stops.count == 2;
    if (whole)
        keep_if_best(proof, schedule);

    // Leave the branch if it is hopeless or dominated.
    Vista *vista = &proof->vista;
    proof->model->budget.work += WORK_BRANCH;
    if (!vista_review(vista, schedule, proof->spans.tied ? 0 : position.vehicle) ||
        (is_comparable(proof, position) && is_dominated(proof, tour, position)))
        return;
    vista_survey(vista, schedule);
    proof->model->budget.work += WORK_PAIR * square(vista->prospects.count);
    if (!is_promising(proof, ceiling_of(vista, proof->record.visited)))
        return;

    // Try each visit.
    Level *next = level + 1;
    list_choices(proof, level, position);
    for (int i = 0; i < level->choices.count && !must_stop(proof); i++) {
        Choice choice = level->choices.items[i];
        uint64_t bit = proof->spans.tables ? (uint64_t)1 << (unsigned)choice.target : 0;
        schedule_assign(&next->schedule, schedule);
        if (append(proof, &next->schedule, choice))
            branch(proof, next, (Position){position.visited | bit, choice.vehicle, choice.target});
    }

    // Then close the tour, and pass the turn on.
    bool others = position.vehicle + 1 < schedule->tours.count;
    if (whole && others && !proof->spans.tied && !must_stop(proof)) {
        schedule_assign(&next->schedule, schedule);
        branch(proof, next, (Position){position.visited, position.vehicle + 1, -1});
    }
}

/// Searches from the empty schedule. Returns false if it has to stop first.
static bool explore(Proof *proof, double most_work)
{
    proof->most_work = proof->model->budget.work + most_work;
    if (!must_stop(proof))
        branch(proof, proof->levels, (Position){.last = -1});
    precedents_free(&proof->precedents);
    return !proof->stopped;
}

/// What no schedule can beat, in the objective's unit. The times of tied visits are set by a rule
/// and not searched, so with those even a search that has finished proves no more than its root.
static double find_bound(Proof *proof, bool finished)
{
    Merit bound = proof->record;
    if (!finished || proof->spans.tied) {
        vista_review(&proof->vista, &proof->levels->schedule, 0);
        vista_survey(&proof->vista, &proof->levels->schedule);
        bound = ceiling_of(&proof->vista, proof->record.visited);
    }
    Objective objective = proof->model->scenario->objective;
    if (objective == OBJECTIVE_BENEFIT)
        return bound.benefit;
    return objective == OBJECTIVE_DISTANCE ? bound.distance : bound.makespan;
}

static int count_levels(const Scenario *scenario)
{
    return scenario->targets.count + scenario->vehicles.count + 1;
}

static void proof_begin(Proof *proof, const Schedule *empty)
{
    *proof = (Proof){.model = empty->model, .vista.spans = &proof->spans};
    proof->levels = memory_allocate(count_levels(empty->model->scenario), sizeof(Level));
    schedule_assign(&proof->levels->schedule, empty);
    schedule_assign(&proof->best, empty);
    greedy_solve(&proof->best);
    proof->record = schedule_merit(&proof->best);
    proof->spans = spans_create(empty);
}

static void proof_end(Proof *proof)
{
    for (int depth = 0; depth < count_levels(proof->model->scenario); depth++) {
        schedule_free(&proof->levels[depth].schedule);
        ARRAY_FREE(&proof->levels[depth].choices);
    }
    free(proof->levels);
    schedule_free(&proof->best);
    schedule_free(&proof->backup);
    ARRAY_FREE(&proof->marks);
    vista_free(&proof->vista);
    spans_free(&proof->spans);
}

void exact_solve(Schedule *schedule)
{
    FleetModel *model = schedule->model;
    int targets = model->scenario->targets.count;
    bool timed = model->scenario->time_limit > 0;
    if (!timed && targets > SPANS_MOST_TARGETS) {
        model->refusal = text_format("the assigner exact takes at most %d targets, not %d; " ADVICE,
                                     SPANS_MOST_TARGETS, targets);
        return;
    }

    Proof proof;
    proof_begin(&proof, schedule);
    bool finished = explore(&proof, timed ? INFINITY : MOST_WORK);
    if (finished || timed) {
        // Ties can be far more numerous than better answers, and are no part of the proof.
        proof.breaks_ties = true;
        explore(&proof, TIE_WORK);
        model->bound = find_bound(&proof, finished);
        schedule_assign(schedule, &proof.best);
    } else {
        model->refusal = text_format(
            "the assigner exact cannot finish these %d targets in its fixed work; " ADVICE,
            targets);
    }
    proof_end(&proof);
}
