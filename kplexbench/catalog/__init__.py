"""Benchmark sets, generators, downloads and known values."""
