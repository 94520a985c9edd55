// `skein status` and `skein order`: an operator's side of a running mission.
#include "coordinator/command/commands.h"
#include "coordinator/command/display.h"
#include "coordinator/scenario/source.h"
#include "proto/network/key.h"
#include "proto/network/request.h"

#include <time.h>
#include <unistd.h>

#define PATIENCE 2.0 // s for each try
#define STATUS_TRIES 2
#define ORDER_TRIES 5                // enough to outlast a restart of the coordinator
#define REFRESH 1                    // s between two overviews
#define CLEAR_SCREEN "\033[H\033[2J" // and go to its top

/// One request, and what came of it.
typedef struct Exchange {
    Message answer; // if the status is EXIT_DONE
    ExitStatus status;
    Error error; // otherwise
} Exchange;

static Uplink *dial(const Options *options, Error *error)
{
    if (options->coordinator)
        return uplink_open(
            &(UplinkOptions){options->coordinator, options->venue.key, options->coordinator_key},
            error);
    error_format(error, "expected --coordinator ENDPOINT");
    return NULL;
}

static bool read_answer(const Bytes *bytes, MessageKind kind, Exchange *exchange)
{
    if (!message_decode(bytes, (Census){0}, &exchange->answer, &exchange->error))
        return false;
    if (exchange->answer.kind == kind)
        return true;
    message_unexpected(&exchange->answer, &exchange->error);
    message_free(&exchange->answer);
    return false;
}

// Sends a request until it is answered. An order takes effect once, however often it is sent.
static Exchange ask(Uplink *uplink, const Options *options, const Message *request)
{
    bool order = request->kind == MESSAGE_ORDER, sent = false;
    Exchange exchange = {.status = EXIT_FAILED};
    Bytes bytes = {0};
    RequestFate fate = REQUEST_UNSENT;
    for (int tries = 0; fate != REQUEST_ANSWERED && fate != REQUEST_REFUSED &&
                        tries < (order && sent ? ORDER_TRIES : STATUS_TRIES);
         tries++) {
        fate = request_make(uplink, order ? TELEGRAM_ORDER : TELEGRAM_QUERY, request, PATIENCE,
                            &bytes, &exchange.error);
        sent |= fate == REQUEST_UNANSWERED;
    }

    if (fate == REQUEST_REFUSED)
        exchange.status = EXIT_UNMET;
    else if (fate == REQUEST_ANSWERED &&
             read_answer(&bytes, order ? MESSAGE_RULING : MESSAGE_OVERVIEW, &exchange))
        exchange.status = EXIT_DONE;
    else if (order && sent)
        error_prefix(&exchange.error, "the order may or may not have been carried out");
    else
        error_prefix(&exchange.error, "%s", options->coordinator);
    ARRAY_FREE(&bytes);
    return exchange;
}

// Prints one overview, or why there is none. Sets whether the mission is `over`.
static ExitStatus show(Uplink *uplink, const Options *options, bool *over)
{
    Exchange exchange = ask(uplink, options, &(Message){.kind = MESSAGE_INQUIRY});
    if (exchange.status != EXIT_DONE)
        return command_fail(exchange.status, &exchange.error);

    Overview *overview = &exchange.answer.overview;
    display_tame(overview);
    if (options->watch && !options->json)
        fputs(isatty(STDOUT_FILENO) ? CLEAR_SCREEN : "\n", stdout);
    (options->json ? display_json : display_table)(overview, stdout);
    *over = overview->phase == MISSION_OVER;
    message_free(&exchange.answer);
    return fflush(stdout) == 0 ? EXIT_DONE : EXIT_FAILED;
}

ExitStatus command_status(const Options *options)
{
    Error error;
    Uplink *uplink = dial(options, &error);
    if (!uplink)
        return command_fail(EXIT_BAD_INPUT, &error);
    bool over = false;
    ExitStatus status;
    while ((status = show(uplink, options, &over)) == EXIT_DONE && options->watch && !over)
        nanosleep(&(struct timespec){.tv_sec = REFRESH}, NULL);
    uplink_close(uplink);
    return status;
}

// The order borrows its subject from the options.
static bool read_order(const Options *options, Order *order, Error *error)
{
    const char *word = options->operands.items[0];
    const char *subject = options->operands.count > 1 ? options->operands.items[1] : "";
    if (!order_find(word, &order->kind))
        return FAIL(error, "expected hold, resume, recall or add-target, not \"%s\"", word);
    if (order->kind == ORDER_ADD_TARGET && (options->all || !*subject))
        return FAIL(error, "expected a target, as in '{id: boat, position: [400, 250, 0]}'");
    if (options->all ? options->operands.count > 1 : !*subject)
        return FAIL(error, "expected either a vehicle's id or --all");
    order->subject = (char *)subject;
    key_randomize(&order->nonce, sizeof order->nonce);
    order->nonce |= 1U;
    return true;
}

static ExitStatus report(Ruling *ruling, bool quiet)
{
    source_make_printable(ruling->text);
    if (ruling->decision == DECISION_ACCEPTED) {
        if (!quiet)
            printf("Accepted: %s.\n", ruling->text);
        return EXIT_DONE;
    }
    bool refused = ruling->decision == DECISION_REFUSED;
    fprintf(stderr, "skein: %s%s\n", refused ? "refused: " : "", ruling->text);
    return refused ? EXIT_UNMET : EXIT_BAD_INPUT;
}

ExitStatus command_order(const Options *options)
{
    Message request = {.kind = MESSAGE_ORDER};
    Error error;
    Uplink *uplink = read_order(options, &request.order, &error) ? dial(options, &error) : NULL;
    if (!uplink)
        return command_fail(EXIT_BAD_INPUT, &error);
    Exchange exchange = ask(uplink, options, &request);
    uplink_close(uplink);
    if (exchange.status != EXIT_DONE)
        return command_fail(exchange.status, &exchange.error);
    ExitStatus status = report(&exchange.answer.ruling, options->quiet);
    message_free(&exchange.answer);
    return status;
}
