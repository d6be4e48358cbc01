/* The estimate of memory, and checkpoints under a limit. */
#include "support/support.h"

SUITE(limits);

static const char *const METHODS[] = {"auto", "leiden", "regularized", "ndfa", "dfa"};

static const json_t *report_of(const char *call)
{
    return parse_json(succeed(shell("%s -o labels --report -", call)));
}

/* The MiB that a call asks for when it is given none. */
static int least_limit(const char *call)
{
    const char *const lead = "needs up to ";
    const outcome refused = shell("%s --max-memory 1", call);
    assert_refused(refused, 5, lead);
    return (int)strtol(strstr(refused.err, lead) + strlen(lead), NULL, 10);
}

Test(limits, auto_makes_do_with_the_spectrum_where_only_that_fits)
{
    const char *call = "ndfa cluster graph -k 2";
    succeed(shell("ndfa generate --nodes 30000 -k 2 --edges 900000 -o graph"));
    const int least = least_limit(call);
    const json_t *report = report_of(text("%s --max-memory %dM", call, least));
    CONTAINS(json_string_value(at(report, "warnings.0")), "only the spectrum was used");
    assert_refused(shell("%s --method leiden --max-memory %dM", call, least / 2), 5, "needs up to");
}

Test(limits, a_k_that_memory_cut_short_is_searched_again_with_more)
{
    const char *const methods[] = {"ndfa", "regularized", "auto"};
    succeed(shell("ndfa generate --nodes 30000 -k 12 --edges 300000 -o graph"));
    for (int i = 0; i < LENGTH(methods); i++) {
        const char *plain = text("ndfa cluster graph --method %s", methods[i]);
        const char *saving = text("%s --checkpoint saved%d", plain, i);
        const char *limited = text("%s --max-memory %dM", saving, least_limit(plain) + 2);
        const double cut_k = number_at(report_of(limited), "k");
        cr_assert_lt(cut_k, 12, "%s", methods[i]);

        const outcome same_limit = shell("%s -o labels", limited);
        CONTAINS(same_limit.err, "took the eigenpairs");
        CONTAINS(same_limit.err, text("stopped at %.0f", cut_k));

        const outcome unlimited = shell("%s -o labels --report -", saving);
        CONTAINS(unlimited.err, "had less memory");
        cr_assert(!strstr(unlimited.err, "stopped at"), "%s", unlimited.err);
        NEAR(number_at(parse_json(succeed(unlimited)), "k"), 12, 0);
        CONTAINS(shell("%s -o labels", saving).err, "took the eigenpairs");
    }
}

Test(limits, a_k_that_max_k_cut_short_is_kept)
{
    const char *call = "ndfa cluster graph --method ndfa --max-k 3 --checkpoint saved -o labels";
    succeed(shell("ndfa generate --nodes 1200 -k 6 --edges 30000 -o graph; %s", call));
    const outcome again = shell("%s", call);
    CONTAINS(again.err, "took the eigenpairs");
    CONTAINS(again.err, "raise --max-k");
}

Test(limits, loading_a_checkpoint_is_held_to_the_limit)
{
    const char *const calls[] = {"cluster --method ndfa", "cluster --method regularized", "cluster",
                                 "embed"};
    succeed(shell("ndfa generate --nodes 30000 -k 12 --edges 300000 -o graph"));
    for (int i = 0; i < LENGTH(calls); i++) {
        const char *call = text("ndfa %s graph -k 12 -o result --checkpoint saved%d", calls[i], i);
        const int solving = least_limit(call);
        succeed(shell("%s", call));
        const int loading = least_limit(call);
        cr_assert_lt(loading, solving, "%s", call);
        assert_refused(shell("%s --max-memory %dM", call, loading - 1), 5, "needs up to");
        const outcome enough = shell("%s --max-memory %dM", call, loading);
        succeed(enough);
        CONTAINS(enough.err, "took the eigenpairs");
    }
}

#ifndef __SANITIZE_ADDRESS__
/* A .ndfa file takes little memory to read, so the peak is that of the method. */
static void assert_bounded(const char *options)
{
    for (int i = 0; i < LENGTH(METHODS); i++) {
        const char *run = text("graph.ndfa %s --method %s", options, METHODS[i]);
        const double estimate = number_at(parse_json(succeed(shell("ndfa info %s --json", run))),
                                          "memory_estimate_bytes");
        const double peak = number_at(report_of(text("ndfa cluster %s", run)), "peak_memory_bytes");
        cr_expect_leq(peak, estimate, "%s: %.0f against %.0f", run, peak, estimate);
    }
}

Test(limits, the_estimate_holds_where_tiles_are_dense)
{
    succeed(shell("ndfa generate --nodes 3000 -k 2 --edges 1150000 -o graph.ndfa"));
    const json_t *info = parse_json(succeed(shell("ndfa info graph.ndfa --json")));
    NEAR(2 * number_at(info, "graph.edges") / (3000 * 3000), 0.255, 0.005);
    assert_bounded("-k 2");
}

Test(limits, the_estimate_holds_for_two_modes)
{
    succeed(shell("ndfa generate --nodes 60000 -k 3 --edges 600000 | tail -n +2 | "
                  "ndfa convert - --bipartite -o graph.ndfa"));
    assert_bounded("-k 3");
}

Test(limits, the_estimate_holds_for_named_nodes_in_many_components)
{
    succeed(shell("(ndfa generate --nodes 50000 -k 4 --edges 400000 | tail -n +2 | cut -f 1,2; "
                  "seq -f 'n%%g' 40000 | paste - -) | ndfa convert - -o graph.ndfa"));
    assert_bounded("-k 4");
}

Test(limits, a_run_that_chooses_k_stays_within_its_limit)
{
    succeed(shell("ndfa generate --nodes 30000 -k 24 --edges 400000 -o graph.ndfa"));
    for (int i = 0; i < LENGTH(METHODS); i++) {
        const char *call = text("ndfa cluster graph.ndfa --method %s", METHODS[i]);
        const int least = least_limit(call);
        for (int limit = least; limit <= 2 * least; limit += least) {
            const json_t *report = report_of(text("%s --max-memory %dM", call, limit));
            cr_expect_leq(number_at(report, "peak_memory_bytes"), limit << 20, "%s", call);
        }
    }
}
#endif
