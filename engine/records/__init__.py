"""The Record type, with its filters, corrections and summaries. `reading` makes one from files."""
