/* Reading, writing and the spectral methods on many ranks. */
#include "mpi/launch.h"

#include <signal.h>

SUITE(ranks);

Test(ranks, the_papers_rows)
{
    const char *const networks[] = {"polblogs", "gahuku-gama", "cond-mat-2003"};
    for (int ranks = 1; ranks <= 4; ranks++)
        for (int i = 0; i < LENGTH(networks); i++)
            cr_assert_eq(check_paper_rows(on(ranks), networks[i], ""), 2);
}

/* Returns the ranks' report. */
static const json_t *assert_like_one_machine(int ranks, const char *arguments)
{
    const json_t *alone = parse_json(
        succeed(shell("ndfa cluster --method regularized %s -o alone --report -", arguments)));
    const json_t *shared = parse_json(
        succeed(shell("%s cluster --method regularized %s -o shared --report - --truth alone",
                      on(ranks), arguments)));
    const char *const keys[] = {
        "graph.nodes",      "graph.edges",          "graph.loops",        "graph.zero_pairs",
        "graph.components", "graph.negative_edges", "graph.total_weight", "k",
        "unplaced",         "eigenvalues.0",        "blocks.0.0"};
    const char *what = text("%s on %d ranks", arguments, ranks);
    for (int i = 0; i < LENGTH(keys); i++)
        near(number_at(shared, keys[i]), number_at(alone, keys[i]),
             i > 8 ? 1e-2 * fabs(number_at(alone, keys[i])) : 1e-6, text("%s of %s", keys[i], what),
             __LINE__);
    near(number_at(shared, "truth.ari"), 1, 1e-3, what, __LINE__);
    near(number_at(shared, "scores.general_modularity") /
             number_at(alone, "scores.general_modularity"),
         1, 1e-3, what, __LINE__);
    cr_assert(json_equal(at(shared, "notes"), at(alone, "notes")), "%s", what);
    succeed(shell("cmp <(cut -f1 alone) <(cut -f1 shared)"));
    return shared;
}

Test(ranks, every_method_agrees_with_one_machine)
{
    const char *const methods[] = {"-k 5 --method ndfa", "-k 5 --method dfa", "-k auto"};
    succeed(shell("ndfa generate --nodes 8000 -k 5 --edges 1e5 --distribution poisson --sizes "
                  "4,5,6,7,8 -o graph"));
    for (int ranks = 1; ranks <= 4; ranks++)
        for (int i = 0; i < LENGTH(methods); i++)
            assert_like_one_machine(ranks, text("graph %s", methods[i]));
}

Test(ranks, slepc_stands_in_for_arpack_and_cholmod)
{
    const char *const solvers[][2] = {
        {"block", "block"}, {"arpack", "slepc"}, {"cholmod", "slepc"}};
    succeed(shell(
        "ndfa generate --nodes 2000 -k 3 --edges 3e4 -o graph; printf '3000\\t3001\\n' >> graph"));
    for (int i = 0; i < LENGTH(solvers); i++) {
        const json_t *report =
            assert_like_one_machine(3, text("graph -k 3 --method ndfa --solver %s", solvers[i][0]));
        cr_assert_str_eq(json_string_value(at(report, "solver")), solvers[i][1]);
    }
}

Test(ranks, levels_are_refused)
{
    assert_refused(shell("%s cluster %s --levels", on(2), KARATE), 2, "use ndfa");
}

Test(ranks, names_parts_components_and_binary_files)
{
    succeed(shell(
        "ndfa generate --nodes 600 -k 3 --edges 3e4 --distribution signed --loops --sizes 3,4,5 | "
        "tail -n +2 > signed; "
        "printf '900\\t901\\t1\\n902\\t903\\t0\\n' >> signed; ndfa convert signed -o graph.ndfa; "
        "awk '{print $1 \"00000000000000000007\", $2 \"00000000000000000007\", $3}' signed > "
        "sparse; "
        "awk '{print \"n\" $1, \"n\" $2, $3; print \"n\" $2, \"n\" $1, $3}' signed > mirrored; "
        "awk 'BEGIN {print \"Weight,Source,Target\"} {print $3 \",Zo\\303\\253 \" $1 "
        "\",Zo\\303\\253 \" $2}' signed | "
        "split -d -l 7000 - part; gzip part00 part01 part03"));
    const char *const inputs[] = {"sparse", "mirrored --drop-loops", "part0* --largest-component",
                                  "graph.ndfa", "signed --method ndfa -k 3"};
    for (int i = 0; i < LENGTH(inputs); i++)
        assert_like_one_machine(2 + i % 3, inputs[i]);
}

Test(ranks, more_ranks_than_lines)
{
    write_file("graph", "b a\nc d\n");
    for (int i = 0; i < 2; i++) {
        const char *arguments =
            i ? "graph -k 1 --largest-component --details" : "graph -k 2 --method ndfa";
        const char *alone = succeed(shell("ndfa cluster --method regularized %s", arguments));
        cr_assert_str_eq(succeed(shell("%s cluster --method regularized %s", on(4), arguments)),
                         alone);
    }
}

/* A dense core on the first ids, and many leaves behind it. Only a checkpoint keeps the runs equal.
 */
Test(ranks, early_hubs_are_shared_out)
{
    succeed(shell("ndfa generate --nodes 3000 -k 2 --edges 1e6 -o graph; "
                  "seq 3000 20000 | awk '{print $1 \"\\t\" $1 %% 3000}' >> graph"));
    const char *call = text("%s cluster graph -k 2 --method ndfa -o labels --report -", on(4));
    const double balanced = number_at(parse_json(succeed(shell("%s", call))), "peak_memory_bytes");
    const json_t *equal = parse_json(succeed(shell("%s --checkpoint saved", call)));
    cr_assert_lt(balanced, 0.9 * number_at(equal, "peak_memory_bytes"));
}

Test(ranks, compressed_labels)
{
    succeed(shell("%s cluster %s -k 2 -o labels.csv.gz", on(2), KARATE));
    succeed(shell("ndfa cluster %s -k 2 -o labels.csv", KARATE));
    succeed(shell("gzip -dc labels.csv.gz | cmp - labels.csv"));
}

Test(ranks, a_failure_on_any_rank_ends_all_with_one_message)
{
    succeed(shell("seq 90000 | awk '{print $1, $1 + 1, ($1 == 80000 ? \"x\" : 1)}' > late; seq "
                  "1999 | awk '{print $1, $1 + 1, 1}' > path; "
                  "gzip -k path; head -c 100 path.gz > cut.gz; ndfa convert path -o graph.mtx; "
                  "echo older > labels; "
                  "printf '1 a\\n2 a\\n2000\\n' > truth"));
    assert_one_message(shell("%s cluster late -o labels", on(3)), 3, "late: line 80000");
    assert_one_message(shell("%s cluster path.gz cut.gz path -o labels", on(3)), 3, "cut short");
    assert_one_message(shell("%s cluster path absent -o labels", on(2)), 3, "absent");
    assert_one_message(shell("%s cluster graph.mtx -o labels", on(2)), 3, "ndfa convert");
    assert_one_message(shell("%s cluster path --truth truth -o labels", on(2)), 3, "line 3");
    assert_one_message(shell("%s cluster path -k 3000 -o labels", on(2)), 2, "between 1 and 2000");
    assert_one_message(shell("%s cluster path --larg", on(2)), 2, "did you mean");
    assert_one_message(shell("%s info path", on(2)), 2, "only clusters");
    assert_one_message(
        shell("%s cluster path -k 10 --method ndfa --max-iterations 1 -o labels", on(2)), 4,
        "converged");
    assert_one_message(shell("%s cluster path -k 2 --max-memory 1M -o labels", on(2)), 5,
                       "for each rank");
    assert_one_message(shell("%s cluster path -o absent/labels", on(2)), 5, "cannot write");
    assert_one_message(shell("%s cluster %s -o /dev/full", on(2), KARATE), 5, "No space");
    cr_assert_str_eq(read_file("labels", NULL), "older\n");
    cr_assert(!strstr(files_here(), ".ndfa-"));
}

Test(ranks, a_binary_file_must_be_symmetric_across_ranks)
{
    const double mirrored[] = {2, 3, 0};
    const char *const causes[] = {NULL, "not symmetric", "not that of a graph"};
    for (int i = 0; i < LENGTH(mirrored); i++) {
        edge_set entries = new_edges(2);
        add_edge(&entries, 0, 3, 2);
        add_edge(&entries, 3, 0, mirrored[i]);
        const outcome result = shell("%s cluster %s -k 1 -o labels", on(2),
                                     write_binary("graph.ndfa", "abcd", entries));
        if (causes[i])
            assert_one_message(result, 3, causes[i]);
        else
            succeed(result);
    }
}

/* The report goes to a pipe that nobody reads, which holds the run while its labels are unfinished.
 */
Test(ranks, a_signal_leaves_no_temporary_file)
{
    const outcome result =
        shell("mkfifo report; %s cluster %s -o labels --report report & "
              "until find . -name '.ndfa-*' -size +0 | grep -q .; do sleep 0.05; done; "
              "pkill -%d -P $(pgrep -P $!); wait $!",
              on(2), KARATE, SIGTERM);
    cr_assert_neq(result.status, 0);
    cr_assert_str_eq(files_here(), "report\n");
}

Test(ranks, checkpoints_and_the_page)
{
    const char *call = text("%s cluster %s --checkpoint saved --html page.html", on(3), KARATE);
    const char *first = succeed(shell("%s", call));
    const outcome again = shell("%s", call);
    CONTAINS(again.err, "took the eigenpairs");
    cr_assert_str_eq(succeed(again), first);
    CONTAINS(shell("truncate -s 100 saved.3-of-3; %s", call).err, "is damaged");
    CONTAINS(read_file("page.html", NULL), "<code>33</code> <code>32</code>");
}

Test(ranks, the_amount_that_a_refusal_asks_for_is_enough)
{
    const char *const lead = "needs about ";
    const char *call = text("%s cluster graph --method ndfa -k 12 -o labels", on(2));
    succeed(shell(
        "ndfa generate --nodes 100000 -k 12 --edges 1000000 -o graph.ndfa; mv graph.ndfa graph"));
    const outcome refused = shell("%s --max-memory 76M", call);
    assert_one_message(refused, 5, lead);
    const long asked = strtol(strstr(refused.err, lead) + strlen(lead), NULL, 10);
    const json_t *report =
        parse_json(succeed(shell("%s --max-memory %ldM --report -", call, asked)));
    cr_assert_leq(number_at(report, "peak_memory_bytes"), asked << 20);
}
