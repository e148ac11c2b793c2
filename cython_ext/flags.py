"""How the core is compiled. A plug-in in Cython is compiled in the same way."""

# Contraction into fused multiply-adds would let floating-point results differ between variants.
ALWAYS = ["-ffp-contract=off"]
OPTIMIZED = ["-O3", "-DCYTHON_WITHOUT_ASSERTIONS"]
X86_64_V3 = ["-mavx2", "-mbmi", "-mbmi2", "-mfma", "-mpopcnt"]  # as tested in base/intrinsics.h
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}
