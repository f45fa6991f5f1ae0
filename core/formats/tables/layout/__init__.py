"""Where the tables are in a file, and which column is which."""
