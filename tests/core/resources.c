#include "core/resources.h"
#include "core/fork.h"
#include "support/support.h"

#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

SUITE(resources);

Test(resources, the_least_cgroup_limit_up_the_tree_counts)
{
    succeed(shell("mkdir -p v2/job/step v1/cpu,cpuacct/job v1/memory/job; "
                  "echo '250000 100000' > v2/job/cpu.max; echo 'max 100000' > v2/job/step/cpu.max; "
                  "echo max > v2/job/memory.max; echo 4096 > v2/job/step/memory.max; echo 8192 > "
                  "v2/memory.max; "
                  "echo -1 > v1/cpu,cpuacct/cpu.cfs_quota_us; echo 50000 > "
                  "v1/cpu,cpuacct/job/cpu.cfs_quota_us; "
                  "echo 100000 | tee v1/cpu,cpuacct/{.,job}/cpu.cfs_period_us; "
                  "echo 9223372036854771712 > v1/memory/job/memory.limit_in_bytes"));
    cgroup_limits limits = ndfa_read_cgroup_limits(write_file("own", "0::/job/step\n"), "v2");
    cr_assert(limits.processors == 2.5 && limits.bytes == 4096);
    limits = ndfa_read_cgroup_limits(
        write_file("own", "5:memory:/job\n4:cpu,cpuacct:/job\n1:name=x:/\n"), "v1");
    cr_assert(limits.processors == 0.5 && isinf(limits.bytes));
    limits = ndfa_read_cgroup_limits(write_file("own", "4:cpuacct,cpu:/job\n"), "v1");
    cr_assert(limits.processors == 0.5);
    cr_assert(isinf(ndfa_read_cgroup_limits("absent", "v1").processors));
}

static double threads_with(const char *before, const char *after)
{
    return number_at(parse_json(succeed(shell("env -u OMP_NUM_THREADS %s ndfa info %s --json %s",
                                              before, KARATE, after))),
                     "threads");
}

Test(resources, the_thread_count_follows_the_batch_system)
{
    NEAR(threads_with("SLURM_CPUS_PER_TASK=1", ""), 1, 0);
    NEAR(threads_with("SLURM_CPUS_PER_TASK=1 OMP_NUM_THREADS=3", ""), 3, 0);
    NEAR(threads_with("SLURM_CPUS_PER_TASK=1 OMP_NUM_THREADS=", ""), 1, 0);
    cr_assert_str_empty(shell("OMP_NUM_THREADS= ndfa cluster %s -q", KARATE).err);
    NEAR(threads_with("OMP_NUM_THREADS=3", "--threads 5"), 5, 0);
    NEAR(threads_with("SLURM_CPUS_PER_TASK=8 taskset -c $(grep -oP 'Cpus_allowed_list:\\s*\\K\\d+' "
                      "/proc/self/status)",
                      ""),
         1, 0);
}

Test(resources, the_command_can_be_started_through_the_loader)
{
    CONTAINS(succeed(shell("loader=$(readelf -l %s | sed -n 's/.*interpreter: \\(.*\\)]/\\1/p'); "
                           "env -u OMP_WAIT_POLICY $loader %s cluster %s",
                           NDFA_COMMAND, NDFA_COMMAND, KARATE)),
             "33\t");
}

#ifndef __SANITIZE_ADDRESS__ /* the sanitizer maps terabytes */
Test(resources, any_limit_on_address_space_gives_a_result_or_one_message)
{
    succeed(shell("ndfa generate --nodes 40000 -k 4 --edges 400000 -o graph"));
    int results = 0;
    for (int megabytes = 100; megabytes <= 1500; megabytes += megabytes < 400 ? 15 : 275) {
        const outcome run =
            shell("echo older > labels; ulimit -v %d000; OMP_NUM_THREADS=8 timeout 60 "
                  "ndfa cluster graph -k 4 --solver arpack -o labels",
                  megabytes);
        results += run.status == 0;
        if (run.status == 0)
            continue;
        assert_refused(run, 5, "ndfa: error");
        cr_assert(!strchr(run.err, '\n')[1], "%s", run.err);
        cr_assert_str_eq(read_file("labels", NULL), "older\n");
    }
    cr_assert_geq(results, 4);
}

Test(resources, a_limit_on_address_space_is_a_memory_limit)
{
    succeed(shell("ndfa generate --nodes 40000 -k 4 --edges 400000 -o graph"));
    assert_refused(shell("ulimit -v 600000; ndfa cluster graph --method ndfa -k 500"), 5,
                   "but the limit is");
}
#endif

Test(resources, blas_starts_no_threads_of_its_own)
{
    const ndfa_graph *graph;
    const char *count = "ls /proc/$PPID/task | wc -l";
    const char *before = succeed(shell("%s", count));
    ndfa_context_set_threads(context, 1);
    graph = graph_of(100000, planted_edges(100000, 3, 500000, 0.1));
    solve(graph, 3, NDFA_SOLVER_ARPACK);
    cluster(graph, 3, NDFA_METHOD_REGULARIZED);
    cr_assert_str_eq(succeed(shell("%s", count)), before);
}

static const ndfa_eigen_options ARPACK = {sizeof ARPACK, .solver = NDFA_SOLVER_ARPACK};
static const ndfa_cluster_options BY_ARPACK = {sizeof BY_ARPACK, .k = 3,
                                               .method = NDFA_METHOD_REGULARIZED, .eigen = &ARPACK};

/* Whether a run with a context of its own, and with threads in both ndfa and BLAS, finds `labels`.
 * It asserts nothing, since a child of fork cannot report to Criterion. */
static bool finds_again(const ndfa_graph *graph, const int32_t *labels)
{
    const size_t bytes = (size_t)ndfa_graph_summarize(graph)->nodes * sizeof *labels;
    ndfa_context *own = ndfa_context_new();
    ndfa_clustering *found = NULL;
    ndfa_context_set_threads(own, 2);
    const bool is_same = ndfa_cluster(own, graph, &BY_ARPACK, &found) == NDFA_OK &&
                         memcmp(found->labels, labels, bytes) == 0;
    ndfa_clustering_free(found);
    ndfa_context_free(own);
    return is_same;
}

static bool child_finds_again(const ndfa_graph *graph, const int32_t *labels)
{
    const pid_t child = fork();
    if (child == 0) {
        alarm(120); /* ends a child that hangs */
        _exit(!finds_again(graph, labels));
    }
    int status;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

/* Stands for a call on another thread, which holds every lock that a fork does not wait for. */
static void *hold_locks(void *meeting)
{
    for (process_lock lock = 0; lock < LOCKS; lock++)
        if (lock != LOCK_BLAS)
            acquire(lock);
    pthread_barrier_wait(meeting);
    pthread_barrier_wait(meeting);
    for (process_lock lock = 0; lock < LOCKS; lock++)
        if (lock != LOCK_BLAS)
            pthread_mutex_unlock(ndfa_mutex(lock));
    return NULL;
}

Test(resources, a_child_of_fork_and_its_parent_both_go_on)
{
    ndfa_context_set_threads(context, 2);
    const ndfa_graph *graph = graph_of(70000, planted_edges(70000, 3, 500000, 0.05));
    const int32_t *labels = cluster_with(graph, BY_ARPACK)->labels;
    pthread_barrier_t meeting;
    pthread_t other;
    pthread_barrier_init(&meeting, NULL, 2);
    cr_assert_eq(pthread_create(&other, NULL, hold_locks, &meeting), 0);
    pthread_barrier_wait(&meeting);
    const bool has_child_found = child_finds_again(graph, labels);
    pthread_barrier_wait(&meeting);
    pthread_join(other, NULL);
    cr_assert(has_child_found);
    cr_assert(finds_again(graph, labels));
}
