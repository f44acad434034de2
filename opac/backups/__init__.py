"""The whole site in one file, which any later version restores onto SQLite or PostgreSQL."""
