/* ndfa-mpi: the command's own code, run on every rank, with a host that shares out the graph. */
#include "mpi/shard.h"

#include <slepcsys.h>

/* Ranks are usually one to a core, so each takes more threads only when told of them. */
static void prepare(job *work)
{
    join_team(work->context);
    if (!work->call->threads && !getenv("OMP_NUM_THREADS") && !getenv("SLURM_CPUS_PER_TASK"))
        ndfa_context_set_threads(work->context, 1);
    omp_set_num_threads(ndfa_context_threads(work->context)); /* for SLEPc's BLAS */
}

static ndfa_status agree(job *work, ndfa_status status)
{
    if (status == NDFA_OUT_OF_MEMORY && strcmp(work->error, "out of memory") == 0)
        abandon_team(work->error);
    if (work->error[0])
        ndfa_set_error(work->context, "%s", work->error);
    status = agree_on(work->context, status);
    return status == NDFA_OK ? NDFA_OK
                             : fail(work, status, "%s", ndfa_context_error(work->context));
}

static ndfa_status gather(job *work, json_t *list)
{
    SCOPED char *text = json_dumps(list, JSON_COMPACT);
    SCOPED_BY(release_buffer) buffer all = {0};
    if (!text)
        return out_of_memory(work);
    TRY(append_bytes(work->context, &all, text, strlen(text) + 1));
    TRY(gather_across(work->context, &all));
    json_array_clear(list);
    for (const char *next = all.bytes; next < all.bytes + all.length; next += strlen(next) + 1) {
        json_t *part = json_loads(next, 0, NULL);
        json_array_extend(list, part);
        json_decref(part);
    }
    return NDFA_OK;
}

static int64_t largest_peak_memory(void)
{
    int64_t bytes = peak_memory();
    MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_INT64_T, MPI_MAX, PETSC_COMM_WORLD);
    return bytes;
}

int main(int count, char **arguments)
{
    if (SlepcInitializeNoArguments() != 0)
        return EXIT_NO_RESOURCES;
    PETSC(PetscPopSignalHandler());
    int rank;
    MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
    const job_host many_machines = {
        .speaks = rank == 0,
        .commands = CLUSTER,
        .default_method = NDFA_METHOD_REGULARIZED,
        .prepare = prepare,
        .read_graph = read_shard,
        .write_labels = write_labels_together,
        .agree = agree,
        .gather = gather,
        .peak_memory = largest_peak_memory,
        .free_graph = free_shard,
    };
    const int status = run_program(arguments + (count > 0), &many_machines);
    SlepcFinalize();
    return status;
}
