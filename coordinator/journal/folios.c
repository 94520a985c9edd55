#include "coordinator/journal/folios.h"

#include "coordinator/mission/flight.h"

// A table is a list of these. A column has the name of its member of `Type`, unless it is given
// one.
#define AS(name, Type, member, kind)                                                               \
    {                                                                                              \
        name, CELL_##kind, offsetof(Type, member), 0                                               \
    }
#define CELL(Type, member, kind) AS(#member, Type, member, kind)
#define NAME(Type, member, naming)                                                                 \
    {                                                                                              \
#member, CELL_NAME, offsetof(Type, member), NAMING_##naming                                \
    }
#define MAYBE(Type, member, naming)                                                                \
    {                                                                                              \
#member, CELL_MAYBE, offsetof(Type, member), NAMING_##naming                               \
    }
#define PARCEL(name, offset, kind)                                                                 \
    {                                                                                              \
        name, CELL_PARCEL, offset, PARCEL_##kind                                                   \
    }
#define LABEL(name, at, naming)                                                                    \
    {                                                                                              \
        name, CELL_NAME, at, NAMING_##naming                                                       \
    }
#define FOLIO(name, Type, ...)                                                                     \
    {                                                                                              \
        name, sizeof(Type), (const Column[]){__VA_ARGS__},                                         \
            COUNT_OF(((const Column[]){__VA_ARGS__}))                                              \
    }

#define EACH_VEHICLE LABEL("vehicle", AT_PLACE, VEHICLE)
#define OF_VEHICLE LABEL("vehicle", AT_LIST, VEHICLE)

#define ERRANDS(name)                                                                              \
    FOLIO(name, Errand, OF_VEHICLE, NAME(Errand, target, TARGET),                                  \
          AS("opens", Errand, window.low, REAL), AS("closes", Errand, window.high, REAL),          \
          CELL(Errand, chosen, FLAG), AS("x", Errand, pass.entry.position.x, REAL),                \
          AS("y", Errand, pass.entry.position.y, REAL),                                            \
          AS("z", Errand, pass.entry.position.z, REAL), AS("yaw", Errand, pass.entry.yaw, REAL),   \
          AS("pitch", Errand, pass.entry.pitch, REAL), AS("turn", Errand, pass.turn, REAL),        \
          AS("length", Errand, pass.length, REAL), AS("airspeed", Errand, pass.airspeed, REAL),    \
          AS("lead", Errand, pass.lead, REAL), AS("duration", Errand, pass.duration, REAL),        \
          AS("quality", Errand, pass.quality, REAL))

#define TRACKS(name)                                                                               \
    FOLIO(name, TrackPoint, CELL(TrackPoint, time, REAL), NAME(TrackPoint, kind, TRACK),           \
          CELL(TrackPoint, track, INT), AS("x", TrackPoint, position.x, REAL),                     \
          AS("y", TrackPoint, position.y, REAL), AS("z", TrackPoint, position.z, REAL),            \
          AS("vx", TrackPoint, velocity.x, REAL), AS("vy", TrackPoint, velocity.y, REAL),          \
          AS("vz", TrackPoint, velocity.z, REAL), AS("xx", TrackPoint, covariance[0], REAL),       \
          AS("xy", TrackPoint, covariance[1], REAL), AS("xz", TrackPoint, covariance[2], REAL),    \
          AS("yy", TrackPoint, covariance[3], REAL), AS("yz", TrackPoint, covariance[4], REAL),    \
          AS("zz", TrackPoint, covariance[5], REAL))

_Static_assert(sizeof(long) == sizeof(int64_t), "a long is kept as a wide cell");

const Folio journal_folios[FOLIO_COUNT] = {
    // The mission as a whole.
    [FOLIO_COVER] = FOLIO("cover", Cover, CELL(Cover, name, TEXT), CELL(Cover, seed, WIDE),
                          CELL(Cover, fingerprint, WIDE), CELL(Cover, step, REAL),
                          CELL(Cover, launched, REAL), CELL(Cover, over, FLAG)),
    [FOLIO_SEAL] = FOLIO("seal", Seal, CELL(Seal, time, REAL), AS("row_count", Seal, rows, INT)),
    [FOLIO_TOWER] = FOLIO("tower", Tower, AS("intruder_ids", Tower, intrusions.ids, INT),
                          AS("next_muster", Tower, watches.next_muster, REAL)),
    [FOLIO_MISSION] = FOLIO("mission", Mission, AS("ledger_version", Mission, ledger.version, INT),
                            CELL(Mission, arrive_at, REAL), CELL(Mission, postponements, INT)),
    [FOLIO_RECEIPTS] =
        FOLIO("receipts", Receipt, CELL(Receipt, session, WIDE), CELL(Receipt, number, WIDE)),

    // The ledger.
    [FOLIO_RESERVATIONS] = FOLIO("reservations", Reservation, NAME(Reservation, vehicle, VEHICLE),
                                 CELL(Reservation, serial, INT), CELL(Reservation, margin, REAL),
                                 PARCEL("reservation", 0, RESERVATION)),
    [FOLIO_VERSIONS] = FOLIO("reservation_versions", int, {"version", CELL_INT, 0, 0}),
    [FOLIO_STANDINGS] =
        FOLIO("standings", Standing, EACH_VEHICLE, AS("latest", Standing, latest.serial, INT),
              AS("accepted", Standing, latest.accepted, FLAG),
              {"blocker", CELL_MAYBE, offsetof(Standing, latest.blocker), NAMING_VEHICLE},
              CELL(Standing, switched, INT)),
    [FOLIO_PENDING] = FOLIO("pending", Pending, NAME(Pending, vehicle, VEHICLE),
                            AS("serial", Pending, proposal.serial, INT),
                            AS("basis", Pending, proposal.basis, INT),
                            AS("switch_time", Pending, proposal.switch_time, REAL),
                            AS("margin", Pending, proposal.margin, REAL),
                            AS("emergency", Pending, proposal.emergency, FLAG),
                            PARCEL("plan", offsetof(Pending, proposal.plan), PLAN)),

    // The members.
    [FOLIO_MEMBERS] = FOLIO(
        "members", Member, EACH_VEHICLE, CELL(Member, lost, FLAG), CELL(Member, watching, FLAG),
        CELL(Member, stale, FLAG), CELL(Member, finish, REAL), CELL(Member, next_asking, REAL),
        AS("arrive_at", Member, task.arrive_at, REAL), AS("hurry", Member, task.hurry, FLAG),
        CELL(Member, offered, FLAG), AS("offer_arrive_at", Member, offer.arrive_at, REAL),
        AS("offer_hurry", Member, offer.hurry, FLAG)),
    [FOLIO_PLANS] = FOLIO("plans", Member, EACH_VEHICLE, AS("arrival", Member, plan.arrival, REAL),
                          AS("finish", Member, plan.finish, REAL),
                          PARCEL("plan", offsetof(Member, plan), PLAN)),
    [FOLIO_ERRANDS] = ERRANDS("errands"),
    [FOLIO_OFFERS] = ERRANDS("offers"),
    [FOLIO_CONTACTS] = FOLIO(
        "contacts", Member, EACH_VEHICLE, AS("reports", Member, contact.reports, INT),
        AS("offers", Member, contact.offers, INT), AS("refusals", Member, contact.refusals, INT),
        AS("offered", Member, contact.offered, REAL), AS("settles", Member, contact.settles, REAL),
        AS("silent", Member, contact.silent, FLAG), AS("presumed", Member, contact.presumed, FLAG)),
    [FOLIO_LAPSED] = ERRANDS("lapsed"),

    // The roster.
    [FOLIO_TARGETS] = FOLIO(
        "targets", Record, LABEL("target", AT_PLACE, TARGET), NAME(Record, fate, FATE),
        CELL(Record, time, REAL), MAYBE(Record, keeper, VEHICLE), CELL(Record, releases, INT),
        CELL(Record, refusals, INT), CELL(Record, reason, NOTE), CELL(Record, diagnosis, NOTE)),
    [FOLIO_VISITS] =
        FOLIO("visits", Visit, NAME(Visit, target, TARGET), NAME(Visit, vehicle, VEHICLE),
              CELL(Visit, time, REAL), CELL(Visit, quality, REAL)),
    [FOLIO_BARS] = FOLIO("bars", Bar, NAME(Bar, vehicle, VEHICLE), NAME(Bar, target, TARGET)),
    [FOLIO_DISPLACED] = FOLIO("displaced", int, {"target", CELL_NAME, 0, NAMING_TARGET}),

    // What the cameras have found.
    [FOLIO_HAZARD_CLOCK] = FOLIO("hazard_clock", Hazards, CELL(Hazards, next_row, REAL)),
    [FOLIO_HAZARDS] =
        FOLIO("hazards", HazardEntry, AS("hazard", HazardEntry, broadcast.id, INT),
              AS("revision", HazardEntry, broadcast.revision, INT),
              AS("withdrawn", HazardEntry, broadcast.withdrawn, FLAG),
              AS("x", HazardEntry, broadcast.center.x, REAL),
              AS("y", HazardEntry, broadcast.center.y, REAL),
              AS("radius", HazardEntry, broadcast.radius, REAL), CELL(HazardEntry, sent, REAL),
              CELL(HazardEntry, cleared, REAL), CELL(HazardEntry, outgrown, INT),
              PARCEL("broadcast", offsetof(HazardEntry, broadcast), HAZARD)),

    [FOLIO_HAZARD_REPORTS] =
        FOLIO("hazard_reports", TrackReport, {"hazard", CELL_INT, AT_LIST, 0},
              PARCEL("report", 0, TRACK_REPORT), MAYBE(TrackReport, vehicle, VEHICLE),
              CELL(TrackReport, track, INT), CELL(TrackReport, time, REAL),
              CELL(TrackReport, seen, REAL), CELL(TrackReport, sightings, INT)),
    [FOLIO_HAZARD_TRACKS] = TRACKS("hazard_tracks"),
    [FOLIO_INTRUDERS] =
        FOLIO("intruders", Intrusion, AS("intruder", Intrusion, intruder.id, INT),
              AS("time", Intrusion, intruder.time, REAL), MAYBE(Intrusion, vehicle, VEHICLE),
              CELL(Intrusion, source, INT), CELL(Intrusion, announced, FLAG),
              PARCEL("estimate", offsetof(Intrusion, intruder), INTRUDER)),

    // The tracking tasks.
    [FOLIO_VIGILS] =
        FOLIO("tracking", Vigil, LABEL("task", AT_PLACE, WATCH), CELL(Vigil, held, FLAG),
              CELL(Vigil, over, FLAG), CELL(Vigil, changed, FLAG), CELL(Vigil, source, INT),
              CELL(Vigil, next_order, REAL), AS("next_row", Vigil, row, WIDE),
              CELL(Vigil, rows_held, WIDE), AS("time", Vigil, order.subject.time, REAL),
              AS("seen", Vigil, order.subject.seen, REAL),
              PARCEL("subject", offsetof(Vigil, order.subject), SUBJECT)),
    [FOLIO_POSTS] = FOLIO("posts", Post, LABEL("task", AT_LIST, WATCH),
                          NAME(Post, vehicle, VEHICLE), CELL(Post, leave, REAL)),
    [FOLIO_TROUBLES] = FOLIO("tracking_troubles", WatchLog, LABEL("task", AT_PLACE, WATCH),
                             CELL(WatchLog, trouble, NOTE)),
    [FOLIO_STINTS] = FOLIO("stints", Stint, LABEL("task", AT_LIST, WATCH),
                           NAME(Stint, vehicle, VEHICLE), CELL(Stint, called, REAL),
                           CELL(Stint, arrived, REAL), AS("departed", Stint, left, REAL)),

    // What goes into the results.
    [FOLIO_OUTCOME] = FOLIO("outcome", Outcome, CELL(Outcome, bound, REAL),
                            AS("assign_time", Outcome, timing.assign, REAL),
                            AS("plan_time", Outcome, timing.plan, REAL)),
    [FOLIO_SORTIES] = FOLIO("sorties", Sortie, EACH_VEHICLE, CELL(Sortie, arrival, REAL),
                            PARCEL("first_plan", offsetof(Sortie, first_plan), TRAJECTORY)),
    [FOLIO_SPEED_INTERVALS] = FOLIO("speed_intervals", Interval, OF_VEHICLE,
                                    CELL(Interval, low, REAL), CELL(Interval, high, REAL)),
    [FOLIO_FLIGHTS] =
        FOLIO("flights", Samples, NAME(Samples, vehicle, VEHICLE), PARCEL("samples", 0, SAMPLES)),
    [FOLIO_TRACKS] = TRACKS("tracks"),
    [FOLIO_EVENTS] = FOLIO("events", Event, CELL(Event, time, REAL), MAYBE(Event, vehicle, VEHICLE),
                           MAYBE(Event, target, TARGET), CELL(Event, track, INT),
                           CELL(Event, message, TEXT), CELL(Event, kind, WORD)),
    [FOLIO_VIOLATIONS] =
        FOLIO("violations", Violation, CELL(Violation, time, REAL), CELL(Violation, unsafe, FLAG),
              MAYBE(Violation, vehicle, VEHICLE), MAYBE(Violation, other, VEHICLE),
              MAYBE(Violation, target, TARGET), CELL(Violation, earliest, REAL),
              CELL(Violation, message, TEXT), CELL(Violation, rule, WORD)),
    [FOLIO_SKIPS] = FOLIO("skips", Skip, NAME(Skip, target, TARGET), CELL(Skip, reason, TEXT)),
    [FOLIO_ORDERS] = FOLIO("orders", Instruction, CELL(Instruction, nonce, WIDE),
                           NAME(Instruction, kind, ORDER), CELL(Instruction, time, REAL),
                           CELL(Instruction, heard, REAL), MAYBE(Instruction, vehicle, VEHICLE),
                           CELL(Instruction, place, INT), AS("yaml", Instruction, text, TEXT)),
};
