#include "cli/job.h"

ndfa_status run_info(job *work)
{
    TRY(load_graph(work));
    return print_report(work);
}
