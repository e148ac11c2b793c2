"""Upper bounds from eigenvalues. The core imports this only when it needs one."""
