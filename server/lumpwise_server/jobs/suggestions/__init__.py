"""What follows a proved result: the ways to a smaller model, and why each species stays."""
