"""The parts of benchmark.py: measuring a process, the rows of the table, and the plot."""
