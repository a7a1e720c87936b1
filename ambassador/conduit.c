/* Cutting records into frames, and putting them together again. */
#include "ambassador/conduit.h"

#include "ambassador/wire/messages.h"
#include "fom/error.h"

treaty_status conduit_open(conduit *self, link_dialer *dialer, const link_options *options)
{
    *self = (conduit){0};
    TRY(dialer ? dialer->dial(dialer, options, &self->link) : link_dial(options, &self->link));
    put_hello(&self->out, &(hello_message){PROTOCOL_VERSION});
    return TREATY_OK;
}

void conduit_close(conduit *self)
{
    if (self->link)
        self->link->methods->close(self->link);
    stream_free(&self->in);
    buffer_free(&self->out);
    *self = (conduit){0};
}

treaty_status conduit_flush(conduit *self, int64_t deadline)
{
    while (self->sent < self->out.size) {
        if (!self->offered)
            self->offered = MIN(self->out.size - self->sent, LINK_MAX_FRAME);
        TRY(self->link->methods->send(self->link, self->out.data + self->sent, self->offered,
                                      deadline));
        self->sent += self->offered;
        self->offered = 0;
    }
    buffer_recycle(&self->out);
    self->sent = 0;
    return TREATY_OK;
}

treaty_status conduit_next(conduit *self, record *next, int64_t deadline)
{
    /* If the link is full or broken, what has already arrived may say why. */
    if (self->out.size && conduit_flush(self, deadline) == TREATY_ERROR_INTERRUPTED)
        return TREATY_ERROR_INTERRUPTED;
    while (stream_next(&self->in, UINT32_MAX, next) != STREAM_RECORD) {
        span frame;
        TRY(self->link->methods->receive(self->link, &frame.data, &frame.size, deadline));
        stream_feed(&self->in, frame);
    }
    return TREATY_OK;
}

int64_t deadline_after(double seconds)
{
    if (seconds == 0)
        return 0;
    return seconds > 1e9 ? LINK_FOREVER
                         : g_get_monotonic_time() + (int64_t)(seconds * G_USEC_PER_SEC);
}
