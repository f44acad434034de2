"""What a record is, and how it comes in and goes out."""
