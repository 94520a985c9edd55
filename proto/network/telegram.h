// A telegram: all that crosses the network, as plain structs. Its form is in schema/network.proto.
// As with a message, one that is being sent borrows its text, and one that was decoded owns it.
#pragma once

#include "core/fleet/telemetry.h"
#include "core/world/geodesy.h"
#include "proto/message.h"

#define TELEGRAM_VERSION 1
#define TELEGRAM_LIMIT (128 << 10)     // bytes in a telegram to the gateway
#define TELEGRAM_REPLY_LIMIT (4 << 20) // bytes in one from it, which may describe a whole fleet

typedef struct Join {
    char *id;         // of the vehicle
    uint64_t host;    // drawn when the host starts
    uint64_t mission; // the one that it is flying, or 0 if it has not been launched
    bool detector;    // it has one
} Join;

typedef struct Welcome {
    uint64_t mission; // never 0
    int index;        // of the vehicle
    Census census;
    Vehicle vehicle;
    Geodetic origin;
    Conditions conditions;
    double floor, ceiling; // m
} Welcome;

/// Why a telegram was refused.
typedef enum Objection {
    OBJECTION_INVALID,   // it is malformed, or there are too many
    OBJECTION_FORBIDDEN, // its sender may not do that
    OBJECTION_UNJOINED,  // the connection must join first
    OBJECTION_OCCUPIED,  // another host speaks for the vehicle
} Objection;

typedef struct Rebuff {
    Objection ground;
    char *reason; // for a person
} Rebuff;

typedef struct Ping {
    double sent; // s on the host's steady clock
    bool over;   // the host knows that the mission is over
} Ping;

typedef struct Pong {
    double sent;  // s, the ping's
    double clock; // s on the gateway's steady clock
    double epoch; // s on that clock at mission time zero; NAN before the launch
    bool over;    // the mission is over
} Pong;

typedef struct VehicleState {
    Telemetry telemetry;
    char *remark; // why the agent is not in control
} VehicleState;

/// In the order of the schema.
typedef enum TelegramKind {
    TELEGRAM_JOIN,
    TELEGRAM_WELCOME,
    TELEGRAM_REBUFF,
    TELEGRAM_PING,
    TELEGRAM_PONG,
    TELEGRAM_STATE,
    TELEGRAM_PACKET,    // the payload is a packet of a channel
    TELEGRAM_SIGHTINGS, // the payload is a message of sightings
    TELEGRAM_QUERY,     // the payload is a request that changes nothing
    TELEGRAM_ORDER,     // the payload is an operator's request
    TELEGRAM_ANSWER,    // the payload is the coordinator's answer to either
    TELEGRAM_KIND_COUNT,
} TelegramKind;

typedef struct Telegram {
    TelegramKind kind;
    union {
        Join join;
        Welcome welcome;
        Rebuff rebuff;
        Ping ping;
        Pong pong;
        VehicleState state;
        bool perception; // of a packet: it is of perception's channel, not the agent's
        int vehicle;     // of sightings: the index of the one that made them
    };
    Bytes payload;
} Telegram;

/// The kind's name in the schema.
const char *telegram_name(TelegramKind kind);

/// Replaces `bytes` with the encoded telegram.
void telegram_encode(const Telegram *telegram, Bytes *bytes);

/// Decodes a telegram and checks every field but the payload. An error leaves nothing to release.
bool telegram_decode(const Bytes *bytes, Telegram *telegram, Error *error);

/// Releases what a decoded telegram owns.
void telegram_free(Telegram *telegram);

/// Fails unless the payload is a valid message of the sightings of the telegram's vehicle alone,
/// none of them later than the mission time `latest`.
bool telegram_check_sightings(const Telegram *telegram, Census census, double latest, Error *error);
