"""Issuing: from a result to the files, with the checks that come first."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from procedures.administration import Administration
from procedures.report import Report
from procedures.results import Deviation
from procedures.text import Language
from station.certificate.characters import code_point
from station.certificate.content import Attachment, Certificate, Gap
from station.certificate.dcc import dcc_bytes
from station.certificate.laboratory import find_settings, load_laboratory
from station.errors import CheckFailed, InputError
from station.files import read_toml, validate
from station.files.tables import ZIP_MARK
from station.files.toml import merged
from station.record import verify
from station.saving import check_target, save

if TYPE_CHECKING:
    from station.results import Result

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class Issued:
    """`missing` names each fact whose lack makes it a draft, and the key that gives it."""

    path: Path
    missing: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def draft(self) -> bool:
        return bool(self.missing)


def write_certificate(
    result: "Result",
    out: Path | str,
    *,
    language: Language = "en",
    laboratory: Path | str | None = None,
    details: Path | str | None = None,
    issue_date: date | None = None,
    number: str = "",
    replaces: str = "",
    reason: str = "",
    budgets: bool = False,
    readings: bool = False,
    marks: Path | str | None = None,
    template: Path | str | None = None,
    overwrite: bool = False,
) -> Issued:
    """Write a PDF, or a DCC if `out` ends in .xml. docs/certificates.md describes the arguments.

    Raises CheckFailed for an unfinished or altered record, and InputError for a wrong argument or setting.
    """
    out, marks = Path(out), Path(marks) if marks else None
    _check_language(language)
    source = _source(result)
    _check_targets(out, marks, overwrite=overwrite)
    settings = Path(laboratory) if laboratory else find_settings(result.source)
    administration = _administration(result.job.certificate, details, number)
    certificate = Certificate(
        report=result.report,
        deviations=_deviations(result, administration),
        observations=result.observations,
        columns=result.procedure.columns,
        laboratory=load_laboratory(settings),
        administration=administration,
        issued=issue_date or _today(),
        digest=result.digest,
        recorded=result.header is not None,
        simulated=result.simulated,
        job_title=result.job.title,
        replaces=replaces.strip(),
        reason=reason.strip(),
    )
    _check_reissue(certificate)
    _check_supplied(certificate)
    files, lacking = {out: dcc_bytes(certificate, language)}, set[str]()
    if out.suffix.lower() == ".pdf" or marks:
        from station.certificate.pdf import Press

        press = Press(language, certificate.laboratory.fonts)
        if out.suffix.lower() == ".pdf":
            dcc = Attachment(
                "dcc.xml", files[out], "application/xml", "alternative", "Digital Calibration Certificate"
            )
            files[out] = press.certificate(
                certificate, [dcc, *source], template, budgets=budgets, readings=readings
            )
        if marks:
            files[marks] = press.marks(certificate)
        lacking = press.lacking
    save(files, overwrite=overwrite)
    missing = tuple(_explained(gap, settings) for gap in certificate.gaps)
    return Issued(out, missing, tuple(_warnings(certificate, lacking)))


def write_report(
    report: Report, out: Path | str, *, language: Language = "en", overwrite: bool = False
) -> None:
    """Write any report as a plain PDF that is no certificate."""
    from station.certificate.pdf import Press

    _check_language(language)
    check_target(Path(out), (".pdf",), overwrite=overwrite)
    save({Path(out): Press(language).report(report, _today())}, overwrite=overwrite)


def _today() -> date:
    return datetime.now().astimezone().date()


def _check_language(language: str) -> None:
    if language not in ("en", "de"):
        raise InputError(f'There is no certificate in the language "{language}". Use "en" or "de".')


def _check_targets(out: Path, marks: Path | None, *, overwrite: bool) -> None:
    check_target(out, (".pdf", ".xml"), overwrite=overwrite)
    if marks:
        check_target(marks, (".pdf",), overwrite=overwrite)
        if marks.resolve() == out.resolve():
            raise InputError(f"{marks}: the marks need a file of their own. Give them another name.")


def _check_reissue(certificate: Certificate) -> None:
    if certificate.reason and not certificate.replaces:
        raise InputError("A reason belongs to a reissue. Name the old certificate with --replaces NUMBER.")
    if certificate.replaces and certificate.replaces == certificate.administration.number:
        raise InputError(
            f"Certificate {certificate.replaces} cannot replace itself: a reissue needs a number of its own "
            "(ISO/IEC 17025, 7.8.8.3). Give one with --number."
        )


def _check_supplied(certificate: Certificate) -> None:
    wanted = [key for key, _ in certificate.report.missing]
    if unwanted := [key for key in certificate.administration.supplied if key not in wanted]:
        raise InputError(
            f'certificate.supplied: "{unwanted[0]}" is not missing from the job, so it cannot be supplied. '
            f"Missing are: {', '.join(wanted) or 'none'}."
        )


def _source(result: "Result") -> list[Attachment]:
    """The record, or the sheet and the job, once it is sure that they are what was evaluated."""
    path = result.source
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    digest = hashlib.sha256(content).hexdigest() if result.header is None else verify(path).last["hash"]
    if digest != result.digest:
        raise CheckFailed(f"{path} has changed since it was evaluated. Evaluate it again.")
    if result.header is not None:
        return [Attachment("record.jsonl", content, "application/jsonl", "source", "The record of the run")]
    import tomli_w

    job = tomli_w.dumps(result.job.model_dump(mode="json", by_alias=True, exclude_none=True))
    name, kind = (
        ("readings.xlsx", _WORKBOOK) if content.startswith(ZIP_MARK) else ("readings.csv", "text/csv")
    )
    return [
        Attachment(name, content, kind, "source", "The sheet of readings"),
        Attachment(
            "job.toml", job.encode(), "application/toml", "source", "The job, with its defaults and weights"
        ),
    ]


def _administration(stated: Administration, details: Path | str | None, number: str) -> Administration:
    """A record cannot be changed, so what it lacks or has wrong is given beside it."""
    data = stated.model_dump()
    if details:
        table = read_toml(Path(details)).get("certificate")
        if not isinstance(table, dict):
            raise InputError(f"{details} has no [certificate] table. Write it as in a job file.")
        data = merged(data, table)
    if number.strip():
        data["number"] = number
    return validate(Administration, data, str(details or "--number"), ("certificate",))


def _deviations(result: "Result", administration: Administration) -> Sequence[Deviation]:
    """Whether a standard was overdue depends on the day, which undated readings may get only now."""
    if result.observations.started or administration.calibrated == result.job.certificate.calibrated:
        return result.deviations
    dated = result.job.model_copy(update={"certificate": administration})
    others = [each for each in result.deviations if each not in result.evaluation.deviations]
    return [*result.procedure.evaluate(dated, result.observations).deviations, *others]


def _explained(gap: Gap, settings: Path | None) -> str:
    where = (settings or "laboratory.toml") if gap.in_settings else "the job"
    return f"{gap.name} ({gap.key} in {where})"


def _warnings(certificate: Certificate, lacking: set[str]) -> Iterator[str]:
    if lacking:
        yield (
            f"No font has {', '.join(map(code_point, sorted(lacking)))}, so the PDF shows the codes. "
            "Name a font that has them under `fonts` in laboratory.toml."
        )
    period, job = certificate.period, certificate.administration
    if period and certificate.issued < period[1] and not certificate.simulated:
        yield f"The date of issue, {certificate.issued}, is before the end of the calibration, {period[1]}."
    if period and job.calibrated and job.calibrated != period[0]:
        yield f"The readings began on {period[0]}, so certificate.calibrated, {job.calibrated}, is unused."
