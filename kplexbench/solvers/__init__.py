"""The solver registry, the call into the core, and external programs."""
