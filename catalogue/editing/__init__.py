"""What stands behind the record editor: the worksheet, checks, stamps, type-ahead and merging."""
