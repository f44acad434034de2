"""Records on their way out, in every format that can be written."""

from catalogue.exporting.options import add_template_arguments, template_from_options
from catalogue.exporting.output import write_output
from catalogue.exporting.writing import EXPORT_FORMATS, export

__all__ = ["EXPORT_FORMATS", "add_template_arguments", "export", "template_from_options", "write_output"]
