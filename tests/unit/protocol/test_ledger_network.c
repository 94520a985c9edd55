// The ledger protocol over a network that loses, delays, reorders and repeats messages.
#include "agent/claim.h"
#include "coordinator/mission/ledger.h"
#include "core/verify/separation.h"
#include "tests/support/sketch.h"
#include "tests/support/suite.h"

#define VEHICLES 4
#define PERIOD 0.25 // s between steps
#define LEAD 2.0    // s from a proposal to its switch

static const Separation RULE = {.horizontal = 30};

typedef struct Packet {
    double due;  // s
    int vehicle; // whose agent it is from or, if it is a verdict, for
    Message message;
} Packet;

// An agent, with its copy of the ledger as it was at some earlier time.
typedef struct Party {
    Claim claim;
    ReservationArray known;
    int basis; // the version of that copy
} Party;

typedef struct Network {
    Random *random;
    double now; // s
    Ledger ledger;
    Party parties[VEHICLES];
    ARRAY(Packet) packets;
    int switches, rejections, withdrawals; // how many there have been
} Network;

// Sends a message up to twice, or not at all.
static void transmit(Network *network, int vehicle, const Message *message)
{
    for (int copy = 0; copy < 2; copy++) {
        if (random_chance(network->random, 0.4))
            continue;
        double delay = pow(10, random_uniform(network->random, -1.5, 0.8));
        Packet packet = {network->now + delay, vehicle, *message};
        if (message->kind == MESSAGE_PROPOSAL) {
            packet.message.proposal.plan = (Plan){0};
            trajectory_assign(&packet.message.proposal.plan.trajectory,
                              &message->proposal.plan.trajectory);
        }
        ARRAY_PUSH(&network->packets, packet);
    }
}

static void confirm(Network *network, int vehicle, Confirmation confirmation)
{
    transmit(network, vehicle,
             &(Message){.kind = MESSAGE_CONFIRMATION, .confirmation = confirmation});
}

static void deliver(Network *network, Packet packet)
{
    MailArray mail = {0};
    Message *message = &packet.message;
    if (message->kind == MESSAGE_PROPOSAL) {
        Verdict verdict =
            ledger_propose(&network->ledger, packet.vehicle, &message->proposal, &mail);
        network->rejections += verdict.blocker >= 0;
        transmit(network, packet.vehicle, &ARRAY_LAST(&mail).message);
    } else if (message->kind == MESSAGE_CONFIRMATION) {
        ledger_confirm(&network->ledger, packet.vehicle, message->confirmation, &mail);
    } else {
        Claim *claim = &network->parties[packet.vehicle].claim;
        int before = claim->serial;
        Confirmation confirmation;
        if (claim_hear(claim, message->verdict, network->now, &confirmation))
            confirm(network, packet.vehicle, confirmation);
        network->switches += claim->serial != before;
    }
    message_free(message);
    ARRAY_FREE(&mail);
}

static void catch_up(Party *party, const Ledger *ledger)
{
    reservations_free(&party->known);
    ARRAY_EACH (const Reservation, entry, &ledger->reservations)
        ARRAY_PUSH(&party->known, reservation_make(entry->vehicle, entry->serial, entry->margin,
                                                   &entry->trajectory));
    party->basis = ledger->version;
}

// Proposes to keep to the plan until the switch and then fly to a random point and hover, if that
// is clear of what the agent knows.
static void replan(Network *network, int vehicle)
{
    Party *party = &network->parties[vehicle];
    Proposal proposal = {.basis = party->basis, .switch_time = network->now + LEAD};
    Trajectory *way = &proposal.plan.trajectory;
    trajectory_part(&party->claim.flying.trajectory, network->now, proposal.switch_time, way);
    way->hold_time = proposal.switch_time + 5;
    trajectory_add_waypoint(way, way->hold_time, sketch_point(network->random, 90, 0));
    ARRAY_PUSH(&way->knots, (Knot){way->hold_time, path_length(&way->path), 0});
    way->ending = ENDING_HOLD;

    Reservation wanted = {.trajectory = *way, .extent = trajectory_extent(way)};
    ARRAY_EACH (const Reservation, other, &party->known) {
        if (other->vehicle != vehicle &&
            reservations_conflict(&wanted, other, RULE, proposal.switch_time) < INFINITY) {
            plan_free(&proposal.plan);
            return;
        }
    }
    Message message = claim_propose(&party->claim, proposal, proposal.switch_time);
    transmit(network, vehicle, &message);
}

static void act(Network *network, int vehicle)
{
    Party *party = &network->parties[vehicle];
    Confirmation withdrawal;
    if (claim_expire(&party->claim, network->now, &withdrawal)) {
        confirm(network, vehicle, withdrawal);
        network->withdrawals++;
    }
    if (random_chance(network->random, 0.1))
        catch_up(party, &network->ledger);
    if (!party->claim.pending)
        replan(network, vehicle);
}

// Every plan being flown is reserved, and no two of them ever meet.
static bool is_safe(const Network *network)
{
    const Reservation *flown[VEHICLES];
    for (int i = 0; i < VEHICLES; i++) {
        const Claim *claim = &network->parties[i].claim;
        flown[i] = reservations_find(&network->ledger.reservations, i, claim->serial);
        if (!flown[i] || vec3_distance(path_end(&flown[i]->trajectory.path).position,
                                       path_end(&claim->flying.trajectory.path).position) > 0)
            return false;

        // Each check may overlook a millimetre, so this one leaves two.
        Separation rule = {.horizontal = RULE.horizontal - 0.002};
        for (int j = 0; j < i; j++)
            if (reservations_conflict(flown[i], flown[j], rule, network->now) < INFINITY)
                return false;
    }
    return true;
}

// The vehicles start hovering in a row, each with its place reserved.
static void network_open(Network *network, int seed)
{
    network->random = random_create((uint64_t)seed, "network", 0);
    network->ledger = ledger_create(RULE, VEHICLES);
    network->now = 0;
    for (int i = 0; i < VEHICLES; i++) {
        Party *party = &network->parties[i];
        Proposal first = {.plan.trajectory = sketch_hover((Vec3){50 * i - 75, 0, 0})};
        Message message = claim_propose(&party->claim, first, 0);
        MailArray mail = {0};
        Verdict verdict = ledger_propose(&network->ledger, i, &message.proposal, &mail);
        ck_assert(claim_hear(&party->claim, verdict, 0, &(Confirmation){0}));
        catch_up(party, &network->ledger);
        ARRAY_FREE(&mail);
    }
}

static void network_close(Network *network)
{
    for (int i = 0; i < VEHICLES; i++) {
        claim_free(&network->parties[i].claim);
        reservations_free(&network->parties[i].known);
    }
    ARRAY_EACH (Packet, packet, &network->packets)
        message_free(&packet->message);
    ARRAY_FREE(&network->packets);
    ledger_free(&network->ledger);
    random_destroy(network->random);
}

static void network_step(Network *network)
{
    network->now += PERIOD;
    for (int i = network->packets.count - 1; i >= 0; i--) {
        Packet packet = network->packets.items[i];
        if (packet.due > network->now)
            continue;
        ARRAY_REMOVE(&network->packets, i);
        deliver(network, packet);
        ck_assert(is_safe(network));
    }
    for (int i = 0; i < VEHICLES; i++)
        act(network, i);
}

START_TEST(flown_plans_are_always_reserved_and_apart)
{
    Network network = {0};
    for (int seed = 0; seed < 40; seed++) {
        network_open(&network, seed);
        for (int step = 0; step < 400; step++)
            network_step(&network);
        network_close(&network);
    }
    ck_assert_int_gt(network.switches, 500);
    ck_assert_int_gt(network.rejections, 500);
    ck_assert_int_gt(network.withdrawals, 500);
}
END_TEST

SUITE("ledger network", flown_plans_are_always_reserved_and_apart)
