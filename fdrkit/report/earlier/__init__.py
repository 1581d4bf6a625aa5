"""What a template that a lab edited for version 0.4 needs in order to keep working. fdrkit's own use none of it."""
