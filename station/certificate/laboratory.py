"""The laboratory's settings file: who issues the certificate."""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator

from procedures.administration import Words
from procedures.text import Text
from station.errors import InputError
from station.files import read_toml, validate
from station.home import home
from station.saving import copy_into

EXAMPLE_LABORATORY = Path(__file__).parent / "examples" / "laboratory.toml"
TEMPLATES = Path(__file__).parent / "templates"
_PICTURES = (".png", ".jpg", ".jpeg", ".svg")


def _country_code(text: str) -> str:
    if text and not (len(text) == 2 and text.isascii() and text.isalpha()):
        raise ValueError('write the two letters of ISO 3166-1, such as "DE"')
    return text.upper()


def _picture(name: str) -> str:
    if name and Path(name).suffix.lower() not in _PICTURES:
        raise ValueError(f"use a picture that ends in {', '.join(_PICTURES)}")
    return name


Picture = Annotated[str, AfterValidator(_picture)]


class Wording(Words):
    """The laboratory's own words. A certificate takes the other language where its own is empty."""

    en: str = ""
    de: str = ""

    @property
    def text(self) -> Text | None:
        if not (self.en or self.de):
            return None
        return Text("{en}", "{de}", en=self.en or self.de, de=self.de or self.en)


class Accreditation(Words):
    body: str = ""
    number: str = ""
    standard: str = "ISO/IEC 17025:2017"
    logo: Picture = ""
    statement: Wording = Wording()


class Laboratory(Words):
    name: str = ""
    street: str = ""
    postcode: str = ""
    city: str = ""
    country: str = ""
    country_code: Annotated[str, AfterValidator(_country_code)] = ""
    phone: str = ""
    email: str = ""
    website: str = ""
    signatory: str = ""
    signatory_function: Wording = Wording()
    traceability: Wording = Wording()
    logo: Picture = ""
    template: str = ""
    fonts: tuple[str, ...] = ()
    accreditation: Accreditation = Accreditation()


def find_settings(*beside: Path) -> Path | None:
    """The first `laboratory.toml` beside one of the files, or else the one in the station's home."""
    candidates = (folder / "laboratory.toml" for folder in (*(file.parent for file in beside), home()))
    return next((path for path in candidates if path.is_file()), None)


def copy_examples(folder: Path) -> list[Path]:
    """The example settings and the template, for a laboratory to make its own."""
    originals = (EXAMPLE_LABORATORY, EXAMPLE_LABORATORY.with_name("logo.svg"), TEMPLATES / "certificate.typ")
    return copy_into(folder, originals)


def load_laboratory(path: Path | None) -> Laboratory:
    """The settings, with the names of their files made absolute."""
    if path is None:
        return Laboratory()
    settings = validate(Laboratory, read_toml(path), str(path))

    def located(key: str, name: str) -> str:
        file = path.absolute().parent / name
        if name and not file.is_file():
            raise InputError(f"{path}: {key}: there is no file {file}. Name it relative to the settings.")
        return name and str(file)

    mark = located("accreditation.logo", settings.accreditation.logo)
    files = {
        "logo": located("logo", settings.logo),
        "template": located("template", settings.template),
        "fonts": tuple(located("fonts", name) for name in settings.fonts if name),
        "accreditation": settings.accreditation.model_copy(update={"logo": mark}),
    }
    return settings.model_copy(update=files)
