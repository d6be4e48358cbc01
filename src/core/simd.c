#include "core/simd.h"

#include <ndfa/context.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static bool avx2;

static void detect(void)
{
#ifdef __x86_64__
    const char *request = getenv("NDFA_SIMD");
    avx2 = !(request && strcmp(request, "portable") == 0) && __builtin_cpu_supports("avx2") &&
           __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
           __builtin_cpu_supports("popcnt");
#endif
}

bool ndfa_use_avx2(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, detect);
    return avx2;
}

const char *ndfa_instruction_set(void)
{
    return ndfa_use_avx2() ? "avx2" : "portable";
}
