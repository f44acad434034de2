"""Clocks, gauges, and a fresh process to use them in."""

import multiprocessing
import os
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

import numpy as np
import psutil

MEGABYTE = 2**20


def _call(folder, function, arguments):
    import django

    os.environ |= {"MINIOPAC_DATA": str(folder), "DJANGO_SETTINGS_MODULE": "opac.settings"}
    django.setup()
    module, name = function.split(".")
    return getattr(import_module(f"tests.benchmarks.{module}"), name)(*arguments)


def on_site(site, function, *arguments):
    """In a new process, so that nothing is warm from the step before."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_call, site.folder, function, arguments).result()


def spread(seconds):
    p50, p95, worst = np.percentile(seconds, [50, 95, 100]) * 1000
    return {"p50 ms": round(p50, 2), "p95 ms": round(p95, 2), "max ms": round(worst, 1)}


def timed(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def passes(run, queries):
    """Each query once on a newly opened index, then all of them again."""
    first, warm = ([timed(run, kind, text) for kind, text in queries] for _ in range(2))
    by_kind = {
        kind: spread([each for each, query in zip(warm, queries, strict=True) if query[0] == kind])["p95 ms"]
        for kind in sorted({kind for kind, _ in queries})
    }
    return {"first pass": spread(first), "warm": spread(warm), "warm p95 ms by kind": by_kind}


def watched(process, records):
    """Waits for an import. Its memory is the peak of all its processes' resident sizes added up."""
    start, peak, parent = time.perf_counter(), 0, psutil.Process(process.pid)
    while True:
        try:
            peak = max(
                peak, sum(each.memory_info().rss for each in [parent, *parent.children(recursive=True)])
            )
            process.wait(0.1)
            break
        except (subprocess.TimeoutExpired, psutil.NoSuchProcess):
            if process.poll() is not None:
                break
    seconds = time.perf_counter() - start
    assert process.returncode == 0, f"{process.args} ended with {process.returncode}"
    return {
        "records": records,
        "seconds": round(seconds, 1),
        "records/s": round(records / seconds),
        "peak MB": peak // MEGABYTE,
    }


def disk(folder):
    return {"disk MB": sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) // MEGABYTE}
