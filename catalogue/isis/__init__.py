"""The CDS/ISIS languages and tables: PFT, FST, FDT, picklists and conversion filters."""
