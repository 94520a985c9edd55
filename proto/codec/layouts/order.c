// The layouts of order.proto.
#include "proto/codec/layouts/fields.h"

static bool finish_order(void *value, Error *error)
{
    const Order *order = value;
    return order->nonce != 0 || FAIL(error, "nonce: expected a number other than 0");
}

static bool finish_directive(void *value, Error *error)
{
    const Directive *directive = value;
    return directive->kind != ORDER_ADD_TARGET ||
           FAIL(error, "kind: expected an order for a vehicle");
}

const Layout layout_order = {
    FIELDS(Order, PLAIN(Order, nonce), PLAIN(Order, kind), PLAIN(Order, subject)),
    .finish = finish_order,
};

const Layout layout_ruling = {
    FIELDS(Ruling, PLAIN(Ruling, decision), PLAIN(Ruling, text)),
};

const Layout layout_directive = {
    FIELDS(Directive, NUMBER(Directive, number, SIZE), PLAIN(Directive, kind)),
    .finish = finish_directive,
};

static const Layout synopsis = {
    FIELDS(Synopsis, PLAIN(Synopsis, id), PLAIN(Synopsis, activity), PLAIN(Synopsis, remark),
           PLAIN(Synopsis, located), STRUCT(Synopsis, position, layout_vec3),
           NUMBER(Synopsis, speed, OPTIONAL), NUMBER(Synopsis, deviation, OPTIONAL),
           PLAIN(Synopsis, target), NUMBER(Synopsis, due, OPTIONAL),
           NUMBER(Synopsis, clock_error, OPTIONAL), NUMBER(Synopsis, silence, OPTIONAL)),
};

const Layout layout_overview = {
    FIELDS(Overview, PLAIN(Overview, name), PLAIN(Overview, phase), NUMBER(Overview, time, FINITE),
           STRUCTS(Overview, vehicles, synopsis), NUMBER(Overview, done, SIZE),
           NUMBER(Overview, open, SIZE), NUMBER(Overview, skipped, SIZE),
           STRUCTS(Overview, hazards, layout_hazard),
           STRUCTS(Overview, intruders, layout_intruder)),
};
