"""Takes from each Python process that has this folder on its path what Windows lacks."""

import locale
import os
import sys

sys.modules["fcntl"] = None
del os.fork, os.symlink
# File names stay Unicode, as on Windows, while files are no longer UTF-8 by default.
locale.setlocale(locale.LC_CTYPE, "C")

if sys.orig_argv[1:4] == ["-m", "keycomp", "build"]:
    from snakemake.shell import shell

    # Snakemake then quotes for cmd.exe, in double quotes, which the shell here also reads.
    sys.modules["snakemake.shell"].ON_WINDOWS = True
    shell.executable(None)
