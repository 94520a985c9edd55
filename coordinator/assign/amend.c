// Amendments: new targets, and those of a vehicle that cannot keep them, placed among the errands
// that the fleet already has.
#include "coordinator/assign/assigner.h"
#include "coordinator/assign/briefing.h"
#include "coordinator/assign/diagnosis.h"
#include "coordinator/assign/model/place.h"
#include "core/base/heap.h"

// An optional target displaces errands only if it is worth this many times as much as they are.
#define DISPLACING_RATIO 2.0

// The most errands that one target may displace.
#define MOST_DISPLACED 12

// Seconds of lateness that are forgiven while errands are first timed: more than any can have.
#define FORGIVEN 1e6

typedef struct Amender {
    const Situation *situation;
    FleetModel *model;
    Schedule schedule, backup;
    bool *loose;  // for each target: it needs a vehicle, or did
    bool *ousted; // for each target: it has been displaced, so it displaces no other
    bool *frozen; // for each vehicle: its task cannot be modelled, so it gets nothing new
    Heap queue;   // the loose targets, the most pressing first
} Amender;

static const Target *target_at(const Amender *amender, int target)
{
    return &amender->model->scenario->targets.items[target];
}

static bool is_absent(const Situation *situation, int vehicle)
{
    return situation->absent && situation->absent[vehicle];
}

static void bar_from_all(Amender *amender, int vehicle)
{
    for (int target = 0; target < amender->model->scenario->targets.count; target++)
        amender->model->fliers.items[vehicle].ranks[target] = RANK_BARRED;
}

/// Tells the model what has been done, and who may not do what.
static void brief_model(Amender *amender)
{
    const Situation *situation = amender->situation;
    FleetModel *model = amender->model;
    ARRAY_EACH (const Bar, bar, &situation->bars)
        model->fliers.items[bar->vehicle].ranks[bar->target] = RANK_BARRED;

    // A `leg` counts from the end of a vehicle's last visit.
    ARRAY_EACH (const Visit, visit, &situation->done) {
        model->done[visit->target] = fmax(model->done[visit->target], visit->time);
        const Flier *flier = &model->fliers.items[visit->vehicle];
        double rest =
            visit->time + target_at(amender, visit->target)->dwell - flier->vehicle->start.time;
        flier->start->rest = flier->start->rest == 0 ? rest : greatest(flier->start->rest, rest);
    }
    for (int vehicle = 0; vehicle < model->fliers.count; vehicle++)
        if (is_absent(situation, vehicle))
            bar_from_all(amender, vehicle);
}

static void enqueue(Amender *amender, int target)
{
    amender->loose[target] = true;
    heap_push(&amender->queue,
              amender->model->vital[target] ? -INFINITY : -target_at(amender, target)->value,
              target);
}

static bool has_errand(const Situation *situation, int target)
{
    for (int vehicle = 0; vehicle < situation->scenario->vehicles.count; vehicle++)
        ARRAY_EACH (const Errand, errand, &situation->tasks[vehicle].errands)
            if (errand->target == target && !is_absent(situation, vehicle))
                return true;
    return false;
}

/// Makes a target loose, and with it the errands that come after it.
static void loosen(Amender *amender, int target)
{
    if (amender->loose[target])
        return;
    enqueue(amender, target);
    ARRAY_EACH (const int, follower, &amender->model->followers[target])
        if (has_errand(amender->situation, *follower))
            loosen(amender, *follower);
}

/// Lays a vehicle's errands on its tour, which is left to be timed. Returns false if one has no
/// pass.
static bool lay_errands(Amender *amender, int vehicle)
{
    Tour *tour = &amender->schedule.tours.items[vehicle];
    ARRAY_EACH (const Errand, errand, &amender->situation->tasks[vehicle].errands) {
        if (amender->loose[errand->target])
            continue;
        Site *site = chart_survey(tour->flier->chart, errand->target);
        Stop stop = tour_stop(site, errand->window);
        if (errand->chosen && (!site->fanned || site->target->partners > 0))
            stop.forced = chart_adopt(tour->flier->chart, errand->target, &errand->pass);
        if (site->passes.count == 0)
            return false;
        tour_insert(tour, tour->stops.count - 1, stop);
    }
    return true;
}

/// Times a tour whose errands a plan already keeps. Where the estimates make one seem late, it may
/// stay so, but get no later.
static bool time_errands(Tour *tour)
{
    ARRAY_EACH (Stop, stop, &tour->stops)
        stop->grace = FORGIVEN;
    if (!tour_retime(tour))
        return false;
    while (tour_measure(tour))
        if (!tour->flyable)
            return false;
    ARRAY_EACH (Stop, stop, &tour->stops) {
        stop->grace = 0;
        stop->grace = greatest(stop->soonest - tour_deadline(tour, stop), 0);
    }
    return tour_retime(tour);
}

/// Leaves a vehicle's task as it is. What comes after its errands waits for their windows to close.
static void freeze(Amender *amender, int vehicle)
{
    amender->frozen[vehicle] = true;
    bar_from_all(amender, vehicle);
    Tour *tour = &amender->schedule.tours.items[vehicle];
    while (tour->stops.count > 2)
        tour_erase(tour, 1);
    tour_retime(tour);
    ARRAY_EACH (const Errand, errand, &amender->situation->tasks[vehicle].errands)
        if (!amender->loose[errand->target] && isfinite(errand->window.high))
            amender->model->done[errand->target] = errand->window.high;
}

static void load_tasks(Amender *amender)
{
    // Every pass is adopted before any link is made.
    Schedule *schedule = &amender->schedule;
    for (int vehicle = 0; vehicle < schedule->tours.count; vehicle++)
        if (!is_absent(amender->situation, vehicle))
            amender->frozen[vehicle] = !lay_errands(amender, vehicle);

    for (int vehicle = 0; vehicle < schedule->tours.count; vehicle++) {
        Tour *tour = &schedule->tours.items[vehicle];
        double arrive_at = amender->situation->tasks[vehicle].arrive_at;
        if (is_absent(amender->situation, vehicle))
            continue;
        if (!isnan(arrive_at))
            ARRAY_LAST(&tour->stops).window = (Interval){arrive_at, arrive_at};
        if (amender->frozen[vehicle] || !time_errands(tour))
            freeze(amender, vehicle);
        for (int position = 1; position < tour->stops.count - 1; position++)
            schedule_own(schedule, tour->stops.items[position].target, vehicle);
    }
}

static bool place_surely(Schedule *schedule, Schedule *backup, int target, const Bidding *bidding)
{
    Placing placing = PLACING_MISJUDGED;
    while (placing == PLACING_MISJUDGED)
        placing = place_measuring(schedule, backup, target, bidding);
    return placing == PLACING_DONE;
}

static bool can_give_way(const Amender *amender, const Stop *stop)
{
    return stop->site->optional && stop->site->target->partners == 0 &&
           amender->model->followers[stop->target].count == 0;
}

/// The search for the errands that are cheapest to displace.
typedef struct Eviction {
    int target;
    double loss; // the benefit that the best so far gives up
    Schedule trial, best;
} Eviction;

/// Whether a visit at a time is worth the loss of some benefit.
static bool outweighs(const Amender *amender, int target, double time, double loss)
{
    double benefit = target_benefit(target_at(amender, target), time);
    return amender->model->vital[target] || (benefit > 0 && benefit >= DISPLACING_RATIO * loss);
}

/// Tries ever longer runs of a tour's errands, from the one at `first` on.
static void try_runs(Amender *amender, Eviction *eviction, int vehicle, int first)
{
    const Tour *tour = &amender->schedule.tours.items[vehicle];
    IntArray vehicles = {.items = &vehicle, .count = 1};
    Bidding bidding = {.vehicles = &vehicles};
    int run[MOST_DISPLACED];
    int count = 0;
    double loss = 0;
    for (int i = first; i < tour->stops.count - 1 && count < MOST_DISPLACED; i++) {
        const Stop *stop = &tour->stops.items[i];
        if (!can_give_way(amender, stop))
            continue;
        loss += target_benefit(stop->site->target, stop->time);
        if (loss >= eviction->loss || !outweighs(amender, eviction->target, 0, loss))
            return;
        run[count++] = stop->target;

        Schedule *trial = &eviction->trial;
        schedule_assign(trial, &amender->schedule);
        schedule_remove(trial, run, count);
        Bid bid = place_quote(trial, eviction->target, &bidding);
        if (!bid.position || !outweighs(amender, eviction->target, bid.time, loss))
            continue;
        schedule_measure(trial);
        if (trial->visited == amender->schedule.visited - count &&
            place_surely(trial, &amender->backup, eviction->target, &bidding)) {
            eviction->loss = loss;
            schedule_assign(&eviction->best, trial);
            return;
        }
    }
}

/// Places a target instead of the errands that are worth least, and queues those.
static void displace(Amender *amender, int index)
{
    Schedule *schedule = &amender->schedule;
    Eviction eviction = {.target = index, .loss = INFINITY};
    for (int vehicle = 0; vehicle < schedule->tours.count; vehicle++) {
        const Tour *tour = &schedule->tours.items[vehicle];
        for (int first = 1; first < tour->stops.count - 1; first++)
            if (can_give_way(amender, &tour->stops.items[first]) &&
                model_site(amender->model, vehicle, index))
                try_runs(amender, &eviction, vehicle, first);
    }

    if (eviction.best.model) {
        for (int other = 0; other < schedule->owners.count; other++) {
            if (schedule->owners.items[other] >= 0 && eviction.best.owners.items[other] < 0) {
                amender->ousted[other] = true;
                enqueue(amender, other);
            }
        }
        schedule_assign(schedule, &eviction.best);
    }
    schedule_free(&eviction.trial);
    schedule_free(&eviction.best);
}

static void place_loose(Amender *amender)
{
    Schedule *schedule = &amender->schedule;
    while (amender->queue.count > 0) {
        int target = heap_pop(&amender->queue).value;
        if (schedule->owners.items[target] >= 0)
            continue;
        Bidding bidding = {.makespan = schedule_merit(schedule).makespan};
        if (!place_surely(schedule, &amender->backup, target, &bidding) && !amender->ousted[target])
            displace(amender, target);

        // Those that come after it may have had their turn too soon.
        ARRAY_EACH (const int, follower, &amender->model->followers[target])
            if (schedule->owners.items[target] >= 0 && amender->loose[*follower])
                enqueue(amender, *follower);
    }
}

/// A vehicle's errands, as they are now.
static ErrandArray list_errands(const Amender *amender, int vehicle)
{
    ErrandArray errands = {0};
    const Tour *tour = &amender->schedule.tours.items[vehicle];
    for (int position = 1; position < tour->stops.count - 1; position++)
        ARRAY_PUSH(&errands, briefing_errand(&amender->schedule, tour, position));
    ARRAY_EACH (const Errand, errand, &amender->situation->tasks[vehicle].errands)
        if (amender->frozen[vehicle] && !amender->loose[errand->target])
            ARRAY_PUSH(&errands, *errand);
    return errands;
}

/// Whether new errands ask nothing that the old ones did not.
static bool asks_the_same(const Amender *amender, const ErrandArray *old, const ErrandArray *new)
{
    if (old->count != new->count)
        return false;
    for (int i = 0; i < old->count; i++) {
        const Errand *a = &old->items[i];
        const Errand *b = &new->items[i];
        if (a->target != b->target || amender->loose[a->target] || b->window.low > a->window.low ||
            b->window.high < a->window.high)
            return false;
    }
    return true;
}

static void add_task(Amendment *amendment, Amender *amender, int vehicle)
{
    Task task = amender->situation->tasks[vehicle];
    ErrandArray old = task.errands;
    task.errands = list_errands(amender, vehicle);
    if (is_absent(amender->situation, vehicle) || asks_the_same(amender, &old, &task.errands)) {
        ARRAY_ASSIGN(&task.errands, &old);
    } else {
        briefing_refine(&amender->schedule.tours.items[vehicle]);
        ARRAY_FREE(&task.errands);
        task.errands = list_errands(amender, vehicle);
        ARRAY_PUSH(&amendment->changed, vehicle);
    }
    ARRAY_PUSH(&amendment->tasks, task);
}

Amendment assigner_amend(const Situation *situation)
{
    const Scenario *scenario = situation->scenario;
    Amender amender = {
        .situation = situation,
        .model = model_create(scenario, situation->envelopes),
        .loose = memory_allocate(scenario->targets.count, sizeof(bool)),
        .ousted = memory_allocate(scenario->targets.count, sizeof(bool)),
        .frozen = memory_allocate(scenario->vehicles.count, sizeof(bool)),
    };
    brief_model(&amender);
    Schedule empty = schedule_create(amender.model);
    schedule_assign(&amender.schedule, &empty);
    ARRAY_EACH (const int, target, &situation->loose)
        loosen(&amender, *target);
    load_tasks(&amender);
    place_loose(&amender);

    Amendment amendment = {0};
    for (int target = 0; target < scenario->targets.count; target++)
        if (amender.loose[target] && amender.schedule.owners.items[target] < 0)
            ARRAY_PUSH(&amendment.skips,
                       (Skip){target, diagnosis_make(&amender.schedule, &empty, target).reason});
    for (int vehicle = 0; vehicle < scenario->vehicles.count; vehicle++)
        add_task(&amendment, &amender, vehicle);

    schedule_free(&empty);
    schedule_free(&amender.schedule);
    schedule_free(&amender.backup);
    ARRAY_FREE(&amender.queue);
    free(amender.frozen);
    free(amender.ousted);
    free(amender.loose);
    model_destroy(amender.model);
    return amendment;
}

void amendment_free(Amendment *amendment)
{
    ARRAY_EACH (Task, task, &amendment->tasks)
        ARRAY_FREE(&task->errands);
    ARRAY_FREE(&amendment->tasks);
    ARRAY_FREE(&amendment->changed);
    skips_free(&amendment->skips);
}
