"""Columns to identification lists: the steps that the tools share."""
