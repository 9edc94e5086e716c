"""One job: `python -m keycomp.stages STAGE ID`, run in the project's folder."""

import gc
import sys

from keycomp.pipeline import forkclient


def main(arguments: list[str]) -> int:
    # A job is short and keeps most of what it makes, so collecting often only costs time.
    gc.set_threshold(2_000_000, 5, 5)
    if arguments[:1] == ["--serve"]:
        from keycomp.pipeline.forkserver import serve
        from keycomp.stages._job import foresee, run_job

        serve(int(arguments[1]), foresee(arguments[2:]), run_job)
    if len(arguments) != 2:
        print("usage: python -m keycomp.stages STAGE ID", file=sys.stderr)
        return 2
    if (succeeded := forkclient.submit(*arguments)) is None:
        from keycomp.stages._job import run_job

        succeeded = run_job(*arguments)
    gc.freeze()  # This spares Python's last collection of garbage.
    return 0 if succeeded else 1


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(1)
