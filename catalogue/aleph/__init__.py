"""Aleph generic fix scripts, and the tab_fix table that groups them into routines."""

from catalogue.aleph.routines import Routine, decode_script, parse_tab_fix, read_fix
from catalogue.aleph.script import FixScript

__all__ = ["FixScript", "Routine", "decode_script", "parse_tab_fix", "read_fix"]
