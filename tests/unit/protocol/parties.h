// The parties to a schedule: what the two programs do round the protocol's state machines, and in
// which order. Either may die between any two of those things.
#pragma once

#include "schedule.h"

#define REPEAT 8    // chance that a message stays on its way, to come again
#define EMERGENCY 5 // chance that a proposal is one
#define WILD 1      // chance that an agent has a basis that no ledger issued, and has seen nothing

// Writes an agent's note. The vehicle flies what that says.
static inline void agent_remember(Schedule *schedule, int vehicle)
{
    Party *party = &schedule->parties[vehicle];
    party->proposed = party->claim.proposal.serial;
    if (party->claim.serial == schedule->referee.dossiers[vehicle].serial)
        return;
    schedule->tally[SWITCHES]++;
    referee_fly(&schedule->referee, vehicle, party->claim.serial,
                course_of(&party->claim.flying.trajectory), schedule->now);
    referee_inspect(&schedule->referee, &schedule->ledger);
}

static inline void agent_greet(Schedule *schedule, int vehicle)
{
    Claim *claim = &schedule->parties[vehicle].claim;
    if (KEEPS(WITHDRAW_BEFORE_GREETING))
        claim_expire(claim, INFINITY, &(Confirmation){0});
    note(schedule, MESSAGE_GREETING, vehicle, 0);
    transmit(schedule, (Packet){MESSAGE_GREETING, vehicle, claim->serial, claim->proposal.serial,
                                .course = course_of(&claim->flying.trajectory)});
}

// The successor has the note, with or without a picture.
static inline void agent_start(Schedule *schedule, int vehicle)
{
    Party *party = &schedule->parties[vehicle];
    const Dossier *dossier = &schedule->referee.dossiers[vehicle];
    Flown flown = flown_of(dossier->serial, dossier->course);
    claim_resume(&party->claim, &flown, party->proposed);
    party->picture.early.count = 0;
    if (roll(schedule, 2) == 0)
        party->picture.version = party->picture.reservations.count = 0;
}

// Remembers how the claim now stands and sends a message, unless it dies before one or both.
static inline void agent_act(Schedule *schedule, Packet packet)
{
    bool dies = happens(schedule, schedule->death, AGENT_DEATHS);
    int done = dies ? roll(schedule, 3) : 2;
    if (done >= (KEEPS(REMEMBER_BEFORE_SENDING) ? 1 : 2))
        agent_remember(schedule, packet.vehicle);
    if (done >= (KEEPS(REMEMBER_BEFORE_SENDING) ? 2 : 1))
        transmit(schedule, packet);
    if (dies) {
        agent_start(schedule, packet.vehicle);
        agent_greet(schedule, packet.vehicle);
    }
}

static inline void agent_confirm(Schedule *schedule, int vehicle, Confirmation confirmation)
{
    agent_act(schedule, (Packet){MESSAGE_CONFIRMATION, vehicle, confirmation.serial,
                                 .flag = confirmation.switched});
}

// A course that turns off at a slot and is clear of the picture from there on; or 0. An emergency
// takes any.
static inline Course agent_plan(Schedule *schedule, const Party *party, int slot, bool careless)
{
    Course taken = 0, flying = course_of(&party->claim.flying.trajectory);
    ARRAY_EACH (const Reservation, other, &party->picture.reservations)
        taken |= course_of(&other->trajectory);
    for (int i = 0, first = roll(schedule, CELLS); i < CELLS; i++) {
        Course course = course_turned(flying, slot, (first + i) % CELLS);
        if (course != flying && (careless || !(course & taken & course_from(slot))))
            return course;
    }
    return 0;
}

// Withdraws a proposal that is overdue or in the way of an emergency, or else makes one.
static inline void agent_step(Schedule *schedule, int vehicle)
{
    Party *party = &schedule->parties[vehicle];
    bool emergency = roll(schedule, DICE) < EMERGENCY, wild = roll(schedule, DICE) < WILD;
    Confirmation withdrawal;
    if (claim_expire(&party->claim, emergency ? INFINITY : schedule->now, &withdrawal)) {
        note(schedule, MESSAGE_WITHDRAWAL, vehicle, withdrawal.serial);
        agent_confirm(schedule, vehicle, withdrawal);
        if (!emergency)
            return;
    }
    if (party->claim.pending)
        return;
    int slot = schedule->now + 1 + (emergency ? 0 : roll(schedule, 3));
    Course course =
        agent_plan(schedule, party, slot, emergency || wild || !KEEPS(CLEAR_THE_PICTURE));
    if (course == 0)
        return;

    int basis = wild ? INT_MAX : party->picture.version;
    int serial = party->claim.proposal.serial + 1;
    schedule->referee.dossiers[vehicle].deeds[serial] =
        (Deed){party->claim.serial, slot, emergency, .entered = INT_MAX};
    claim_propose(
        &party->claim,
        (Proposal){
            .basis = basis, slot, .emergency = emergency, .plan.trajectory = trajectory_of(course)},
        slot - 1);
    schedule->tally[EMERGENCIES] += emergency;
    for (int other = 0; other < FLEET; other++)
        schedule->contested |=
            other != vehicle && !emergency && schedule->parties[other].claim.pending;
    note(schedule, MESSAGE_ASSIGNMENT, vehicle, serial);
    agent_act(schedule,
              (Packet){MESSAGE_PROPOSAL, vehicle, serial, basis, slot, emergency, course});
}

static inline void agent_hear(Schedule *schedule, const Packet *packet)
{
    Party *party = &schedule->parties[packet->vehicle];
    if (packet->kind == MESSAGE_VERDICT) {
        Confirmation confirmation;
        if (claim_hear(&party->claim, (Verdict){packet->serial, packet->flag, -1}, schedule->now,
                       &confirmation))
            agent_confirm(schedule, packet->vehicle, confirmation);
        else
            agent_remember(schedule, packet->vehicle);
    } else if (packet->kind == MESSAGE_RECAP) {
        Recap recap = {.version = schedule->recaps[packet->number].version};
        ARRAY_ASSIGN(&recap.reservations, &schedule->recaps[packet->number].reservations);
        picture_recap(&party->picture, packet->vehicle, &recap);
        ARRAY_FREE(&recap.reservations);
    } else {
        Message message;
        message.kind = packet->kind;
        if (packet->kind == MESSAGE_RELEASED)
            message.released = (Released){packet->number, packet->detail, packet->serial};
        else
            message.reserved = (Reserved){
                packet->number,
                {packet->detail, packet->serial, .trajectory = trajectory_of(packet->course)}};
        schedule->tally[GAPS] += packet->number > party->picture.version + 1;
        picture_hear(&party->picture, packet->vehicle, true, &message);
    }
}

static inline void coordinator_recap(Schedule *schedule, int vehicle, Recap *recap)
{
    recap->version = schedule->ledger.version;
    recap->reservations.count = 0;
    ARRAY_EACH (const Reservation, entry, &schedule->ledger.reservations)
        if (entry->vehicle != vehicle)
            ARRAY_PUSH(&recap->reservations, *entry);
}

static inline void coordinator_decide(Schedule *schedule, const Packet *packet)
{
    Ledger *ledger = &schedule->ledger;
    MailArray *mail = &schedule->mail;
    mail->count = 0;
    if (packet->kind == MESSAGE_PROPOSAL) {
        Proposal proposal = {packet->serial, packet->number, packet->detail,
                             .emergency = packet->flag,
                             .plan.trajectory = trajectory_of(packet->course)};
        int version = ledger->version;
        Verdict verdict = ledger_propose(ledger, packet->vehicle, &proposal, mail);
        schedule->tally[REFUSALS] += verdict.blocker >= 0;
        if (proposal.emergency && ledger->version > version)
            ledger_confirm(ledger, packet->vehicle, (Confirmation){packet->serial, true}, mail);
    } else if (packet->kind == MESSAGE_CONFIRMATION) {
        ledger_confirm(ledger, packet->vehicle, (Confirmation){packet->serial, packet->flag}, mail);
    } else {
        Flown flown = flown_of(packet->serial, packet->course);
        ledger_rejoin(ledger, packet->vehicle, &flown, packet->number, mail);
    }
}

// Tells the referee what the ledger can be held to know from now on.
static inline void coordinator_commit(Schedule *schedule, const Packet *packet)
{
    Dossier *dossier = &schedule->referee.dossiers[packet->vehicle];
    uint64_t bit = UINT64_C(1) << packet->serial;
    if (packet->kind != MESSAGE_CONFIRMATION)
        dossier->deeds[packet->serial].told = true;
    if (packet->kind == MESSAGE_CONFIRMATION && !packet->flag)
        dossier->finished |= bit & ~dossier->flown;
    else if (packet->kind != MESSAGE_PROPOSAL &&
             reservations_find(&schedule->ledger.reservations, packet->vehicle, packet->serial))
        dossier->finished |= serials_below(packet->serial);
    if (packet->kind == MESSAGE_GREETING)
        dossier->finished |= serials_below(packet->number + 1) & ~serials_below(packet->serial + 1);
}

static inline void coordinator_answer(Schedule *schedule, const Packet *packet)
{
    ARRAY_EACH (const Mail, mail, &schedule->mail) {
        const Message *message = &mail->message;
        if (message->kind == MESSAGE_VERDICT) {
            transmit(schedule, (Packet){MESSAGE_VERDICT, mail->vehicle, message->verdict.serial,
                                        .flag = message->verdict.accepted});
            continue;
        }
        const Reservation *entry = &message->reserved.reservation;
        const Released *gone = &message->released;
        Packet bulletin = message->kind == MESSAGE_RESERVED
                              ? (Packet){MESSAGE_RESERVED, 0,
                                         entry->serial,    message->reserved.version,
                                         entry->vehicle,   .course = course_of(&entry->trajectory)}
                              : (Packet){MESSAGE_RELEASED, 0, gone->serial, gone->version,
                                         .detail = gone->vehicle};
        for (; bulletin.vehicle < FLEET; bulletin.vehicle++)
            transmit(schedule, bulletin);
    }
    if (packet->kind == MESSAGE_GREETING && schedule->recap_count < MOST_RECAPS) {
        coordinator_recap(schedule, packet->vehicle, &schedule->recaps[schedule->recap_count]);
        transmit(schedule,
                 (Packet){MESSAGE_RECAP, packet->vehicle, .number = schedule->recap_count++});
    }
}

static inline void ledger_copy(Ledger *copy, const Ledger *source)
{
    copy->version = source->version;
    ARRAY_ASSIGN(&copy->reservations, &source->reservations);
    ARRAY_ASSIGN(&copy->versions, &source->versions);
    memcpy(copy->standings, source->standings, FLEET * sizeof(Standing));
}

// Takes a turn: decides, commits and answers, unless it dies before one or both of the last two.
// Its successor has the journal, may get the letter again, and is greeted by everybody.
static inline void coordinator_hear(Schedule *schedule, const Packet *packet)
{
    bool dies = happens(schedule, schedule->death, COORDINATOR_DEATHS);
    int done = dies ? roll(schedule, 3) : 2;
    bool commits = done >= (KEEPS(COMMIT_BEFORE_ANSWERING) ? 1 : 2);
    if (!commits)
        ledger_copy(&schedule->journal, &schedule->ledger);
    coordinator_decide(schedule, packet);
    if (done >= (KEEPS(COMMIT_BEFORE_ANSWERING) ? 2 : 1))
        coordinator_answer(schedule, packet);
    if (commits)
        coordinator_commit(schedule, packet);
    else
        ledger_copy(&schedule->ledger, &schedule->journal);
    referee_inspect(&schedule->referee, &schedule->ledger);

    if (dies)
        transmit(schedule, *packet);
    for (int vehicle = 0; dies && vehicle < FLEET; vehicle++)
        agent_greet(schedule, vehicle);
}

/// Delivers any one of a pouch's messages, unless its vehicle is cut off.
static inline void deliver(Schedule *schedule, Pouch *pouch)
{
    if (pouch->count == 0)
        return;
    int index = roll(schedule, pouch->count);
    Packet packet = pouch->packets[index];
    if (schedule->parties[packet.vehicle].cut_off)
        return;
    if (!happens(schedule, REPEAT, REPEATS))
        pouch->packets[index] = pouch->packets[--pouch->count];
    note(schedule, (int)packet.kind + MESSAGE_KIND_COUNT, packet.vehicle, packet.serial);
    if (packet.kind == MESSAGE_PROPOSAL || packet.kind == MESSAGE_CONFIRMATION ||
        packet.kind == MESSAGE_GREETING)
        coordinator_hear(schedule, &packet);
    else
        agent_hear(schedule, &packet);
}
