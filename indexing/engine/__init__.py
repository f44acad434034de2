"""The one place that knows Whoosh."""
