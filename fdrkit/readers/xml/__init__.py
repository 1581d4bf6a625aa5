"""What the readers of mzIdentML, pepXML and idXML share."""
