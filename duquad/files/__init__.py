"""QPs in files: `load` and `save`, and the variables beneath them."""

from duquad.files.formats import read_variables
from duquad.files.loading import SavedQP, load, read_qp
from duquad.files.saving import save, write_variables

__all__ = ["SavedQP", "load", "read_qp", "read_variables", "save", "write_variables"]
