"""The exchange solver against the paper's four programs as printed, on short signals."""
