"""What statements mean: the model that they make, and the errors in it."""
