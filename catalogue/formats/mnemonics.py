"""The names in braces by which MARCMaker and MarcEdit text spells characters, such as {acute}e."""

import re
import unicodedata
from html.entities import html5

from catalogue.formats import marc8

# The names of MARC-8's characters, each run from the code of its first. A dash is an unused code.
_RUNS = {
    0x8D: "joiner nonjoin",
    0xA1: "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn mlrhring - "
    "mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth - ohorn uhorn - - "
    "deg scriptl phono copy sharp iquest iexcl eszett euro",
    0xE0: "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac candra "
    "cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil - - commaa",
}
_CODES = {name: code for first, run in _RUNS.items() for code, name in enumerate(run.split(), first)}
_CODES |= {"esc": 0x1B, "dollar": 0x24, "bsol": 0x5C, "lcub": 0x7B, "rcub": 0x7D}
_NAMED = r"\{(?P<name>[A-Za-z0-9+]{2,12})\}"
_MNEMONIC = re.compile(_NAMED)
_MNEMONIC_OR_REFERENCE = re.compile(_NAMED + r"|&#x(?P<point>[0-9A-Fa-f]{2,6});")
_SPECIAL = re.compile(r"[${}\x00-\x1e]")
_NAMES = {"$": "{dollar}", "{": "{lcub}", "}": "{rcub}"}


def spell(text: str) -> str:
    """Spells the characters that would be read as something else. Subfield marks stay."""
    return _SPECIAL.sub(lambda found: _NAMES.get(found[0]) or f"{{{ord(found[0]):02X}}}", text)


def resolve(text: str, *, references: bool) -> str:
    """`references` also reads &#x...; as MARC-8 does. Unknown names stay as they are."""
    if "{" not in text and not (references and "&#x" in text):
        return text
    if "{esc}" in text and text.isascii():
        spelled = _MNEMONIC.sub(lambda found: chr(code) if (code := _code(found["name"])) else found[0], text)
        return marc8.decode(spelled.encode("latin-1"))[0]
    # Diacritics come before their letter.
    result, marks, at = [], "", 0
    pieces: list[tuple[str, bool]] = []
    for found in (_MNEMONIC_OR_REFERENCE if references else _MNEMONIC).finditer(text):
        pieces += [(text[at : found.start()], False), _meaning(found) or (found[0], False)]
        at = found.end()
    for piece, is_diacritic in [*pieces, (text[at:], False)]:
        if is_diacritic:
            marks += piece
        elif piece and marks:
            letter = "" if piece[0] == "\x1f" else piece[0]
            result += [unicodedata.normalize("NFC", letter + marks), piece[len(letter) :]]
            marks = ""
        else:
            result.append(piece)
    return "".join(result) + marks


def _code(name: str) -> int | None:
    if re.fullmatch(r"[0189A-F][0-9A-F]", name) and name != "1F":
        return int(name, 16)
    return _CODES.get(name)


def _meaning(found: re.Match[str]) -> tuple[str, bool] | None:
    name = found["name"] or f"U+{found['point']}"
    if (code := _code(name)) is not None:
        return marc8.ansel(code) if code > 0x7F else (chr(code), False)
    # MARCMaker's names for Latin-1 and Latin-2 letters are SGML's, which HTML inherited.
    is_point = re.fullmatch(r"U\+[0-9A-Fa-f]{2,6}", name)
    character = marc8.character_at(int(name[2:], 16)) if is_point else html5.get(name + ";")
    return (character, False) if character else None
