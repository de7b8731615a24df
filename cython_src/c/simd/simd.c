#include "simd.h"

#if defined(DQ_X86) && defined(_MSC_VER)
#include <intrin.h>

dq_simd dq_simd_best(void) {
    const int fma_and_xsave = 1 << 12 | 1 << 27, avx2 = 1 << 5, avx512 = 1 << 16;
    const unsigned saves_ymm = 0x06, saves_zmm = 0xe6;
    int basic[4], extended[4];
    __cpuid(basic, 1);
    if ((basic[2] & fma_and_xsave) != fma_and_xsave) return DQ_PORTABLE;
    __cpuidex(extended, 7, 0);
    unsigned saved = (unsigned)_xgetbv(0);
    if (!(extended[1] & avx2) || (saved & saves_ymm) != saves_ymm) return DQ_PORTABLE;
    return extended[1] & avx512 && (saved & saves_zmm) == saves_zmm ? DQ_AVX512 : DQ_AVX2;
}
#elif defined(DQ_X86)
dq_simd dq_simd_best(void) {
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return DQ_PORTABLE;
    return __builtin_cpu_supports("avx512f") ? DQ_AVX512 : DQ_AVX2;
}
#else
dq_simd dq_simd_best(void) { return DQ_PORTABLE; }
#endif
