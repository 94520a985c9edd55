// Messages: whatever passes the validation must encode again, and be safe to compute with.
#include "core/verify/separation.h"
#include "tests/fuzz/seed.h"
#include "tests/support/examples.h"

void seed_sow(const char *folder)
{
    Bytes bytes = {0};
    for (MessageKind kind = 0; kind < MESSAGE_KIND_COUNT; kind++) {
        Parts parts;
        Message message = example(kind, &parts);
        message_encode(&message, &bytes);
        seed_write(folder, message_name(kind), &bytes);
    }

    // The examples all end in a hold, and have no polynomial curve.
    Trajectory zigzag = {0};
    for (int i = 0; i < 4; i++)
        trajectory_add_waypoint(&zigzag, 10 * i, (Vec3){100 * i, 50 * (i % 2), 60});
    message_encode(
        &(Message){MESSAGE_PROPOSAL, .proposal = {.serial = 1, .plan.trajectory = zigzag}}, &bytes);
    seed_write(folder, "zigzag", &bytes);
    const Vec3 control[] = {{200, 0, 60}, {230, 40, 60}, {270, 50, 65}, {300, 50, 60}};
    Segment *last = &ARRAY_LAST(&zigzag.path);
    double offset = last->offset;
    INSIST(segment_polynomial(control, COUNT_OF(control) - 1, last));
    last->offset = offset;
    message_encode(
        &(Message){MESSAGE_PROPOSAL, .proposal = {.serial = 1, .plan.trajectory = zigzag}}, &bytes);
    seed_write(folder, "curve", &bytes);
    trajectory_free(&zigzag);
    ARRAY_FREE(&bytes);
}

static void use_trajectory(const Trajectory *trajectory)
{
    double start = trajectory_start_time(trajectory), last = trajectory_last_time(trajectory);
    const double times[] = {0, start, (start + last) / 2, last, last + 1000};
    for (int i = 0; i < COUNT_OF(times); i++)
        trajectory_time_at(trajectory, trajectory_motion(trajectory, times[i]).distance);
    Trajectory part = {0};
    trajectory_part(trajectory, fmax(start, last - 1), last, &part);
    trajectory_free(&part);
}

/// The ledger sets each claim against the others, of which this one turns and exits.
static void use_claim(const Trajectory *trajectory)
{
    Parts parts;
    Trajectory turn = example(MESSAGE_PROPOSAL, &parts).proposal.plan.trajectory;
    turn.ending = ENDING_EXIT;
    Reservation claim = reservation_make(0, 1, 1, trajectory),
                other = reservation_make(1, 1, 1, &turn);
    reservations_conflict(&claim, &other, (Separation){.horizontal = 5}, 0);
    trajectory_free(&claim.trajectory);
    trajectory_free(&other.trajectory);
    use_trajectory(trajectory);
}

static void use_world(const World *world)
{
    Vec3 here = {1, 2, 10};
    world_nearest(world, here, 0, INFINITY);
    world_obstacle_within(world, here, (Vec3){300, -200, 50}, 10);
    ARRAY_EACH (const Traffic, traffic, &world->traffic)
        traffic_position(traffic, 7, &here);
}

static void use_flown(const FlownArray *flown)
{
    ARRAY_EACH (const Flown, one, flown)
        use_claim(&one->plan.trajectory);
}

static void use(const Message *message)
{
    Envelope envelope;
    switch (message->kind) {
    case MESSAGE_BRIEFING:
        use_world(&message->briefing.world);
        envelope_derive(&message->briefing.vehicle.performance, &message->briefing.conditions,
                        &envelope, NULL);
        break;
    case MESSAGE_PERCEPTION_BRIEFING:
        use_world(&message->perception_briefing.world);
        break;
    case MESSAGE_SETUP:
        use_world(&message->setup.world);
        break;
    case MESSAGE_PROPOSAL:
        use_claim(&message->proposal.plan.trajectory);
        break;
    case MESSAGE_RESERVED:
        use_trajectory(&message->reserved.reservation.trajectory);
        break;
    case MESSAGE_GREETING:
        use_flown(&message->greeting.flown);
        break;
    case MESSAGE_RECAP:
        use_flown(&message->recap.flown);
        break;
    case MESSAGE_SIGHTINGS:
        ARRAY_EACH (const Sighting, sighting, &message->sightings)
            sighting_middle(sighting);
        break;
    default:
        break;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Bytes input = seed_bytes(data, size), again = {0};
    Message message, copy;
    Error error;
    if (!message_decode(&input, SEED_CENSUS, &message, &error))
        return 0;
    use(&message);
    message_encode(&message, &again);
    INSIST(message_decode(&again, SEED_CENSUS, &copy, &error) && copy.kind == message.kind);
    message_free(&copy);
    message_free(&message);
    ARRAY_FREE(&again);
    return 0;
}
