"""What a goal does. Each job checks its request, and then returns the `Procedure` that runs it."""
