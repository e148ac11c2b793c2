"""The solver registry, the call into the core, external programs and the verifier."""
