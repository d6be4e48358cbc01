/* Makes a model from its options, and scales it to the number of edges that was asked for. */
#include "graph/names.h"
#include "model/model.h"

/* P is dense, and finding its rank takes time cubic in the number of communities. */
enum { MAX_COMMUNITIES = 1024 };

/* A sample of this many edges is some gigabytes of text. A larger one is refused unless --edges
 * asks for it. */
static const double MOST_UNASKED_EDGES = 2e8;

void ndfa_model_free(ndfa_model *shown)
{
    model *m = (model *)shown;
    if (!m)
        return;
    ndfa_free(m->labels);
    ndfa_free(m->thetas);
    ndfa_free(m->blocks);
    ndfa_free(m->members);
    ndfa_free(m->groups);
    ndfa_free(m->batches);
    ndfa_free(m);
}

static void release_model(model **m)
{
    ndfa_model_free((ndfa_model *)*m);
}

/* Scales P so that `wanted` edges are expected. The expected count is concave in the scale, so the
 * secant method converges to the right scale from below. */
static void scale_blocks(model *m, double wanted)
{
    /* So small that the count is still proportional to the scale, which gives the first slope. */
    static const double FIRST_SCALE = 1e-30;
    /* The relative error allowed in the count. A tighter one would take more steps. */
    static const double COUNT_TOLERANCE = 1e-4;
    enum { SCALING_STEPS = 60 }; /* ends the search if it converges slowly */
    double scale = FIRST_SCALE;
    double edges = ndfa_model_expected_edges(m, scale);
    double slope = edges / scale;
    for (int step = 0;
         step < SCALING_STEPS && slope > 0 && fabs(edges - wanted) > COUNT_TOLERANCE * wanted;
         step++) {
        const double change = (wanted - edges) / slope;
        const double next = ndfa_model_expected_edges(m, scale + change);
        slope = (next - edges) / change;
        scale += change;
        edges = next;
    }
    for (int32_t cell = 0; cell < m->shown.k * m->shown.k; cell++)
        m->blocks[cell] *= scale;
}

/* Makes the model expect `wanted` edges, unless that is 0: by scaling P for a distribution of
 * counts, and otherwise by observing only a share of the pairs. */
static ndfa_status set_density(ndfa_context *context, model *m, int64_t wanted)
{
    /* So large that every pair that can be an edge is one. */
    static const double SATURATING_SCALE = 1e100;
    const double possible = ndfa_model_expected_edges(m, SATURATING_SCALE);
    if ((double)wanted > possible)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "--edges is %" PRId64 ", but only %.0f pairs can be edges", wanted, possible);
    if (wanted > 0 && m->law->chance)
        scale_blocks(m, (double)wanted);
    else if (wanted > 0)
        m->shown.observed = (double)wanted / possible;
    m->shown.expected_edges = ndfa_model_expected_edges(m, 1);
    if (wanted == 0 && m->shown.expected_edges > MOST_UNASKED_EDGES)
        return FAIL(
            context, NDFA_INVALID_ARGUMENT, CODE_MISSING_OPTION,
            "this model is dense, with about %.2g edges; say how many you want with --edges",
            m->shown.expected_edges);
    return NDFA_OK;
}

ndfa_status ndfa_model_new(ndfa_context *context, const ndfa_model_options *given,
                           ndfa_model **result)
{
    REQUIRE(context, given && result);
    ndfa_model_options options;
    TRY(ndfa_import_struct(context, given, &options, sizeof options));
    REQUIRE(context, options.edges >= 0);
    if (options.nodes < 1 || options.nodes > MAX_NODES || options.k < 1 ||
        options.k > MIN(options.nodes, MAX_COMMUNITIES))
        return FAIL(
            context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
            "--nodes must lie between 1 and %d, and -k between 1 and the lesser of that and %d",
            MAX_NODES, MAX_COMMUNITIES);
    SCOPED_BY(release_model) model *m = NEW(context, 1, model);
    if (!m)
        return NDFA_OUT_OF_MEMORY;
    *m = (model){.shown = {options.nodes, options.k, .observed = 1},
                 .seed = context->seed,
                 .loops = options.loops};
    TRY(ndfa_model_set_parameters(context, &options, m));
    TRY(ndfa_model_group_nodes(context, m));
    TRY(set_density(context, m, options.edges));
    m->shown.clipped = ndfa_model_count_clipped(m);
    if (m->shown.clipped > 0)
        ndfa_warn(context, CODE_CLIPPED,
                  "the probabilities of %" PRId64 " pair%s exceeded 1, and were clipped",
                  m->shown.clipped, plural(m->shown.clipped));
    TRY(ndfa_model_plan_batches(context, m));
    *result = &TAKE(m)->shown;
    return NDFA_OK;
}
