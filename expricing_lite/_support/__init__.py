"""Private plumbing: checks, names, tables and compiling. It imports nothing above it."""
