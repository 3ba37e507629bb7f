"""Runs Typst over a template and its data, to PDF/A-3."""

import json
import shutil
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from procedures.report import Report
from procedures.text import Language
from station.certificate.content import Attachment, Certificate
from station.certificate.laboratory import TEMPLATES
from station.certificate.pages import certificate_data, marks_data, report_data
from station.certificate.typesetting import Data, Typesetter
from station.errors import InputError

_COMPANIONS = (".typ", ".svg", ".png", ".jpg", ".jpeg")


class Press:
    """Makes PDFs in one language. `lacking` gathers the characters that none of the fonts had."""

    def __init__(self, language: Language, fonts: Sequence[str] = ()) -> None:
        self._setter = Typesetter(language, [Path(font) for font in fonts])
        self.lacking = self._setter.lacking

    def certificate(
        self,
        certificate: Certificate,
        attachments: Sequence[Attachment],
        template: Path | str | None,
        *,
        budgets: bool,
        readings: bool,
    ) -> bytes:
        data = certificate_data(certificate, self._setter, budgets=budgets, readings=readings)
        chosen = Path(template or certificate.laboratory.template or TEMPLATES / "certificate.typ")
        return _compile(chosen, data, self._setter, certificate.issued, attachments)

    def marks(self, certificate: Certificate) -> bytes:
        data = marks_data(certificate, self._setter)
        return _compile(TEMPLATES / "marks.typ", data, self._setter, certificate.issued)

    def report(self, report: Report, day: date) -> bytes:
        return _compile(TEMPLATES / "report.typ", report_data(report, self._setter), self._setter, day)


def _compile(
    template: Path, data: Data, setter: Typesetter, day: date, attachments: Sequence[Attachment] = ()
) -> bytes:
    """Users' text reaches Typst only as JSON strings, so it can never be read as markup."""
    listed = [
        {
            "name": each.name,
            "mime_type": each.mime_type,
            "relationship": each.relationship,
            "description": each.description,
        }
        for each in attachments
    ]
    document = data | {"attachments": listed, "date": [day.year, day.month, day.day]}
    files = {
        **_template_files(template),
        **{name: (TEMPLATES / name).read_bytes() for name in ("main.typ", "blocks.typ")},
        **setter.files,
        **{each.name: each.content for each in attachments},
        "data.json": json.dumps(document).encode(),
    }
    with TemporaryDirectory(prefix="station-") as folder:
        root = Path(folder)
        for name, content in files.items():
            (root / name).write_bytes(content)
        (root / "fonts").mkdir()
        for index, font in enumerate(setter.fonts):
            shutil.copyfile(font, root / "fonts" / f"{index}{font.suffix}")
        fonts = typst.Fonts(include_system_fonts=False, font_paths=[root / "fonts"])
        try:
            return typst.compile(root / "main.typ", root=root, font_paths=fonts, pdf_standards="a-3b")
        except typst.TypstError as error:
            cause = error.diagnostic.replace("template.typ", template.name).strip() or error.message
            raise InputError(
                f"The PDF could not be made. Check {template} and the laboratory's pictures.\n{cause}"
            ) from error


def _template_files(template: Path) -> dict[str, bytes]:
    """The template, and the pictures and Typst files beside it that it names."""
    try:
        source = template.read_bytes()
        beside = (file for file in template.parent.iterdir() if file.suffix.lower() in _COMPANIONS)
        named = {file.name: file.read_bytes() for file in beside if f'{file.name}"'.encode() in source}
    except OSError as error:
        raise InputError(f"The template {template} cannot be read: {error.strerror}.") from error
    return named | {"template.typ": source}
