"""Bytes to columns: text tables, Parquet, xlsx, XML and FASTA. Nothing here knows any tool."""
