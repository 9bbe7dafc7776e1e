"""Random one-thread programs, each both a litmus test and a piece of an executable."""
