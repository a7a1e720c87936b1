/* A status request over the simulated network. */
#include "tests/harness/traffic.h"

#include "ambassador/wire/messages.h"
#include "ambassador/wire/status.h"
#include "ambassador/wire/stream.h"
#include "fom/error.h"

static void add_counters(span items, traffic *total)
{
    record item;
    traffic_status_message port;
    for (reader in = reader_of(items); read_record(&in, &item);) {
        if (item.type == RECORD_TRAFFIC_STATUS && get_traffic_status(&item, &port)) {
            total->asks += port.asks;
            total->segments += port.segments;
            total->migrations += port.migrations;
            total->copies += port.copies;
            total->pushes += port.pushes;
            total->drops += port.drops;
        }
    }
}

static treaty_status await_counters(frame_link *link, stream *in, traffic *total)
{
    record next;
    reply_message reply;
    while (stream_next(in, MAX_REQUEST, &next) != STREAM_RECORD) {
        span frame;
        TRY(link->methods->receive(link, &frame.data, &frame.size, LINK_FOREVER));
        stream_feed(in, frame);
    }
    if (!get_reply(&next, &reply))
        return error_set(TREATY_ERROR_PROTOCOL, "the status request got record %u", next.type);
    add_counters(reply.items, total);
    return TREATY_OK;
}

treaty_status traffic_count(network *on, traffic *total)
{
    link_dialer *dialer = network_dialer(on);
    frame_link *link = NULL;
    TRY(dialer->dial(dialer, &(link_options){.endpoint = NETWORK_RTI}, &link));
    buffer request = {0};
    stream in = {0};
    put_hello(&request, &(hello_message){.version = PROTOCOL_VERSION});
    put_signal(&request, RECORD_STATUS);
    treaty_status status = link->methods->send(link, request.data, request.size, LINK_FOREVER);
    if (status == TREATY_OK)
        status = await_counters(link, &in, total);
    buffer_free(&request);
    stream_free(&in);
    link->methods->close(link);
    return status;
}
