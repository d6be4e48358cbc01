#include "cli/job.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

enum { DEFAULT_COUNT = 40 };

/* The gap after a value is the fall in magnitude to the next, so the last has none. */
static ndfa_status show_spectrum(job *work, const double *values, double *gaps, int32_t count)
{
    for (int32_t i = 0; i < count; i++)
        gaps[i] = i + 1 < count ? fdim(fabs(values[i]), fabs(values[i + 1])) : (double)NAN;
    report_method(work);
    json_object_set_new(work->report, "eigenvalues", json_numbers(values, count));
    json_object_set_new(work->report, "gaps", json_numbers(gaps, count));
    if (work->call->json)
        return print_report(work);
    ndfa_output *output;
    clear_progress(work);
    TRY(open_output(work, "-", &output));
    FILE *stream = ndfa_output_stream(output);
    fputs("rank\teigenvalue\tgap\n", stream);
    for (int32_t i = 0; i < count; i++)
        fprintf(stream, i + 1 < count ? "%d\t%.6g\t%.4g\n" : "%d\t%.6g\t\n", i + 1, values[i],
                gaps[i]);
    return finish_outputs(work);
}

ndfa_status run_spectrum(job *work)
{
    TRY(load_graph(work));
    const int32_t asked = work->call->eigenvalue_count;
    const int32_t count =
        MIN(asked ? asked : DEFAULT_COUNT, ndfa_graph_summarize(work->graph)->nodes);
    double *values = calloc(2 * (size_t)count, sizeof *values);
    if (!values)
        return out_of_memory(work);
    ndfa_status status =
        ndfa_spectrum(work->context, work->graph, &work->call->cluster, count, values);
    if (status == NDFA_OK)
        status = show_spectrum(work, values, values + count, count);
    free(values);
    return status;
}
