"""The replication of the five papers: its tables and figures, and the hunt for its differences."""
