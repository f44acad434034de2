"""The words of the language, and what each function takes and gives."""

from catalogue.isis.pft.nodes import Kind

# One letter an argument: T text, N number, V field, L literal, F commands up to the closing bracket.
# A small letter is optional.
FUNCTIONS = {
    "a": ("V", Kind.TRUTH),
    "p": ("V", Kind.TRUTH),
    "nocc": ("V", Kind.NUMBER),
    **dict.fromkeys(("val", "size", "rsum", "rmin", "rmax", "ravr", "l", "npost"), ("F", Kind.NUMBER)),
    "seconds": ("F", Kind.NUMBER),
    "instr": ("TT", Kind.NUMBER),
    "f": ("Nnn", Kind.TEXT),
    "left": ("TN", Kind.TEXT),
    "right": ("TN", Kind.TEXT),
    "mid": ("TNN", Kind.TEXT),
    "ss": ("NNF", Kind.TEXT),
    "replace": ("TTT", Kind.TEXT),
    "datex": ("N", Kind.TEXT),
    "lw": ("N", Kind.TEXT),
    **dict.fromkeys(("newline", "proc", "clean", "heading", "label"), ("F", Kind.TEXT)),
    "subfields": ("VLll", Kind.TEXT),
    "filing": ("V", Kind.TEXT),
}
# Words that stand for a value by themselves.
VALUES = {
    **dict.fromkeys(("mfn", "maxmfn", "iocc", "occ", "last"), Kind.NUMBER),
    **dict.fromkeys(("date", "mstname", "tag", "level", "path"), Kind.TEXT),
    "parallel": Kind.TRUTH,
}
MODES = ("mpl", "mpu", "mhl", "mhu", "mdl", "mdu")
REFUSED = {
    "system": "run programs",
    "cat": "read files",
    "getenv": "read the environment",
    "putenv": "change the environment",
    "procx": "run programs",
}
# Words that are followed by a bracket.
CALLED = (*FUNCTIONS, *REFUSED, "s", "type", "ref", "each", "levels")
KEYWORDS = (
    *("if", "then", "else", "fi", "select", "case", "elsecase", "endsel", "while", "break", "continue"),
    *("and", "or", "not"),
    *VALUES,
    *MODES,
)
