"""Mutation testing: puts faults into a copy of the project, and looks for a check that fails."""
