"""One module a tool. Each defines `TOOL`, and the registry finds it by being here."""
