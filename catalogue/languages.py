"""Names for the language codes in records."""

from functools import lru_cache

from babel import Locale
from babel.core import get_global

# Codes that MARC has withdrawn and old records still carry, which Unicode's aliases do not cover.
_WITHDRAWN = {"cam": "km", "esp": "eo", "eth": "gez", "far": "fo", "fri": "fy", "gae": "gd", "gua": "gn"} | {
    **{"int": "ia", "iri": "ga", "lan": "oc", "max": "gv", "mla": "mg", "sao": "sm", "sho": "sn"},
    **{"snh": "si", "sso": "st", "swz": "ss", "tag": "fil", "taj": "tg", "tar": "tt", "tsw": "tn"},
}


def _cldr_code(code: str) -> str:
    code = code.lower()
    return _WITHDRAWN.get(code) or str(get_global("language_aliases").get(code, code))


def language_tag(code: str) -> str:
    """For HTML's lang attribute: "ara" gives "ar". Empty for a code that names no known language."""
    tag = _cldr_code(code).partition("_")[0]
    return tag if language_name(code) != code and tag not in ("und", "mul", "zxx") else ""


@lru_cache(maxsize=4096)
def language_name(code: str, language: str = "en") -> str:
    """The name in `language`: "dut" gives "Dutch", or "Néerlandais". An unknown code stays as it is."""
    key = _cldr_code(code)
    for reader in (language, "en"):
        names = Locale.parse(reader.partition("-")[0]).languages
        if name := names.get(key) or names.get(key.partition("_")[0]):
            return str(name[:1].upper() + name[1:])
    return code
