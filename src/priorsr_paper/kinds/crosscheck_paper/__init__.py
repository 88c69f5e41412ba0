"""The exchange solver against CVXPY and SCS, at the middle point of other experiments."""
