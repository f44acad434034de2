"""Works out a table, and any missing file, from a library's own FDT and FST."""
