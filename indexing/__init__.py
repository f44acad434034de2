"""From records to terms, and from queries to hits."""
