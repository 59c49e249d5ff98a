"""What statements mean: the model that they make, and the faults in it."""
