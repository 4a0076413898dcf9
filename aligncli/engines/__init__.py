"""The engines that find an optimum, the planner that chooses among them, and the executor that runs a plan."""
