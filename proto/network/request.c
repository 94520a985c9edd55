#include "proto/network/request.h"

#include "core/base/clock.h"
#include "proto/network/crier.h"

#define NAP 20 // ms

static bool take_answer(Telegram *telegram, Bytes *answer, Error *error)
{
    bool answered = telegram->kind == TELEGRAM_ANSWER;
    if (answered) {
        ARRAY_ASSIGN(answer, &telegram->payload);
    } else if (telegram->kind == TELEGRAM_REBUFF) {
        crier_tame(telegram->rebuff.reason);
        error_format(error, "refused: %s", telegram->rebuff.reason);
    } else {
        error_format(error, "expected an answer, not a %s", telegram_name(telegram->kind));
    }
    telegram_free(telegram);
    return answered;
}

/// Waits for a line that has carried nothing, so that no late answer is taken for this one.
static bool await_line(Uplink *uplink, double deadline, bool *denied, Error *error)
{
    UplinkNews trouble = UPLINK_NOTHING;
    uplink_hang_up(uplink);
    while (clock_steady() < deadline && trouble != UPLINK_DENIED) {
        UplinkNews news = uplink_step(uplink, clock_steady());
        if (news == UPLINK_CONNECTED)
            return true;
        if (news != UPLINK_NOTHING)
            trouble = news;
        uplink_wait(uplink, -1, NAP);
    }
    *denied = trouble == UPLINK_DENIED;
    return FAIL(error, "%s",
                trouble == UPLINK_NOTHING ? "no coordinator is listening"
                                          : uplink_explain(trouble));
}

RequestFate request_make(Uplink *uplink, TelegramKind kind, const Message *message, double patience,
                         Bytes *answer, Error *error)
{
    double deadline = clock_steady() + patience;
    bool denied = false;
    if (!await_line(uplink, deadline, &denied, error))
        return denied ? REQUEST_REFUSED : REQUEST_UNSENT;
    Telegram telegram = {.kind = kind};
    message_encode(message, &telegram.payload);
    uplink_send(uplink, &telegram);
    ARRAY_FREE(&telegram.payload);

    for (; clock_steady() < deadline; uplink_wait(uplink, -1, NAP))
        if (uplink_receive(uplink, clock_steady(), &telegram))
            return take_answer(&telegram, answer, error) ? REQUEST_ANSWERED : REQUEST_REFUSED;
    error_format(error, "the coordinator did not answer in %g s", patience);
    return REQUEST_UNANSWERED;
}
