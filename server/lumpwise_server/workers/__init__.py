"""Worker processes: the only place where long computations run, since only a process can be stopped."""
