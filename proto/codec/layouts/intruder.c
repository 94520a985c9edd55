// The layouts of intruder.proto.
#include "proto/codec/layouts/fields.h"

const Layout layout_intruder = {
    FIELDS(Intruder, NUMBER(Intruder, id, POSITIVE), NUMBER(Intruder, time, FINITE)),
};
