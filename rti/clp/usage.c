/* Counting accesses, and letting old ones fade. */
#include "rti/clp/usage.h"

usage *usage_new(unsigned port_slots, uint32_t now)
{
    usage *self = g_malloc0(sizeof(usage) + port_slots * sizeof(port_use));
    self->since = self->touched = now;
    self->first_reader = self->last_writer = self->writer.clp = NO_CLP;
    return self;
}

static void halve(usage *self, unsigned port_slots, uint32_t now)
{
    self->since += (now - self->since) / 2;
    self->writer.count /= 2;
    for (unsigned port = 0; port < port_slots; port++) {
        self->ports[port].reads /= 2;
        self->ports[port].writes /= 2;
        self->ports[port].reader.count /= 2;
    }
}

void usage_age(usage *self, unsigned port_slots, uint32_t now)
{
    uint32_t elapsed = now - self->touched;
    if (elapsed == 0)
        return;
    self->touched = now;
    self->fresh = 0;
    float kept = elapsed == 1 ? 1 - ESTIMATE_STEP : powf(1 - ESTIMATE_STEP, (float)elapsed);
    uint64_t total = 0;
    for (unsigned port = 0; port < port_slots; port++) {
        port_use *use = &self->ports[port];
        /* Arithmetic on subnormal numbers is slow. */
        use->estimate = fabsf(use->estimate) < 1e-6F ? 0 : use->estimate * kept;
        total += (uint64_t)use->reads + use->writes;
    }
    for (; total > WINDOW_ACCESSES && now - self->since >= WINDOW_TIMES; total /= 2)
        halve(self, port_slots, now);
}

/* A sample follows one CLP until that one's accesses have faded. */
static void take_sample(sample *self, uint32_t user)
{
    if (self->count == 0)
        self->clp = user;
    self->count += self->clp == user;
}

void usage_count_read(usage *self, const member *asker)
{
    port_use *use = &self->ports[asker->port];
    self->fresh++;
    use->reads++;
    use->estimate += ESTIMATE_STEP;
    use->last_reader = asker->clp;
    take_sample(&use->reader, asker->clp);
    if (self->first_reader == NO_CLP)
        self->first_reader = asker->clp;
}

void usage_count_write(usage *self, const member *writer)
{
    self->fresh++;
    self->ports[writer->port].writes++;
    take_sample(&self->writer, writer->clp);
    self->last_writer = writer->clp;
}

void usage_count_push(usage *self, unsigned port)
{
    self->fresh++;
    self->ports[port].writes++;
    self->ports[port].estimate -= ESTIMATE_STEP;
}

void usage_forget_reads(usage *self, unsigned port)
{
    self->ports[port] = (port_use){.writes = self->ports[port].writes};
}

accesses usage_through(const usage *self, port_set ports)
{
    accesses total = {0};
    FOR_EACH_PORT (port, ports) {
        total.reads += self->ports[port].reads;
        total.writes += self->ports[port].writes;
    }
    return total;
}
