"""What passes the stated FDR: the rows of a list, and the rows of the same groups in a tool's other tables."""
