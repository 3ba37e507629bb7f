"""Carries bytes between clients and simulated instruments, in real or virtual time."""
