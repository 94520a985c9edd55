#include "proto/parcel.h"

#include "proto/codec/layouts.h"
#include "proto/codec/layouts/fields.h"
#include "proto/schema/message.pb-c.h"

#include <string.h>

static Form form_of(ParcelKind kind)
{
    const Form forms[] = {
        [PARCEL_TRAJECTORY] = {&skein__trajectory__descriptor, &layout_trajectory},
        [PARCEL_PLAN] = {&skein__plan__descriptor, &layout_plan},
        [PARCEL_RESERVATION] = {&skein__reservation__descriptor, &layout_reservation},
        [PARCEL_SAMPLES] = {&skein__samples__descriptor, layout_of(MESSAGE_SAMPLES)},
        [PARCEL_TRACK_REPORT] = {&skein__track_report__descriptor, &layout_track_report},
        [PARCEL_HAZARD] = {&skein__hazard__descriptor, &layout_hazard},
        [PARCEL_INTRUDER] = {&skein__intruder__descriptor, &layout_intruder},
        [PARCEL_SUBJECT] = {&skein__subject__descriptor, &layout_subject},
    };
    return forms[kind];
}

void parcel_encode(ParcelKind kind, const void *value, Bytes *bytes)
{
    Arena arena = {0};
    const ProtobufCMessage *wire = form_encode(form_of(kind), value, &arena);
    bytes_resize(bytes, protobuf_c_message_get_packed_size(wire));
    protobuf_c_message_pack(wire, bytes->items);
    arena_free(&arena);
}

bool parcel_decode(ParcelKind kind, const Bytes *bytes, Census census, void *value, Error *error)
{
    Form form = form_of(kind);
    memset(value, 0, form.layout->size);
    ProtobufCMessage *wire =
        protobuf_c_message_unpack(form.descriptor, NULL, (size_t)bytes->count, bytes->items);
    if (!wire)
        return FAIL(error, "the bytes are not a %s", form.descriptor->short_name);
    bool decoded = form_decode(form, wire, census, value, error);
    protobuf_c_message_free_unpacked(wire, NULL);
    if (!decoded) {
        form_release(form, value);
        memset(value, 0, form.layout->size);
    }
    return decoded;
}
