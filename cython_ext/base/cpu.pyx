"""What this processor can run. Compiled without tuning, so it is safe to ask anywhere."""

from cython_ext.base.intrinsics cimport has_x86_64_v3


def supports_x86_64_v3():
    return has_x86_64_v3()
