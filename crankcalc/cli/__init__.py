"""The command line turns arguments into output and an exit status.

`main` calls `app`, which parses the arguments. `batch` then runs the command: `sources` finds its
files, `request` checks its options, and `job` analyses each file.
"""
