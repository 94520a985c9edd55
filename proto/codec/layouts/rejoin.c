// The layouts of report.proto and rejoin.proto.
#include "proto/codec/layouts/fields.h"

const Layout layout_report = {
    FIELDS(Report, PLAIN(Report, kind), NUMBER(Report, time, FINITE),
           NUMBER(Report, target, TARGET_OR_NONE), PLAIN(Report, text),
           NUMBER(Report, quality, FRACTION), NUMBER(Report, number, SIZE),
           NUMBER(Report, offer, SIZE)),
};

static const Layout flown = {
    FIELDS(Flown, NUMBER(Flown, serial, POSITIVE), NUMBER(Flown, margin, SIZE),
           STRUCT(Flown, plan, layout_plan)),
};

const Layout layout_greeting = {
    FIELDS(Greeting, PLAIN(Greeting, restarted), STRUCTS(Greeting, flown, flown),
           NUMBER(Greeting, proposed, SIZE), NUMBER(Greeting, targets, SIZE),
           STRUCTS(Greeting, reports, layout_report)),
};

const Layout layout_recap = {
    FIELDS(Recap, NUMBER(Recap, version, SIZE), STRUCTS(Recap, reservations, layout_reservation),
           STRUCTS(Recap, hazards, layout_hazard), STRUCTS(Recap, intruders, layout_intruder),
           STRUCTS(Recap, orders, layout_watch_order), NUMBER(Recap, first_target, SIZE),
           STRUCTS(Recap, targets, layout_target), STRUCT(Recap, task, layout_task),
           NUMBER(Recap, reports, SIZE), NUMBER(Recap, proposed, SIZE),
           STRUCTS(Recap, flown, flown), PLAIN(Recap, lost),
           STRUCT(Recap, directive, layout_directive)),
};

const Layout layout_note = {
    FIELDS(Note, STRUCT(Note, state, layout_recap), STRUCTS(Note, unheard, layout_report),
           PLAIN(Note, diverted), PLAIN(Note, arrived), PLAIN(Note, stuck), PLAIN(Note, obeying)),
};
