#include "perception/detector/intake.h"

#include "core/base/angle.h"
#include "perception/detector/box.h"

#include <string.h>

#define MOST_WAITING 256      // images: sixteen cameras at 80 Hz, for two ticks
#define MOST_AHEAD (2 * TICK) // s; on a vehicle, an image may be newer than the turn
#define LONGEST_GAP 0.5       // s without telemetry, across which a pose is still interpolated
#define SAME_TIME 1e-6        // s, so that rounding in a stamp does not move it to another tick

/// Counts an image as dropped, and says why.
#define DROP(intake, count, ...)                                                                   \
    ((intake)->tally.count++, error_format(&(intake)->tally.complaint, __VA_ARGS__))

void intake_add(Intake *intake, const Image *image)
{
    if (intake->waiting.count < MOST_WAITING)
        ARRAY_PUSH(&intake->waiting, *image);
    else
        DROP(intake, surplus, "more than %d images came in one tick", MOST_WAITING);
}

static void remember(Intake *intake, double time, const Telemetry *telemetry)
{
    Telemetry *items = intake->history.items;
    while (intake->history.count > 1 && items[1].time < time - OLDEST_IMAGE)
        memmove(items, items + 1, (size_t)--intake->history.count * sizeof *items);
    if (telemetry->aloft &&
        (intake->history.count == 0 || telemetry->time > ARRAY_LAST(&intake->history).time))
        ARRAY_PUSH(&intake->history, *telemetry);
}

static double angle_lerp(double from, double to, double share)
{
    return from + share * angle_signed(to - from);
}

/// Sets a frame's pose from the telemetry on either side of its time, if there is any.
static bool find_pose(const Intake *intake, Frame *frame)
{
    ARRAY_EACH (const Telemetry, after, &intake->history) {
        if (after->time < frame->time - SAME_TIME)
            continue;
        frame->position = after->position;
        frame->attitude = after->attitude;
        if (after->time <= frame->time + SAME_TIME)
            return true;
        if (after == intake->history.items || after->time - after[-1].time > LONGEST_GAP)
            return false;

        const Telemetry *before = after - 1;
        double share = (frame->time - before->time) / (after->time - before->time);
        Attitude from = before->attitude, to = after->attitude;
        frame->position = vec3_lerp(before->position, after->position, share);
        frame->attitude =
            (Attitude){angle_lerp(from.yaw, to.yaw, share), angle_lerp(from.pitch, to.pitch, share),
                       angle_lerp(from.roll, to.roll, share)};
        return true;
    }
    return false;
}

/// Whether an image's time is believable, and the telemetry has yet to reach it.
static bool must_wait(const Intake *intake, const Image *image, double time)
{
    double known = intake->history.count > 0 ? ARRAY_LAST(&intake->history).time : -INFINITY;
    return image->time > known + SAME_TIME && image->time <= time + MOST_AHEAD &&
           image->time >= time - OLDEST_IMAGE;
}

/// Makes an image into a frame, or drops it.
static void settle(Intake *intake, const Image *image, const Camera *camera, double time,
                   FrameArray *frames)
{
    Frame frame = {.time = image->time, .camera = image->camera, .gimbal = image->gimbal};
    double age = time - image->time, *latest = &intake->latest.items[image->camera];
    if (age < -MOST_AHEAD) {
        DROP(intake, early, "an image was stamped %g s in the future", -age);
    } else if (age > OLDEST_IMAGE + SAME_TIME) {
        DROP(intake, late, "an image was %g s old, and the limit is %g s", age, OLDEST_IMAGE);
    } else if (image->time <= *latest) {
        DROP(intake, late, "the image at %g s came after that at %g s", image->time, *latest);
    } else if (!find_pose(intake, &frame)) {
        DROP(intake, late, "there is no telemetry for the image at %g s", image->time);
    } else {
        box_fill_frame(&image->findings, camera, &frame);
        ARRAY_PUSH(frames, frame);
        *latest = image->time;
        intake->tally.used++;
    }
}

void intake_step(Intake *intake, const CameraArray *cameras, double time,
                 const Telemetry *telemetry, FrameArray *frames)
{
    remember(intake, time, telemetry);
    while (intake->latest.count < cameras->count)
        ARRAY_PUSH(&intake->latest, -INFINITY);

    int kept = 0;
    ARRAY_EACH (const Image, image, &intake->waiting) {
        if (must_wait(intake, image, time))
            intake->waiting.items[kept++] = *image;
        else
            settle(intake, image, &cameras->items[image->camera], time, frames);
    }
    intake->waiting.count = kept;
}

void intake_free(Intake *intake)
{
    ARRAY_FREE(&intake->history);
    ARRAY_FREE(&intake->waiting);
    ARRAY_FREE(&intake->latest);
}
