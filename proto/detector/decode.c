// The messages from a detector, which is somebody else's program: every field is checked.
#include "core/base/angle.h"
#include "proto/detector/messages.h"
#include "proto/detector/names.h"

#define LARGEST_MESSAGE (1 << 20) // bytes, some hundred times a full answer

static bool check_between(const char *field, double value, double low, double high, Error *error)
{
    return (value >= low && value <= high) ||
           FAIL(error, "%s: expected %g to %g, found %g", field, low, high, value);
}

/// A pixel may be outside the image, as an estimate of where a side is, but not far.
static bool check_pixel(const char *field, double value, int size, Error *error)
{
    return check_between(field, value, -size, 2.0 * size, error);
}

static bool read_outline(const WireOutline *wire, const Camera *camera, Detection *outline,
                         Error *error)
{
    static const char *const names[SIDE_COUNT] = {"left", "right", "top", "bottom"};
    const WireExtreme *sides[SIDE_COUNT] = {wire->left, wire->right, wire->top, wire->bottom};
    for (int side = 0; side < SIDE_COUNT; side++) {
        const WireExtreme *extreme = sides[side];
        if (!extreme)
            return FAIL(error, "%s: missing", names[side]);
        if (!check_pixel("x", extreme->x, camera->width, error) ||
            !check_pixel("y", extreme->y, camera->height, error))
            return FAIL_WITHIN(error, "%s", names[side]);
        outline->pixels[side] = (Vec2){extreme->x, extreme->y};
        outline->cut[side] = extreme->cut;
    }
    return true;
}

/// Checks a box's two edges across one axis of an image of this `size`.
static bool check_edges(const char *first, double low, const char *second, double high, int size,
                        Error *error)
{
    if (!check_pixel(first, low, size, error) || !check_pixel(second, high, size, error))
        return false;
    if (high <= low)
        return FAIL(error, "%s: expected more than %s, %g, found %g", second, first, low, high);
    return (high > 0 && low < size) ||
           FAIL(error, "%s and %s: %g to %g is outside the image, 0 to %d", first, second, low,
                high, size);
}

static bool read_box(const WireBox *wire, const Camera *camera, ImageBox *box, Error *error)
{
    *box = (ImageBox){{wire->left, wire->top}, {wire->right, wire->bottom}};
    return check_edges("left", wire->left, "right", wire->right, camera->width, error) &&
           check_edges("top", wire->top, "bottom", wire->bottom, camera->height, error);
}

static bool read_findings(const WireDetections *wire, const Camera *camera, Findings *findings,
                          Error *error)
{
    findings->outline_count = findings->box_count = 0;
    if (!wire)
        return true;
    if (wire->n_outlines + wire->n_boxes > FRAME_CAPACITY)
        return FAIL(error, "detections: expected at most %d, found %zu outlines and %zu boxes",
                    FRAME_CAPACITY, wire->n_outlines, wire->n_boxes);

    findings->outline_count = (int)wire->n_outlines;
    findings->box_count = (int)wire->n_boxes;
    for (int i = 0; i < findings->outline_count; i++)
        if (!read_outline(wire->outlines[i], camera, &findings->outlines[i], error))
            return FAIL_WITHIN(error, "detections: outlines[%d]", i);
    for (int i = 0; i < findings->box_count; i++)
        if (!read_box(wire->boxes[i], camera, &findings->boxes[i], error))
            return FAIL_WITHIN(error, "detections: boxes[%d]", i);
    return true;
}

static bool read_terms(const WireTerms *wire, Terms *terms, Error *error)
{
    *terms = (Terms){wire->lockstep, wire->patience};
    return check_between("patience", wire->patience, 0, LONGEST_PATIENCE, error);
}

static bool read_answer(const WireAnswer *wire, const Camera *asked, Answer *answer, Error *error)
{
    if (!asked)
        return FAIL(error, "no frame awaits one");
    answer->serial = wire->serial;
    answer->discard = !wire->detections;
    return read_findings(wire->detections, asked, &answer->findings, error);
}

static bool read_gimbal(const WireSwivel *wire, Swivel *gimbal, Error *error)
{
    if (!wire)
        return FAIL(error, "missing, and the camera has one");
    *gimbal = (Swivel){wire->pan, wire->tilt};
    return check_between("pan", wire->pan, -TAU, TAU, error) &&
           check_between("tilt", wire->tilt, -TAU, TAU, error);
}

static bool read_image(const WireImage *wire, const CameraArray *cameras, Image *image,
                       Error *error)
{
    if (!isfinite(wire->time))
        return FAIL(error, "time: expected a finite number, found %g", wire->time);
    if (!check_between("camera", wire->camera, 0, cameras->count - 1, error))
        return false;

    const Camera *camera = &cameras->items[wire->camera];
    image->time = wire->time;
    image->camera = wire->camera;
    image->gimbal = (Swivel){0};
    if (camera->gimbal && !read_gimbal(wire->gimbal, &image->gimbal, error))
        return FAIL_WITHIN(error, "gimbal");
    return read_findings(wire->detections, camera, &image->findings, error);
}

static bool read_reply(const WireFromDetector *wire, const CameraArray *cameras,
                       const Camera *asked, Reply *reply, Error *error)
{
    if (wire->version != DETECTOR_VERSION)
        return FAIL(error, "version: expected %u, found %u", DETECTOR_VERSION, wire->version);
    switch (wire->kind_case) {
    case FROM_DETECTOR(TERMS):
        reply->kind = REPLY_TERMS;
        return read_terms(wire->terms, &reply->terms, error) || FAIL_WITHIN(error, "terms");
    case FROM_DETECTOR(ANSWER):
        reply->kind = REPLY_ANSWER;
        return read_answer(wire->answer, asked, &reply->answer, error) ||
               FAIL_WITHIN(error, "answer");
    case FROM_DETECTOR(IMAGE):
        reply->kind = REPLY_IMAGE;
        return read_image(wire->image, cameras, &reply->image, error) ||
               FAIL_WITHIN(error, "image");
    default:
        return FAIL(error, "kind: expected terms, answer or image");
    }
}

bool reply_decode(const Bytes *bytes, const CameraArray *cameras, const Camera *asked, Reply *reply,
                  Error *error)
{
    reply->kind = REPLY_UNKNOWN;
    if (bytes->count > LARGEST_MESSAGE)
        return FAIL(error, "a message has %d bytes, expected at most %d", bytes->count,
                    LARGEST_MESSAGE);
    WireFromDetector *wire =
        skein__detector__from_detector__unpack(NULL, (size_t)bytes->count, bytes->items);
    if (!wire)
        return FAIL(error, "a message is not a skein.detector.FromDetector");
    bool read = read_reply(wire, cameras, asked, reply, error);
    skein__detector__from_detector__free_unpacked(wire, NULL);
    return read;
}
