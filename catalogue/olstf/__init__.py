"""OLSTF export templates: text in which `<TI>` stands for data and `#AU#...#/AU#` repeats."""
