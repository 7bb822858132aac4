"""A problem, the choice of its method, and the results. Every way in calls this."""
