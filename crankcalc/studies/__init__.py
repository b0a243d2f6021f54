"""A study is a command that runs other commands. Each has a folder here."""
