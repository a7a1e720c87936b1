/* Finding which share of a run this is, and what belongs to it. */
#include "rti/cli/run/share.h"

#include <string.h>

#include "fom/error.h"

enum { MOST_SHARES = 1 << 20 };

/* The variables in which a launcher describes a task. */
typedef struct {
    const char *index, *count;
    const char *count_here, *hosts; /* Either tells whether the job spans hosts */
    const char *job[2];
} launcher;

/* Slurm comes last, since mpirun inside an allocation starts its own daemons with srun. Only the
 * step's variables show srun: a batch script has the job's too. */
static const launcher launchers[] = {
    {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", .count_here = "OMPI_COMM_WORLD_LOCAL_SIZE",
     .job = {"SLURM_JOB_ID", "PMIX_NAMESPACE"}},
    {"PMI_RANK",
     "PMI_SIZE",
     "MPI_LOCALNRANKS",
     "SLURM_STEP_NUM_NODES",
     {"SLURM_JOB_ID", "SLURM_STEP_ID"}},
    {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", .hosts = "SLURM_STEP_NUM_NODES",
     .job = {"SLURM_JOB_ID", "SLURM_STEP_ID"}},
};

static bool parse(run_share *share, const char *index_text, const char *count_text)
{
    guint64 index = 0, count = 0;
    if (!g_ascii_string_to_unsigned(count_text, 10, 1, MOST_SHARES, &count, NULL) ||
        !g_ascii_string_to_unsigned(index_text, 10, 0, count - 1, &index, NULL))
        return false;
    share->index = (unsigned)index;
    share->count = (unsigned)count;
    return true;
}

static const char *variable(const char *name)
{
    return name ? g_getenv(name) : NULL;
}

static treaty_status read_launcher(run_share *share, const launcher *names)
{
    const char *index = variable(names->index), *count = variable(names->count);
    if (!parse(share, index, count))
        return error_set(TREATY_ERROR_ARGUMENT,
                         "%s is \"%s\" and %s is \"%s\", which is no task of a job; give --share",
                         names->index, index, names->count, count);
    const char *here = variable(names->count_here), *hosts = variable(names->hosts);
    share->spans_hosts = here ? strcmp(here, count) != 0 : hosts && strcmp(hosts, "1") != 0;
    for (size_t i = 0; i < G_N_ELEMENTS(names->job); i++)
        if (variable(names->job[i])) {
            g_strlcat(share->job, "-", sizeof share->job);
            g_strlcat(share->job, variable(names->job[i]), sizeof share->job);
        }
    g_strcanon(share->job, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '-');
    return TREATY_OK;
}

treaty_status share_find(run_share *share, const char *choice)
{
    *share = (run_share){.count = 1};
    if (choice) {
        g_auto(GStrv) halves = g_strsplit(choice, "/", 2);
        if (g_strv_length(halves) == 2 && parse(share, halves[0], halves[1]))
            return TREATY_OK;
        return error_set(TREATY_ERROR_ARGUMENT,
                         "share is \"%s\", but must be I/N with I from 0 to N-1, such as 0/4",
                         choice);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(launchers); i++)
        if (variable(launchers[i].index) && variable(launchers[i].count))
            return read_launcher(share, &launchers[i]);
    return TREATY_OK;
}

static unsigned share_of(const run_share *share, unsigned item, unsigned items)
{
    return (unsigned)((uint64_t)item * share->count / items);
}

bool share_has_federate(const run_share *share, unsigned federate, unsigned federates)
{
    return share_of(share, federate, federates) == share->index;
}

bool share_has_clp(const run_share *share, unsigned clp, unsigned depth)
{
    while (clp < first_leaf(depth))
        clp = 2 * clp + 1;
    return share_of(share, clp - first_leaf(depth), 1U << depth) == share->index;
}

unsigned share_leaf_for(const run_share *share, unsigned federate, unsigned depth)
{
    unsigned leaves = 1U << depth, before = 0, own = 0;
    for (unsigned leaf = 0; leaf < leaves; leaf++) {
        before += share_of(share, leaf, leaves) < share->index;
        own += share_of(share, leaf, leaves) == share->index;
    }
    return first_leaf(depth) + (own ? before + federate % own : before - 1);
}
