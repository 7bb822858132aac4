"""A Python that has already imported the libraries, which otherwise take most of a history's time.

A server forks for each command, so the project's own code is still read afresh from the project's folder.
The program that `python` yields stands in for the interpreter: it hands its command to the server, and waits.
"""

import json
import os
import socket
import sys

LIBRARIES = """snakemake.cli snakemake.workflow snakemake.scheduling.job_scheduler jsonschema networkx pandas
    pyarrow.parquet scipy.linalg scipy.optimize scipy.sparse.csgraph scipy.sparse.linalg scipy.spatial
    matplotlib.figure matplotlib.style matplotlib.backends.backend_agg matplotlib.backends.backend_pdf
    fontTools.subset fontTools.ttLib matplotlib.mathtext pyarrow.compute pyarrow.csv pyarrow.pandas_compat
    smart_open snakemake.executors.local snakemake.scheduling.greedy"""
STREAMS = [0, 1, 2]


class Server:
    """A context manager, which gives the path of the program to use in place of `python`."""

    def __enter__(self):
        import subprocess
        import tempfile
        from pathlib import Path

        self.folder = tempfile.TemporaryDirectory()
        program, address = Path(self.folder.name, "python"), Path(self.folder.name, "socket")
        program.write_text(f'#!/bin/sh\nexec "{sys.executable}" -I -S "{__file__}" ask "{address}" "$@"\n')
        program.chmod(0o755)
        self.process = subprocess.Popen(
            [sys.executable, "-P", __file__, "serve", address, program],
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # as Snakemake sets it for a job
        )
        assert self.process.stdout.readline() == b"ready\n"
        return str(program)

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate()
        self.folder.cleanup()


def serve(address, program):
    import gc
    import signal
    from importlib import import_module

    for name in LIBRARIES.split():
        import_module(name)
    import_module("snakemake.cli").get_argument_parser()  # this finds and loads its plugins
    gc.freeze()  # or each fork would copy the libraries' memory in looking for garbage
    sys.executable = program  # the workflow starts its jobs with this
    server = socket.socket(socket.AF_UNIX)
    server.bind(address)
    server.listen()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    print("ready", flush=True)
    while True:
        connection = server.accept()[0]
        if os.fork() == 0:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            try:
                connection.send(bytes([obey(connection)]))
            finally:
                os._exit(0)
        connection.close()


def obey(connection):
    """Become the process that the caller asks for, and return its exit status."""
    import atexit
    import runpy
    import traceback

    streams = socket.recv_fds(connection, 1, len(STREAMS))[1]
    words, folder, environment, group = json.loads(connection.makefile().readline())
    os.setpgid(0, group)  # so that a kill of the caller's group reaches this process
    for number, stream in zip(STREAMS, streams, strict=True):
        os.dup2(stream, number)
        os.close(stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    status = 0
    try:
        if words[0] == "-m":
            sys.argv = words[1:]
            runpy.run_module(words[1], run_name="__main__")
        else:
            sys.argv = words
            sys.path.insert(0, os.path.dirname(words[0]))
            runpy.run_path(words[0], run_name="__main__")
    except SystemExit as end:
        status = 1 if end.code else 0
    except Exception:
        traceback.print_exc()
        status = 1
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    return status


def ask(address, *words):
    connection = socket.socket(socket.AF_UNIX)
    connection.connect(address)
    socket.send_fds(connection, [b"."], STREAMS)
    connection.sendall(json.dumps([words, os.getcwd(), dict(os.environ), os.getpgrp()]).encode() + b"\n")
    answer = connection.recv(1)
    return answer[0] if answer else 1


if __name__ == "__main__":
    sys.exit({"serve": serve, "ask": ask}[sys.argv[1]](*sys.argv[2:]))
