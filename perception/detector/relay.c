#include "perception/detector/relay.h"

typedef struct Relay {
    Detector *detector;
    const Service *inner;
    FrameArray frames; // to be passed on
} Relay;

static bool pass_frames(Relay *relay, Port *port, Error *error)
{
    const Service *inner = relay->inner;
    ARRAY_EACH (const Frame, frame, &relay->frames)
        if (!inner->dispatch(inner->state, port, &(Message){MESSAGE_FRAME, .frame = *frame}, error))
            return false;
    relay->frames.count = 0;
    return true;
}

static bool dispatch(void *state, Port *port, Message *message, Error *error)
{
    Relay *relay = state;
    if (message->kind == MESSAGE_PERCEPTION_BRIEFING)
        detector_brief(relay->detector, &message->perception_briefing.cameras);
    if (message->kind != MESSAGE_FRAME)
        return relay->inner->dispatch(relay->inner->state, port, message, error);

    if (!detector_ask(relay->detector, &message->frame, &relay->frames, error))
        return FAIL_WITHIN(error, "detector at %s", port_options(port)->detector);
    return pass_frames(relay, port, error);
}

static bool step(void *state, Port *port, Error *error)
{
    Relay *relay = state;
    Telemetry telemetry = port_telemetry(port);
    detector_step(relay->detector, port_time(port), &telemetry, &relay->frames);
    return pass_frames(relay, port, error) && relay->inner->step(relay->inner->state, port, error);
}

static bool greet(void *state, Port *port, Error *error)
{
    const Service *inner = ((Relay *)state)->inner;
    return !inner->greet || inner->greet(inner->state, port, error);
}

bool relay_serve(Port *port, Detector *detector, const Service *service, Error *error)
{
    Relay relay = {.detector = detector, .inner = service};
    bool served = port_serve(port, &(Service){&relay, dispatch, step, greet}, error);
    ARRAY_FREE(&relay.frames);
    return served;
}
