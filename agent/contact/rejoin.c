#include "agent/contact/rejoin.h"

#include "agent/task/progress.h"
#include "core/fleet/errands.h"

#define RECAP_WAIT 2.0        // s for which an agent with no plan leaves its vehicle unguided
#define SERIALS_AT_LAUNCH 1e4 // more than are ever used before it
#define SERIALS_PER_TICK 4    // more than are ever used in one

static void add_targets(TargetArray *known, Recap *recap)
{
    for (int i = 0; i < recap->targets.count; i++) {
        if (recap->first_target != known->count - i)
            continue;
        ARRAY_PUSH(known, recap->targets.items[i]);
        recap->targets.items[i] = (Target){0};
    }
}

// Takes what is said of the world, the fleet and the serials.
static void take_news(Pilot *pilot, Recap *recap, double now)
{
    Picture *picture = &pilot->picture;
    picture_recap(picture, pilot->briefing.index, recap);
    ARRAY_ASSIGN(&picture->hazards, &recap->hazards);
    ARRAY_ASSIGN(&picture->intruders, &recap->intruders);
    picture->changed = true;
    picture->news++;
    add_targets(&pilot->briefing.targets, recap);
    ARRAY_EACH (WatchOrder, order, &recap->orders)
        duty_obey(pilot, order, now);
    if (recap->proposed > pilot->claim.proposal.serial)
        pilot->claim.proposal.serial = recap->proposed;
    pilot->lost |= recap->lost;
}

// Takes up a plan that the vehicle was flying before this process started.
static bool take_plan(Pilot *pilot, Port *port, Flown *flown, bool diverted, Error *error)
{
    Claim *claim = &pilot->claim;
    claim_resume(claim, flown, claim->proposal.serial);
    if (diverted)
        recovery_restart(&pilot->recovery, port_time(port));

    // A real vehicle's diversion may be only a forecast of what its pilot would do.
    pilot->stray.disowned = diverted && pilot->briefing.vehicle.real;
    return pilot_steer(pilot, port, error);
}

static bool resume(Pilot *pilot, Port *port, Note *note, Error *error)
{
    Recap *state = &note->state;
    take_news(pilot, state, port_time(port));
    pilot->progress = (Progress){state->task, note->arrived, .stuck = note->stuck};
    state->task = (Task){0};
    obedience_restore(pilot, state->directive, note->obeying);

    // Its greeting will carry the reports.
    pilot->outbox = (Outbox){note->unheard, state->reports, state->reports + note->unheard.count};
    note->unheard = (ReportArray){0};

    // It may have stopped between the end of a tracking task and its next plan.
    bool diverted = note->diverted || (!pilot->duty.active && state->orders.count > 0);
    return take_plan(pilot, port, state->flown.items, diverted, error);
}

bool rejoin_launch(Pilot *pilot, Port *port, Error *error)
{
    if (pilot->launched)
        return true;
    pilot->launched = true;
    if (pilot->claim.serial > 0)
        return note_write(pilot, port, error);

    pilot->restarted = pilot->link.awaits_recap = true;
    pilot->started = NAN;
    Message message;
    pilot->blank = !note_read(port, &message);
    if (pilot->blank)
        return true;
    bool resumed = resume(pilot, port, &message.note, error);
    message_free(&message);
    return resumed;
}

bool rejoin_greet(void *state, Port *port, Error *error)
{
    // What was open is off, since its answer may have been lost.
    Pilot *pilot = state;
    Claim *claim = &pilot->claim;
    claim_expire(claim, INFINITY, &(Confirmation){0});
    pilot->offer.open = false;
    pilot->link.awaits_recap = true;
    if (!pilot_commit(pilot, port, error))
        return false;

    Flown flown = {claim->serial, claim->margin, claim->flying};
    Greeting greeting = {pilot->restarted,
                         {&flown, claim->serial > 0, 1},
                         claim->proposal.serial,
                         pilot->briefing.targets.count,
                         pilot->outbox.reports};
    pilot->restarted = false;
    return port_send(port, &(Message){MESSAGE_GREETING, .greeting = greeting}, error);
}

// Makes the coordinator's task the agent's own, in the order in which it has been planned.
static void match_task(Pilot *pilot, const Task *task)
{
    ErrandArray *own = &pilot->progress.task.errands;
    for (int i = own->count - 1; i >= 0; i--)
        if (!errands_find(&task->errands, own->items[i].target))
            progress_withdraw(pilot, own->items[i].target);
    ARRAY_EACH (const Errand, errand, &task->errands)
        if (errand->target < pilot->briefing.targets.count && !errands_find(own, errand->target))
            ARRAY_PUSH(own, *errand);
}

// Whether a plan leaves the task or the end undone.
static bool falls_short(const Pilot *pilot, const Plan *plan)
{
    ARRAY_EACH (const Errand, errand, &pilot->progress.task.errands)
        if (!visits_find(&plan->visits, errand->target))
            return true;
    return pilot->briefing.vehicle.end.present && isnan(plan->arrival);
}

bool rejoin_recap(Pilot *pilot, Port *port, Recap *recap, Error *error)
{
    // The coordinator may have had a greeting twice, and then calls off whatever is on offer.
    if (pilot->purpose == PURPOSE_OFFER && !pilot_withdraw(pilot, port, INFINITY, error))
        return false;
    pilot->offer.open = false;

    take_news(pilot, recap, port_time(port));
    outbox_settle(&pilot->outbox, recap->reports, &recap->task);
    match_task(pilot, &recap->task);
    if (pilot->blank)
        pilot->progress.task.arrive_at = recap->task.arrive_at;
    pilot->link.awaits_recap = pilot->blank = pilot->progress.finished = false;
    pilot->recovery.unentered = false;
    pilot->recovery.next_try = 0;
    if (pilot->recovery.diverted)
        recovery_restart(&pilot->recovery, port_time(port));
    pilot->notebook.due = true;
    if (!obedience_hear(pilot, port, recap->directive, error))
        return false;
    if (pilot->claim.serial > 0 || recap->flown.count == 0)
        return true;
    Flown *flown = recap->flown.items;

    // The ledger cannot say whether a real vehicle's claim was verified, so that is planned afresh.
    bool diverted = pilot->briefing.vehicle.real || falls_short(pilot, &flown->plan);
    return take_plan(pilot, port, flown, diverted, error);
}

bool rejoin_strike_out(Pilot *pilot, double now)
{
    if (!pilot->blank)
        return true;
    pilot->started = fmin(pilot->started, now);
    if (now < pilot->started + RECAP_WAIT)
        return false;
    pilot->claim.proposal.serial =
        (int)(SERIALS_AT_LAUNCH + SERIALS_PER_TICK * TICKS_PER_SECOND * now);
    return true;
}
