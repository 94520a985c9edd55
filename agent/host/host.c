#include "agent/host/host.h"

#include "agent/host/cabin.h"
#include "agent/host/chronometer.h"
#include "core/base/clock.h"
#include "proto/network/key.h"

#include <string.h>

#define GLANCE 10    // ms between looks at the board, which has no descriptor to wait on
#define BATCH 256    // telegrams taken in a pass, so that the helm is never kept waiting
#define CADENCE 0.2  // s between pings, each with the vehicle's state
#define REJOIN 1.0   // s between requests to join
#define SILENCE 3.0  // s, after which the coordinator is said to be lost
#define PARTING 1.0  // s after the mission for the last words to leave
#define LASTING 0.5  // s for which the helm must give a reason before it is logged
#define NO_TIME (-1) // a tick before any

/// Times are on the steady clock.
typedef struct Host {
    const HostOptions *options;
    Helm *helm;
    Uplink *uplink;
    Cabin cabin;
    Chronometer chronometer;
    Crier link_news, helm_news, news;
    uint64_t number;  // tells this host from another for the same vehicle
    uint64_t mission; // the number of the one that the cabin is for, or 0
    bool joined;      // on the present connection
    double now;       // s
    double heard;     // s, when the gateway last answered a ping; 0 if it is lost
    double due;       // s, of the next ping or request to join
    double over;      // s, when it learnt that the mission is over; or 0
    Error reason;     // the helm's latest remark
    double reasoned;  // s, since when it has stood
    int64_t tick;     // the latest that was beaten
    HostEnd end;
    Error *error; // why it ends
} Host;

/// Once it has a part in a mission, nothing that the network says makes the host leave the vehicle.
static void take_refusal(Host *host, const char *reason)
{
    if (host->mission != 0) {
        crier_say(&host->link_news, "refused: %s", reason);
        return;
    }
    host->end = HOST_REFUSED;
    error_format(host->error, "refused: %s", reason);
    crier_tame(host->error->message);
}

/// Starts afresh for a mission. Before the launch, one may take the place of another.
static void embark(Host *host, const Welcome *welcome)
{
    int interruption = children_close(&host->cabin.children);
    cabin_close(&host->cabin);
    children_open(&host->cabin.children);
    host->cabin.children.interruption = interruption;
    host->mission = welcome->mission;
    host->chronometer = (Chronometer){0};

    const char *detector = welcome->vehicle.cameras.count > 0 ? host->options->detector : NULL;
    if (!detector && host->options->detector)
        crier_say(&host->news, "the scenario gives the vehicle no camera, so --detector is unused");
    HelmOrders orders = {welcome->origin, welcome->vehicle.performance, welcome->conditions,
                         welcome->floor, welcome->ceiling};
    if (!helm_brief(host->helm, &orders, host->error))
        host->end = HOST_REFUSED;
    else if (!cabin_open(&host->cabin, welcome, detector, host->error))
        host->end = HOST_FAILED;
}

static void take_welcome(Host *host, const Welcome *welcome)
{
    if (welcome->mission != host->mission && (host->chronometer.launched || host->over != 0))
        return;
    if (welcome->mission != host->mission) {
        crier_say(&host->link_news, "joined the mission as '%s'; waiting to hear of the launch",
                  host->options->id);
        host->heard = host->now;
        embark(host, welcome);
    }
    host->joined = true;
    host->due = 0;
}

static void take_rebuff(Host *host, const Rebuff *rebuff)
{
    if (rebuff->ground == OBJECTION_UNJOINED)
        host->joined = false;
    else if (rebuff->ground == OBJECTION_OCCUPIED)
        crier_say(&host->link_news, "waiting, as %s", rebuff->reason);
    else
        take_refusal(host, rebuff->reason);
}

static void note_over(Host *host)
{
    if (host->over != 0)
        return;
    crier_say(&host->news, "the mission is over; holding until the pilot takes over");
    host->over = host->now;
    host->due = 0;
}

static void take_pong(Host *host, const Pong *pong)
{
    if (host->heard == 0)
        crier_say(&host->link_news, "the coordinator is heard again");
    host->heard = host->now;
    bool launched = host->chronometer.launched;
    chronometer_sample(&host->chronometer, pong, host->now);
    if (host->chronometer.launched && !launched) {
        host->tick = NO_TIME;
        crier_say(&host->news, "the mission is launched; its clock is known to within %.1f ms",
                  1000 * chronometer_error(&host->chronometer));
    }
    if (pong->over)
        note_over(host);
}

static void take(Host *host, const Telegram *telegram)
{
    if (telegram->kind == TELEGRAM_WELCOME)
        take_welcome(host, &telegram->welcome);
    else if (telegram->kind == TELEGRAM_REBUFF)
        take_rebuff(host, &telegram->rebuff);
    else if (host->joined && telegram->kind == TELEGRAM_PONG)
        take_pong(host, &telegram->pong);
    else if (host->joined &&
             (telegram->kind == TELEGRAM_PACKET || telegram->kind == TELEGRAM_SIGHTINGS))
        cabin_deliver(&host->cabin, telegram);
}

static void hear_gateway(Host *host)
{
    UplinkNews news = uplink_step(host->uplink, host->now);
    if (news == UPLINK_CONNECTED) {
        host->joined = false;
        host->due = 0;
    } else if (news == UPLINK_DENIED) {
        take_refusal(host, uplink_explain(news));
    } else if (news == UPLINK_GARBLED && host->mission == 0) {
        crier_say(&host->link_news, "%s", uplink_explain(news));
    }

    // The clock is read after each has come, or a pong would seem quicker than it was.
    Telegram telegram;
    for (int i = 0; i < BATCH && host->end == HOST_RUNNING &&
                    uplink_receive(host->uplink, host->now, &telegram);
         i++) {
        host->now = clock_steady();
        take(host, &telegram);
        telegram_free(&telegram);
    }

    if (host->heard != 0 && host->now - host->heard > SILENCE && host->over == 0) {
        crier_say(&host->link_news, "the coordinator is silent; %s",
                  host->chronometer.launched ? "flying what is reserved" : "waiting for it");
        host->heard = 0;
    }
}

static double mission_time(const Host *host)
{
    return host->chronometer.launched ? fmax(0, host->now - host->chronometer.epoch) : 0;
}

static Telemetry telemetry_at(const Host *host, double time)
{
    const Chronometer *chronometer = &host->chronometer;
    Telemetry telemetry =
        helm_telemetry(host->helm, chronometer->launched ? chronometer->epoch + time : host->now);
    telemetry.time = time;
    telemetry.clock_error = chronometer->sampled ? chronometer_error(chronometer) : 0;
    return telemetry;
}

static void ask_to_join(Host *host)
{
    Join join = {.id = (char *)host->options->id,
                 .host = host->number,
                 .mission = host->chronometer.launched || host->over != 0 ? host->mission : 0,
                 .detector = host->options->detector != NULL};
    uplink_send(host->uplink, &(Telegram){TELEGRAM_JOIN, .join = join});
}

static void report(Host *host)
{
    Ping ping = {clock_steady(), host->over != 0};
    uplink_send(host->uplink, &(Telegram){TELEGRAM_PING, .ping = ping});

    // A host that has just joined may not know yet that the mission is in flight.
    VehicleState state = {telemetry_at(host, mission_time(host)), (char *)helm_remark(host->helm)};
    if (host->chronometer.sampled)
        uplink_send(host->uplink, &(Telegram){TELEGRAM_STATE, .state = state});
}

static void tell_gateway(Host *host)
{
    if (host->now >= host->due) {
        host->due = host->now + (host->joined ? CADENCE : REJOIN);
        if (host->joined)
            report(host);
        else
            ask_to_join(host);
    }
    for (Telegram telegram; cabin_is_open(&host->cabin) && cabin_collect(&host->cabin, &telegram);)
        if (host->joined)
            uplink_send(host->uplink, &telegram);
}

static void steer(Host *host)
{
    Cabin *cabin = &host->cabin;
    for (Message course; cabin_is_open(cabin) && cabin_next_course(cabin, &course);
         message_free(&course))
        helm_follow(host->helm, &course.reserved.reservation);

    Command command;
    bool commanded =
        cabin_is_open(cabin) && conductor_command(&cabin->conductor, cabin->vehicle, &command);
    helm_step(host->helm, host->now, host->chronometer.launched ? host->chronometer.epoch : NAN,
              commanded ? &command : NULL);
}

/// Says who is in control. A reason is given once it has lasted, as many pass during the checks.
static void remark(Host *host)
{
    const char *reason = helm_remark(host->helm);
    if (strcmp(reason, host->reason.message) != 0) {
        error_format(&host->reason, "%s", reason);
        host->reasoned = host->now;
    }
    if (*reason && host->now - host->reasoned > LASTING)
        crier_say(&host->helm_news, "not in control: %s", reason);
    else if (!*reason && cabin_is_open(&host->cabin))
        crier_say(&host->helm_news, "in control of the vehicle");
}

/// Gives the crew a turn on each tick: of the mission's clock, or before the launch of this one.
static void beat(Host *host)
{
    bool launched = host->chronometer.launched;
    int64_t tick = (int64_t)((launched ? mission_time(host) : host->now) * TICKS_PER_SECOND);
    if (tick <= host->tick || !host->chronometer.sampled)
        return;
    host->tick = tick;
    Telemetry telemetry = telemetry_at(host, launched ? (double)tick / TICKS_PER_SECOND : 0);
    cabin_beat(&host->cabin, &telemetry);
}

static bool is_relieved(const Host *host)
{
    Authority authority = helm_telemetry(host->helm, host->now).authority;
    return host->over != 0 && host->now - host->over > PARTING &&
           (host->chronometer.launched ? authority == AUTHORITY_PILOT
                                       : authority != AUTHORITY_AGENT);
}

static void pass(Host *host)
{
    uplink_wait(host->uplink, helm_descriptor(host->helm), GLANCE);
    host->now = clock_steady();
    hear_gateway(host);
    if (host->end != HOST_RUNNING)
        return;

    chronometer_advance(&host->chronometer, host->now);
    steer(host);
    remark(host);
    beat(host);
    tell_gateway(host);
    cabin_tend(&host->cabin, host->now, &host->news);
    if (host->cabin.dismissed)
        note_over(host);

    bool interrupted = !children_listen(&host->cabin.children, 0, NULL);
    if (interrupted || is_relieved(host)) {
        crier_say(&host->news, interrupted ? "told to stop; letting go of the vehicle"
                                           : "the pilot has the vehicle; done");
        host->end = HOST_DONE;
    }
}

HostEnd host_run(const HostOptions *options, FILE *log, Error *error)
{
    Crier crier = {.file = log, .name = role_program(ROLE_AGENT)};
    Host host = {
        .options = options, .link_news = crier, .helm_news = crier, .news = crier, .error = error};
    key_randomize(&host.number, sizeof host.number);
    children_open(&host.cabin.children);
    host.uplink = uplink_open(&options->uplink, error);
    host.helm = host.uplink ? helm_open(&options->helm, error) : NULL;
    if (host.helm)
        crier_say(&host.link_news, "waiting for the coordinator at %s", options->uplink.endpoint);
    else
        host.end = HOST_REFUSED;

    while (host.end == HOST_RUNNING)
        pass(&host);

    helm_close(host.helm);
    uplink_close(host.uplink);
    children_close(&host.cabin.children);
    cabin_close(&host.cabin);
    return host.end;
}
