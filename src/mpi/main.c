/* ndfa-mpi: the command's own code, run on every rank, with a host that shares out the graph. */
#include "cli/program.h"
#include "cli/startup.h"
#include "core/resources.h"
#include "mpi/reading.h"

#include <math.h>
#include <slepcsys.h>

static command_run *running; /* NULL until the command line has been accepted */

/* Ranks are usually one to a core, so each takes more threads only when told of them. */
static int usual_threads(void)
{
    return MAX(ndfa_count_in_environment("SLURM_CPUS_PER_TASK"), 1);
}

BEFORE_LIBRARIES(start_up)
{
    /* Address space for MPI's plug-ins, threads and shared memory. */
    enum { MPI_SPACE = 256 << 20 };
    (void)count;
    settle_environment(arguments, environment, (startup_needs){false, usual_threads, MPI_SPACE});
}

/* The ranks on a machine share its cgroup's limit, but each has an address space of its own. */
static int64_t memory_limit_of_rank(void)
{
    MPI_Comm machine;
    int neighbours;
    MPI_Comm_split_type(PETSC_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours);
    MPI_Comm_free(&machine);
    return ndfa_memory_limit_among(neighbours);
}

/* Ends this rank when a meeting shows that another has failed, or that the ranks are out of
 * step. */
static void give_up(ndfa_status status)
{
    running->error = running->context->error;
    end_run(running, status);
    MPI_Finalize();
    exit(exit_status(status));
}

/* Joins the team, and gives all ranks the fewest threads and the least memory limit that any has.
 * Choices that depend on either must come out alike on all ranks. */
static void prepare(command_run *run, settings *call)
{
    ndfa_context *context = run->context;
    running = run;
    join_team(context, give_up);
    if (!call->threads && !ndfa_count_in_environment("OMP_NUM_THREADS"))
        ndfa_context_set_threads(context, MIN(usual_threads(), ndfa_context_threads(context)));
    /* The minima are found as the maxima of the negated values. */
    double least[] = {-ndfa_context_threads(context),
                      call->cluster.max_memory > 0 ? -(double)call->cluster.max_memory : -HUGE_VAL};
    max_across(context, least, COUNT_OF(least));
    ndfa_context_set_threads(context, (int)-least[0]);
    call->cluster.max_memory = isfinite(least[1]) ? (int64_t)-least[1] : 0;
    omp_set_num_threads(ndfa_context_threads(context)); /* for SLEPc's BLAS */
}

static ndfa_status agree(command_run *run, ndfa_status status)
{
    running = run;
    return agree_at_end(status, &run->error);
}

static ndfa_status gather(command_run *run, json_t *list)
{
    const size_t length = json_dumpb(list, NULL, 0, JSON_COMPACT);
    SCOPED_BY(release_buffer) buffer all = {0};
    TRY(make_room_for(run->context, &all, length));
    if (length == 0 || json_dumpb(list, all.bytes, length, JSON_COMPACT) != length)
        return out_of_memory(run);
    all.length = length;
    TRY(append_bytes(run->context, &all, "", 1));
    TRY(ndfa_join_records(run->context, &all));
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
    return (int64_t)max_of_all(running->context, (double)ndfa_peak_resident_memory());
}

int main(int count, char **arguments)
{
    ndfa_return_freed_memory(); /* SuperLU, which PETSc may link, turns this off as it loads */
    if (SlepcInitializeNoArguments() != 0)
        return EXIT_NO_RESOURCES;
    PETSC(PetscPopSignalHandler());
    PETSC(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
    int rank;
    MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
    const run_host many_machines = {
        .speaks = rank == 0,
        .commands = CLUSTER,
        .memory_limit = memory_limit_of_rank,
        .prepare = prepare,
        .read_graph = read_shard,
        .write_labels = write_labels_together,
        .agree = agree,
        .gather = gather,
        .peak_memory = largest_peak_memory,
    };
    const int status = run_program(arguments + (count > 0), &many_machines);
    /* This rank started no run, but others may have been given a command line that did, and would
     * wait for it. */
    if (!running)
        agree_at_end(NDFA_INVALID_ARGUMENT,
                     &(ndfa_message){CODE_USAGE, .text = "a rank's command line is wrong"});
    /* After a failure, some ranks have left their work without releasing it. */
    if (status == EXIT_SUCCESS && running)
        SlepcFinalize();
    else
        MPI_Finalize();
    return status;
}
