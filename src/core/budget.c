#include "core/budget.h"

#include "core/account.h"

#include <math.h>

static int64_t bytes_in(const memory_account *account)
{
    return __atomic_load_n(&account->bytes, __ATOMIC_RELAXED);
}

double ndfa_memory_allowance(const ndfa_context *context)
{
    static const double PROGRAM_BYTES = 12 << 20; /* code, and the libraries' data */
    static const double TEAM_BYTES = 48 << 20;    /* the same for MPI and PETSc */
    static const double THREAD_BYTES = 1 << 19;   /* a stack, and what BLAS touches of its buffer */
    return PROGRAM_BYTES + (context->team ? TEAM_BYTES : 0) +
           THREAD_BYTES * ndfa_context_threads(context);
}

/* What the ceiling counts, were the account to hold these bytes. */
static double usage_at(const ndfa_context *context, double bytes)
{
    return bytes + context->ceiling.offset + ndfa_memory_allowance(context);
}

static bool allows(const ndfa_context *context, double bytes)
{
    return context->ceiling.limit == 0 ||
           usage_at(context, bytes) <= (double)context->ceiling.limit;
}

void ndfa_explain_refusal(ndfa_context *context, double forecast)
{
    /* A forecast may be a little low, and a run that has reached the limit may not be at its peak.
     */
    static const double MARGIN = 1.25;
    const double reached = (double)__atomic_load_n(&context->ceiling.refused, __ATOMIC_RELAXED);
    ndfa_set_error(context, CODE_MEMORY_LIMIT,
                   "this run needs about %.0f MiB%s, but the limit is %.0f MiB; raise --max-memory",
                   ceil(MARGIN * fmax(reached, forecast) / (1 << 20)),
                   context->team ? " for each rank" : "",
                   (double)context->ceiling.limit / (1 << 20));
}

static ndfa_status refuse(ndfa_context *context, double bytes)
{
    __atomic_store_n(&context->ceiling.refused, (int64_t)fmin(usage_at(context, bytes), 0x1p62),
                     __ATOMIC_RELAXED);
    ndfa_explain_refusal(context, context->ceiling.forecast);
    return NDFA_OUT_OF_MEMORY;
}

void ndfa_note_shortage(ndfa_context *context, double bytes)
{
    /* The limit may stand for one on address space, which can run out a little sooner. */
    const double unused = (double)context->ceiling.limit - usage_at(context, 0);
    if (context->ceiling.limit > 0)
        refuse(context, fmax((double)bytes_in(context->account) + bytes, unused));
    else
        ndfa_set_error(context, CODE_OUT_OF_MEMORY, "out of memory: could not allocate %.1f MiB",
                       bytes / (1 << 20));
}

ndfa_status ndfa_charge(ndfa_context *context, int64_t bytes)
{
    /* Any limit lets a file be opened, so that a refusal can go by its size. */
    enum { FREE_BYTES = 1 << 20 };
    const int64_t total = __atomic_add_fetch(&context->account->bytes, bytes, __ATOMIC_RELAXED);
    if (total <= FREE_BYTES || allows(context, (double)total))
        return NDFA_OK;
    ndfa_refund(context->account, bytes);
    return refuse(context, (double)total);
}

void ndfa_refund(memory_account *account, int64_t bytes)
{
    __atomic_fetch_sub(&account->bytes, bytes, __ATOMIC_RELAXED);
}

bool ndfa_has_room(const ndfa_context *context, double bytes)
{
    return allows(context, (double)bytes_in(context->account) + bytes);
}

ndfa_status ndfa_expect_memory(ndfa_context *context, double bytes)
{
    return ndfa_has_room(context, bytes)
               ? NDFA_OK
               : refuse(context, (double)bytes_in(context->account) + bytes);
}

void ndfa_foresee(ndfa_context *context, double bytes)
{
    context->ceiling.forecast = ndfa_memory_allowance(context) + bytes;
}

ceiling_scope ndfa_lower_ceiling(ndfa_context *context, int64_t limit, double held)
{
    const memory_ceiling outer = context->ceiling;
    const memory_ceiling inner = {limit, .offset = held - (double)bytes_in(context->account)};
    const bool is_lower = limit > 0 && (outer.limit == 0 || (double)limit - inner.offset <
                                                                (double)outer.limit - outer.offset);
    context->ceiling = is_lower ? inner : (memory_ceiling){outer.limit, .offset = outer.offset};
    return (ceiling_scope){context, outer};
}

void ndfa_restore_ceiling(const ceiling_scope *scope)
{
    scope->context->ceiling = scope->outer;
}

void ndfa_context_set_memory_limit(ndfa_context *context, int64_t bytes)
{
    context->ceiling = (memory_ceiling){.limit = bytes > 0 ? bytes : 0};
}
