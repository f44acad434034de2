"""A segment indexes one batch of records: Whoosh postings, and arrays beside them."""
