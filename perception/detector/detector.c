#include "perception/detector/detector.h"

#include "core/base/clock.h"
#include "perception/detector/box.h"
#include "perception/detector/intake.h"
#include "proto/wire.h"

#include <inttypes.h>

#define MOST_PER_TURN 1024 // messages, so that a flood cannot hold up a turn
#define FAREWELL_WAIT 250  // ms for a detector that is behind with its statuses to make room

struct Detector {
    Wire wire;
    char *vehicle;       // its id
    CameraArray cameras; // a shallow copy
    double patience;     // s
    bool agreed;         // its terms have come
    bool lockstep;       // they are that it answers frames
    uint64_t serial;     // of the latest frame that it was asked about
    bool answered;       // since the latest turn
    double time;         // s, of the latest turn; NAN before the first
    double heard;        // s, of the turn from which its silence is counted
    Intake intake;
    Bytes bytes; // the message being sent or received
    Reply reply; // the latest
};

Detector *detector_open(const char *endpoint, const char *vehicle, double patience, Error *error)
{
    Wire wire = {0};
    if (!wire_connect_outside(&wire, endpoint, error)) {
        wire_close(&wire);
        return NULL;
    }
    Detector *detector = memory_allocate(1, sizeof *detector);
    detector->wire = wire;
    detector->vehicle = text_copy(vehicle);
    detector->patience = patience;
    detector->time = NAN;
    return detector;
}

void detector_close(Detector *detector, const Error *failure)
{
    farewell_encode(detector->vehicle, failure ? failure->message : "", &detector->intake.tally,
                    &detector->bytes);
    wire_offer(detector->wire, &detector->bytes, FAREWELL_WAIT);
    wire_close(&detector->wire);
    intake_free(&detector->intake);
    ARRAY_FREE(&detector->cameras);
    ARRAY_FREE(&detector->bytes);
    free(detector->vehicle);
    free(detector);
}

void detector_brief(Detector *detector, const CameraArray *cameras)
{
    ARRAY_ASSIGN(&detector->cameras, cameras);
}

static int milliseconds_until(double deadline)
{
    return (int)ceil(1000 * greatest(deadline - clock_steady(), 0));
}

static void write_status(Detector *detector, double time)
{
    status_encode(detector->vehicle, &detector->cameras, time, clock_steady(),
                  &detector->intake.tally, &detector->bytes);
}

static void count_malformed(Detector *detector, const Error *fault)
{
    detector->intake.tally.malformed++;
    detector->intake.tally.complaint = *fault;
}

/// Takes a message that has arrived, and acts on it unless it is an answer.
static bool take_reply(Detector *detector, const Camera *asked, Error *error)
{
    Reply *reply = &detector->reply;
    reply->kind = REPLY_UNKNOWN;
    if (!wire_receive(detector->wire, &detector->bytes, error) ||
        !reply_decode(&detector->bytes, &detector->cameras, asked, reply, error))
        return false;

    if (reply->kind == REPLY_IMAGE)
        intake_add(&detector->intake, &reply->image);
    if (reply->kind == REPLY_TERMS && !detector->agreed) {
        detector->agreed = true;
        detector->lockstep = reply->terms.lockstep;
        if (reply->terms.patience > 0)
            detector->patience = reply->terms.patience;
    }
    return true;
}

/// Sends the message in hand and waits for a reply of one kind, taking any images on the way.
static bool exchange(Detector *detector, ReplyKind kind, const Camera *asked, Error *error)
{
    double deadline = clock_steady() + detector->patience;
    bool sent = wire_offer(detector->wire, &detector->bytes, milliseconds_until(deadline));
    while (sent && clock_steady() < deadline) {
        if (!wire_poll(detector->wire, milliseconds_until(deadline)))
            continue;
        Error fault;
        if (take_reply(detector, asked, &fault)) {
            if (detector->reply.kind == kind)
                return true;
        } else if (detector->reply.kind == REPLY_IMAGE) {
            count_malformed(detector, &fault);
        } else {
            return FAIL(error, "%s", fault.message);
        }
    }
    return FAIL(error, "no %s within %g s; %s", asked ? "answer" : "reply", detector->patience,
                asked ? "it has stopped, or needs a longer patience"
                      : "is it running, and bound to that endpoint?");
}

static bool get_answer(Detector *detector, const Frame *frame, const Camera *camera, Error *error)
{
    question_encode(detector->vehicle, ++detector->serial, frame, camera, &detector->bytes);
    const Answer *answer = &detector->reply.answer;
    return exchange(detector, REPLY_ANSWER, camera, error) &&
           (answer->serial == detector->serial ||
            FAIL(error, "answer: serial: expected %" PRIu64 ", found %" PRIu64, detector->serial,
                 answer->serial));
}

bool detector_ask(Detector *detector, const Frame *frame, FrameArray *frames, Error *error)
{
    if (frame->camera < 0 || frame->camera >= detector->cameras.count)
        return FAIL(error, "the vehicle has no camera %d", frame->camera);

    // A simulation does not start without it.
    if (!detector->agreed) {
        write_status(detector, frame->time);
        if (!exchange(detector, REPLY_TERMS, NULL, error))
            return false;
    }
    if (!detector->lockstep)
        return true;

    const Camera *camera = &detector->cameras.items[frame->camera];
    if (!get_answer(detector, frame, camera, error))
        return FAIL_WITHIN(error, "frame at %g s", frame->time);
    if (!detector->reply.answer.discard) {
        ARRAY_PUSH(frames, *frame);
        box_fill_frame(&detector->reply.answer.findings, camera, &ARRAY_LAST(frames));
        detector->answered = true;
    }
    return true;
}

/// Gives the detector the time, if it has room for it, and takes whatever it has sent.
static void keep_in_touch(Detector *detector, double time)
{
    write_status(detector, time);
    wire_offer(detector->wire, &detector->bytes, 0);
    for (int i = 0; i < MOST_PER_TURN && !detector->lockstep && wire_poll(detector->wire, 0); i++) {
        Error fault;
        if (!take_reply(detector, NULL, &fault))
            count_malformed(detector, &fault);
    }
}

void detector_step(Detector *detector, double time, const Telemetry *telemetry, FrameArray *frames)
{
    // In lockstep, messages are taken only on the way to an answer, so none depends on timing.
    if (!detector->lockstep)
        keep_in_touch(detector, time);

    int before = frames->count;
    intake_step(&detector->intake, &detector->cameras, time, telemetry, frames);
    if (frames->count > before || detector->answered || isnan(detector->time))
        detector->heard = time;
    detector->answered = false;
    detector->time = time;
}

double detector_silence(const Detector *detector)
{
    return isnan(detector->time) ? 0 : detector->time - detector->heard;
}

const Tally *detector_tally(const Detector *detector)
{
    return &detector->intake.tally;
}
