"""The `seacontour` command and its JSON."""
