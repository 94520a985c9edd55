// The layouts of rejoin.proto.
#include "proto/codec/layouts/fields.h"

const Layout layout_greeting = {
    FIELDS(Greeting, NUMBER(Greeting, serial, SIZE)),
};

const Layout layout_recap = {
    FIELDS(Recap, NUMBER(Recap, version, SIZE)),
};
