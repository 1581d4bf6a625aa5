"""What every layer shares: the identification list, integer codes, accessions, errors and numbers in words."""
