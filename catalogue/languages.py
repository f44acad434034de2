"""Names for the language codes in records."""

from functools import lru_cache

from babel import Locale
from babel.core import get_global

# Codes that MARC has withdrawn and old records still carry, which Unicode's aliases do not cover.
_WITHDRAWN = {"cam": "km", "esp": "eo", "eth": "gez", "far": "fo", "fri": "fy", "gae": "gd", "gua": "gn"} | {
    **{"int": "ia", "iri": "ga", "lan": "oc", "max": "gv", "mla": "mg", "sao": "sm", "sho": "sn"},
    **{"snh": "si", "sso": "st", "swz": "ss", "tag": "fil", "taj": "tg", "tar": "tt", "tsw": "tn"},
}


@lru_cache(maxsize=4096)
def language_name(code: str, language: str = "en") -> str:
    """The name in `language`: "dut" gives "Dutch", or "Néerlandais". An unknown code stays as it is."""
    key = code.lower()
    key = _WITHDRAWN.get(key) or get_global("language_aliases").get(key, key)
    for reader in (language, "en"):
        names = Locale.parse(reader.partition("-")[0]).languages
        if name := names.get(key) or names.get(key.partition("_")[0]):
            return str(name[:1].upper() + name[1:])
    return code
