"""What this processor can run, and how the core was compiled. It is safe to import anywhere."""

from cython_ext.base.intrinsics cimport has_x86_64_v3


# setup.py defines the flags.
cdef extern from *:
    """
    #ifdef __clang__
    #define KPLEXBENCH_COMPILER "Clang " __clang_version__
    #else
    #define KPLEXBENCH_COMPILER "GCC " __VERSION__
    #endif
    """
    const char* KPLEXBENCH_COMPILER
    const char* KPLEXBENCH_FLAGS
    const char* KPLEXBENCH_X86_64_V3_FLAGS


def supports_x86_64_v3():
    return has_x86_64_v3()


def compiler():
    return " ".join(KPLEXBENCH_COMPILER.decode().split()[:2])


def compiler_flags(str isa):
    tuning = KPLEXBENCH_X86_64_V3_FLAGS.decode() if isa == "x86-64-v3" else ""
    return f"{KPLEXBENCH_FLAGS.decode()} {tuning}".strip()
