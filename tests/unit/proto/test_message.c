// The codec: layouts against the schema, round trips, known bytes and malformed messages.
#include "core/base/random.h"
#include "proto/codec/layouts.h"
#include "tests/support/examples.h"
#include "tests/support/suite.h"

#include <string.h>

// From the generated code, whose headers only the codec can include.
extern const ProtobufCMessageDescriptor skein__message__descriptor;

static const Census census = {.vehicles = 3, .targets = 2};

/// The size that a struct's member must have to hold one value of a field.
static size_t size_for(const Field *field, const ProtobufCFieldDescriptor *wire)
{
    switch (wire->type) {
    case PROTOBUF_C_TYPE_MESSAGE:
        return field->layout->size;
    case PROTOBUF_C_TYPE_STRING:
        return sizeof(char *);
    case PROTOBUF_C_TYPE_BOOL:
        return sizeof(bool);
    case PROTOBUF_C_TYPE_DOUBLE:
    case PROTOBUF_C_TYPE_UINT64:
        return sizeof(uint64_t);
    case PROTOBUF_C_TYPE_INT32:
    case PROTOBUF_C_TYPE_ENUM:
        return sizeof(int);
    default:
        ck_abort_msg("the codec does not know the type of %s", wire->name);
    }
}

static void assert_fits(const Layout *layout, const ProtobufCMessageDescriptor *descriptor)
{
    ck_assert_msg(layout->count == (int)descriptor->n_fields, "%s", descriptor->name);
    for (int i = 0; i < layout->count; i++) {
        const Field *field = &layout->fields[i];
        const ProtobufCFieldDescriptor *wire = &descriptor->fields[i];
        ck_assert_str_eq(field->name, wire->name);
        ck_assert((field->storage != STORAGE_SINGLE) == (wire->label == PROTOBUF_C_LABEL_REPEATED));
        ck_assert((field->layout != NULL) == (wire->type == PROTOBUF_C_TYPE_MESSAGE));
        if (field->storage == STORAGE_SINGLE)
            ck_assert_uint_eq(field->size, size_for(field, wire));
        else if (field->storage == STORAGE_ARRAY)
            ck_assert_uint_eq(field->size, sizeof(IntArray));
        else
            ck_assert_uint_eq(field->size % size_for(field, wire), 0);
        if (field->layout)
            assert_fits(field->layout, wire->descriptor);
    }
}

START_TEST(every_layout_matches_the_schema)
{
    ck_assert_uint_eq(skein__message__descriptor.n_fields, 1 + MESSAGE_KIND_COUNT);
    for (MessageKind kind = 0; kind < MESSAGE_KIND_COUNT; kind++)
        assert_fits(layout_of(kind), skein__message__descriptor.fields[1 + kind].descriptor);
    ck_assert_str_eq(message_name(MESSAGE_LAUNCH), "launch");
    ck_assert_str_eq(message_name(MESSAGE_STOP), "stop");
}

static bool pass_on(const Message *sent, Message *received, Error *error)
{
    Bytes bytes = {0};
    message_encode(sent, &bytes);
    bool decoded = message_decode(&bytes, census, received, error);
    ARRAY_FREE(&bytes);
    return decoded;
}

static Message round_trip(MessageKind kind, Parts *parts)
{
    Message sent = example(kind, parts), received;
    Error error = {0};
    ck_assert_msg(pass_on(&sent, &received, &error), "%s", error.message);
    ck_assert_int_eq(received.kind, kind);
    return received;
}

START_TEST(every_kind_encodes_the_same_after_a_round_trip)
{
    Bytes before = {0}, after = {0};
    for (MessageKind kind = 0; kind < MESSAGE_KIND_COUNT; kind++) {
        Parts parts;
        Message received = round_trip(kind, &parts), sent = example(kind, &parts);
        message_encode(&sent, &before);
        message_encode(&received, &after);
        ck_assert_int_eq(after.count, before.count);
        ck_assert_mem_eq(after.items, before.items, (size_t)before.count);
        message_free(&received);
    }
    ARRAY_FREE(&before);
    ARRAY_FREE(&after);
}

START_TEST(a_reservation_keeps_every_bit_and_gets_its_extent)
{
    Parts parts;
    Message message = round_trip(MESSAGE_RESERVED, &parts);
    const Reservation *reservation = &message.reserved.reservation;
    ck_assert_mem_eq(reservation->trajectory.path.items, parts.segments, sizeof parts.segments);
    ck_assert_mem_eq(reservation->trajectory.knots.items, parts.knots, sizeof parts.knots);
    ck_assert_double_eq(reservation->extent.speed, 20);
    message_free(&message);
}

START_TEST(a_briefing_arrives_whole_with_its_world_indexed)
{
    Parts parts;
    Message message = round_trip(MESSAGE_BRIEFING, &parts);
    const Briefing *briefing = &message.briefing;
    ck_assert_uint_eq(briefing->seed, UINT64_MAX);
    ck_assert_str_eq(briefing->vehicle.id, "a,\"b");
    ck_assert_double_nan(briefing->vehicle.start.pose.yaw);
    ck_assert_int_eq(briefing->vehicle.end.then, ENDING_EXIT);
    ck_assert_mem_eq(briefing->vehicle.cameras.items, &parts.camera, sizeof parts.camera);
    Nearest nearest = world_nearest(&briefing->world, (Vec3){1, 1, 33}, 0, 100);
    ck_assert_str_eq(nearest.obstacle->id, "</script>");
    ck_assert_double_eq(nearest.distance, 3);

    // A part that is taken outlives the message.
    World world = briefing->world;
    message.briefing.world = (World){0};
    message_free(&message);
    ck_assert_double_eq(world.traffic.items[0].extent.speed, 20);
    world_free(&world);
}

START_TEST(c_arrays_arrive_whole)
{
    Parts parts;
    Message frame = round_trip(MESSAGE_FRAME, &parts);
    ck_assert_int_eq(frame.frame.count, 2);
    ck_assert_double_eq(frame.frame.detections[1].pixels[SIDE_TOP].y, 4);
    message_free(&frame);

    Message seen = round_trip(MESSAGE_SIGHTINGS, &parts);
    ck_assert_mem_eq(seen.sightings.items[0].cut, parts.sighting.cut, sizeof parts.sighting.cut);
    ck_assert_mem_eq(seen.sightings.items[0].rays, parts.sighting.rays, sizeof parts.sighting.rays);
    message_free(&seen);
}

START_TEST(a_verdict_has_the_bytes_that_the_format_prescribes)
{
    // Field 1 is the version; field 8 holds fields 1, 2 and 3 as varints.
    const uint8_t expected[] = {0x08, 1, 0x42, 7, 0x08, 0xac, 0x02, 0x10, 1, 0x18, 2};
    Bytes bytes = {0};
    message_encode(&(Message){MESSAGE_VERDICT, .verdict = {300, true, 2}}, &bytes);
    ck_assert_int_eq(bytes.count, sizeof expected);
    ck_assert_mem_eq(bytes.items, expected, sizeof expected);
    ARRAY_FREE(&bytes);
}

static void assert_says(const Error *error, const char *expected)
{
    ck_assert_msg(strstr(error->message, expected), "'%s' lacks '%s'", error->message, expected);
}

static void assert_refused(const Message *sent, const char *expected)
{
    Message received;
    Error error = {0};
    ck_assert_msg(!pass_on(sent, &received, &error), "accepted despite %s", expected);
    assert_says(&error, expected);
}

/// Asserts that the example of a kind is refused once `change` is made to `message` or `parts`.
#define REFUSED(kind, change, expected)                                                            \
    (message = example(kind, &parts), (change), assert_refused(&message, expected))

START_TEST(bad_values_are_refused_by_name)
{
    Parts parts;
    Message message;
    REFUSED(MESSAGE_PROPOSAL, parts.knots[1].speed = NAN,
            "proposal: plan: trajectory: knots[1]: speed");
    REFUSED(MESSAGE_PROPOSAL, parts.segments[0].start.position.x = INFINITY, "position: x");
    REFUSED(MESSAGE_PROPOSAL, parts.visit.target = 2, "visits[0]: target");
    REFUSED(MESSAGE_PROPOSAL, message.proposal.margin = -1, "margin");
    REFUSED(MESSAGE_ASSIGNMENT, parts.order[1].target = -1, "errands[1]");
    REFUSED(MESSAGE_VERDICT, message.verdict.blocker = 3, "blocker");
    REFUSED(MESSAGE_VERDICT, message.verdict.blocker = -2, "blocker");
    REFUSED(MESSAGE_REPORT, message.report.kind = REPORT_DIRECTED + 1, "kind");
    REFUSED(MESSAGE_INCIDENT, message.incident.vehicle = -1, "the one that is lost");
    REFUSED(MESSAGE_SETUP, message.setup.interval = 0, "interval");
    REFUSED(MESSAGE_SETUP, message.setup.truth.detection_probability = 1.5,
            "detection_probability");
    REFUSED(MESSAGE_SETUP, parts.obstacle.top = NAN, "obstacles[0]: top");
    REFUSED(MESSAGE_TRACK_REPORTS, parts.track.covariance[5] = NAN, "covariance[5]");
}

START_TEST(fields_that_disagree_are_refused)
{
    Parts parts;
    Message message;
    Trajectory *trajectory = &message.reserved.reservation.trajectory;
    REFUSED(MESSAGE_RESERVED, trajectory->path.count = 0, "at least one segment");
    REFUSED(MESSAGE_RESERVED, trajectory->knots.count = 0, "knots: expected at least one");
    REFUSED(MESSAGE_RESERVED, trajectory->hold_time = NAN, "hold_time");
    REFUSED(MESSAGE_RESERVED, trajectory->hold_time = 16, "hold_time");
    REFUSED(MESSAGE_RESERVED, trajectory->hold_time = -1, "hold_time");
    REFUSED(MESSAGE_RESERVED, trajectory->hold_time = 15 - 1e-9, "hold_time");
    REFUSED(MESSAGE_RESERVED, parts.segments[1].offset = 90, "offset");
    REFUSED(MESSAGE_RESERVED, parts.knots[1].time = -1, "goes back");
    REFUSED(MESSAGE_RESERVED, parts.knots[0].speed = -1, "negative");
    REFUSED(MESSAGE_SETUP, parts.obstacle.footprint.count = 2, "footprint");
    REFUSED(MESSAGE_SETUP, parts.vehicle.performance.cruise = 30, "speeds");
    REFUSED(MESSAGE_SETUP, message.setup.world.airspace.ceiling = 0, "floor");
    REFUSED(MESSAGE_SETUP, message.setup.world.airspace.boundary.count = 1, "boundary");
}

/// A reservation whose last segment is part of a quintic.
static Message curved_example(Parts *parts)
{
    const Vec3 control[] = {{0, 0, 0},    {50, 0, 0},    {90, 40, 9},
                            {99, 90, 30}, {150, 99, 20}, {220, 99, 20}};
    Message message = example(MESSAGE_RESERVED, parts);
    Segment whole;
    ck_assert(segment_polynomial(control, 5, &whole));
    parts->segments[1] = segment_part(&whole, 20, 220);
    parts->segments[1].offset = 100;
    return message;
}

START_TEST(a_polynomial_is_measured_again_on_arrival)
{
    Parts parts;
    Message sent = curved_example(&parts), received;
    Segment truth = parts.segments[1];
    parts.segments[1].polynomial.curvature = parts.segments[1].polynomial.highest = 0;
    ck_assert(pass_on(&sent, &received, NULL));

    const Segment *segment = &received.reserved.reservation.trajectory.path.items[1];
    ck_assert_double_eq(segment_curvature(segment), segment_curvature(&truth));
    ck_assert_double_eq(segment_altitudes(segment).high, segment_altitudes(&truth).high);
    assert_near(segment_pose(segment, 77).position, segment_pose(&truth, 77).position, 0);
    message_free(&received);
}

START_TEST(a_polynomial_that_disagrees_with_its_segment_is_refused)
{
    Parts parts;
    Message message;
    Segment *segment = &parts.segments[1];
    const Bezier cusp = {{{0, 0, 0}, {90, 90, 0}, {0, 90, 0}, {90, 0, 0}}, 4};
#define CURVE_REFUSED(change, expected)                                                            \
    (message = curved_example(&parts), (change), assert_refused(&message, expected))
    CURVE_REFUSED(segment->length = 199, "path[1]: length");
    CURVE_REFUSED(segment->start.position.z += 0.01, "start");
    CURVE_REFUSED(segment->start.yaw += 0.01, "start");
    CURVE_REFUSED(segment->turn = 0.01, "no turn");
    CURVE_REFUSED(segment->polynomial.curve.count = 2, "at least three");
    CURVE_REFUSED(segment->polynomial.curve.control[2].x = NAN, "control[2]");
    CURVE_REFUSED(segment->polynomial.curve = cusp, "cusp");
    CURVE_REFUSED(segment->polynomial.from = 0.99, "first");
    CURVE_REFUSED(segment->polynomial.to = 1.5, "last");
}

static void assert_bytes_refused(uint8_t *items, int count, const char *expected)
{
    Message message;
    Error error = {0};
    ck_assert(!message_decode(&(Bytes){items, count, count}, census, &message, &error));
    assert_says(&error, expected);
}

START_TEST(bad_bytes_are_refused)
{
    assert_bytes_refused((uint8_t[]){0xff}, 1, "not a message");
    assert_bytes_refused((uint8_t[]){0x08, 2, 0x72, 0}, 4, "version 1, not 2");
    assert_bytes_refused((uint8_t[]){0x08, 1}, 2, "no body");
    assert_bytes_refused((uint8_t[]){0x08, 1, 0x2a, 0}, 4, "assignment: task: it is missing");

    // A frame with an empty position and attitude, and then empty detections.
    uint8_t frame[160] = {0x08, 1, 0x82, 0x01, 0x86, 0x00, 0x1a, 0, 0x22, 0};
    for (int i = 0; i <= FRAME_CAPACITY; i++)
        frame[10 + 2 * i] = 0x2a;
    assert_bytes_refused(frame, 12, "detections[0]: pixels: expected 4 items, not 0");
    frame[5] = 0x01;
    assert_bytes_refused(frame, 140, "detections: expected at most 64 items, not 65");
}

START_TEST(a_damaged_message_is_refused_or_safe_to_use)
{
    Random *random = random_create(1, "damage", 0);
    Bytes bytes = {0};
    int refused = 0, evaluated = 0;
    for (int trial = 0; trial < 20000; trial++) {
        Parts parts;
        Message message = example(random_below(random, MESSAGE_KIND_COUNT), &parts);
        message_encode(&message, &bytes);
        bytes.items[random_below(random, bytes.count)] = (uint8_t)random_below(random, 256);
        if (!message_decode(&bytes, census, &message, NULL)) {
            refused++;
            continue;
        }
        if (message.kind == MESSAGE_RESERVED) {
            Motion motion = trajectory_motion(&message.reserved.reservation.trajectory, 1000);
            ck_assert(!isnan(vec3_length(motion.pose.position)));
            evaluated++;
        }
        message_free(&message);
    }
    ck_assert_int_gt(refused, 1000);
    ck_assert_int_gt(evaluated, 100);
    ARRAY_FREE(&bytes);
    random_destroy(random);
}

SUITE("message", every_layout_matches_the_schema, every_kind_encodes_the_same_after_a_round_trip,
      a_reservation_keeps_every_bit_and_gets_its_extent,
      a_briefing_arrives_whole_with_its_world_indexed, c_arrays_arrive_whole,
      a_verdict_has_the_bytes_that_the_format_prescribes, bad_values_are_refused_by_name,
      fields_that_disagree_are_refused, a_polynomial_is_measured_again_on_arrival,
      a_polynomial_that_disagrees_with_its_segment_is_refused, bad_bytes_are_refused,
      a_damaged_message_is_refused_or_safe_to_use)
