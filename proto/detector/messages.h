// What passes between a vehicle and an outside detector, as plain structs. Their form on the wire
// is schema/detector.proto, which is a public interface with a version of its own.
#pragma once

#include "core/base/error.h"
#include "core/vision/sighting.h"
#include "proto/bytes.h"

#define LONGEST_PATIENCE 3600.0 // s, enough for a session in a debugger

/// A plain bounding box, along the image's edges.
typedef struct ImageBox {
    Vec2 low, high; // pixels: its top left and bottom right corners
} ImageBox;

/// What a detector has found in one image: at most FRAME_CAPACITY things in all.
typedef struct Findings {
    int outline_count, box_count;
    Detection outlines[FRAME_CAPACITY];
    ImageBox boxes[FRAME_CAPACITY];
} Findings;

/// How a detector wants to be treated.
typedef struct Terms {
    bool lockstep;   // it answers each simulated frame
    double patience; // s to wait for an answer, or 0 for the usual time
} Terms;

/// A detector's answer to a simulated frame.
typedef struct Answer {
    uint64_t serial; // of the frame
    bool discard;    // the frame is not to be used at all
    Findings findings;
} Answer;

/// An image's detections, pushed unasked.
typedef struct Image {
    double time;   // s, when it was taken
    int camera;    // index among the vehicle's cameras
    Swivel gimbal; // zero for a fixed camera
    Findings findings;
} Image;

typedef enum ReplyKind {
    REPLY_UNKNOWN, // it could not be read far enough to tell
    REPLY_TERMS,
    REPLY_ANSWER,
    REPLY_IMAGE,
} ReplyKind;

/// Any message from a detector.
typedef struct Reply {
    ReplyKind kind;
    union {
        Terms terms;
        Answer answer;
        Image image;
    };
} Reply;

/// What became of the images that a detector has pushed.
typedef struct Tally {
    uint64_t used;
    uint64_t late;      // too old, out of order, or from when the vehicle was not aloft
    uint64_t early;     // from the future
    uint64_t malformed; // with any other message that could not be used
    uint64_t surplus;   // more than could wait for one tick
    Error complaint;    // about the latest that was dropped
} Tally;

/// Replaces `bytes` with a vehicle's status at a `time` when the host's clock read `monotonic`.
void status_encode(const char *vehicle, const CameraArray *cameras, double time, double monotonic,
                   const Tally *tally, Bytes *bytes);

/// Replaces `bytes` with a simulated frame from that camera, which asks for an answer.
void question_encode(const char *vehicle, uint64_t serial, const Frame *frame, const Camera *camera,
                     Bytes *bytes);

/// Replaces `bytes` with a vehicle's last message. `failure` is empty if the mission is over.
void farewell_encode(const char *vehicle, const char *failure, const Tally *tally, Bytes *bytes);

/// Decodes a message and checks every field. `asked` is the camera whose frame awaits an answer,
/// or NULL. An error names the field, and the reply's kind is set even then.
bool reply_decode(const Bytes *bytes, const CameraArray *cameras, const Camera *asked, Reply *reply,
                  Error *error);
