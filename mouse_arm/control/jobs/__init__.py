"""One job for each kind of goal: it checks the request, and returns the `Procedure` to run."""
