"""What both GAs use: the operators on whole plans, the threads and the history."""
