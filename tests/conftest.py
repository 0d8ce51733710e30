"""Settings for the whole process, which the commands make for themselves."""

import functools
import gc

import typer.testing

from covercert_verifier.checking.machine import usable_cores
from covercert_verifier.command.exits import hasten_compiling

hasten_compiling()
# The runner would build every command anew from its annotations for each call.
typer.testing._get_command = functools.cache(typer.main.get_command)


def pytest_collection_finish():
    gc.freeze()  # the modules, which no search for garbage need visit again


def pytest_xdist_auto_num_workers():
    """One more than there are cores, since many tests wait for a process or a thread."""
    return usable_cores() + 1
