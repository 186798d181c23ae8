"""How much memory this machine has."""

import psutil


def memory_megabytes() -> float:
    return psutil.virtual_memory().total / 1e6
