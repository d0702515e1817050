"""The things that several kinds of table list."""

from hra.formats.sheets.tables.kind import Axis

TASK = Axis("task")
PSF = Axis("psf", ("pif",), is_shared=True)
EXPERT = Axis("expert", may_be_unnamed=True)
