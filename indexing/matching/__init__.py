"""From a query tree to scored hits."""
