"""All the parsing that turns a user's files into a Record. It starts in `reader`."""
