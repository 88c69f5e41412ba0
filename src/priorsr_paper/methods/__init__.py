"""Running a method on a batch: ours in the job, and any other in a process of its own."""
