/* Random numbers and ids as hashes of who asks and when, so no generator's state has to travel. */
#include <string.h>

#include "ambassador/model/layer.h"

/* A stream's use in this round. The table's key is the first field. */
typedef struct {
    int64_t stream;
    uint64_t numbers, ids;
} stream_use;

enum purpose { FOR_NUMBER, FOR_ID };

/* Folds a word into a hash, with the increment and the finaliser of SplitMix64. */
static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) + 0x9E3779B97F4A7C15;
    hash = (hash ^ (hash >> 30)) * 0xBF58476D1CE4E5B9;
    hash = (hash ^ (hash >> 27)) * 0x94D049BB133111EB;
    return hash ^ (hash >> 31);
}

static uint64_t draw(treaty_model *model, int64_t stream, enum purpose purpose)
{
    stream_use *use = g_hash_table_lookup(model->draws, &stream);
    if (!use) {
        use = g_new0(stream_use, 1);
        use->stream = stream;
        g_hash_table_add(model->draws, use);
    }
    double time = treaty_time(model->federate);
    uint64_t time_bits;
    memcpy(&time_bits, &time, sizeof time);

    uint64_t hash = mix(mix(mix(0, model->options.seed), purpose), stream);
    hash = mix(mix(hash, time_bits), treaty_round(model->federate));
    return mix(hash, purpose == FOR_ID ? use->ids++ : use->numbers++);
}

double treaty_model_random(treaty_model *model, int64_t stream)
{
    /* In end_of_tick the round is whichever this part happens to wake in next. */
    if (layer_note(model, layer_check_may_schedule(model)) != TREATY_OK)
        return 0;
    return (double)(draw(model, stream, FOR_NUMBER) >> 11) * 0x1p-53;
}

treaty_entity random_entity_id(treaty_model *model)
{
    int64_t stream = model->actor ? model->actor : -(int64_t)treaty_own_handle(model->federate);
    return MAX(1, (treaty_entity)(draw(model, stream, FOR_ID) >> 1));
}
