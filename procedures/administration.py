"""What only a certificate needs: the `[certificate]` table of a job."""

from typing import Self

from pydantic import ConfigDict, Field, model_validator

from procedures.fields import Date, KeyFault, Table


class Words(Table):
    """A table of text, in which blanks alone count as nothing."""

    model_config = ConfigDict(str_strip_whitespace=True)


class Customer(Words):
    name: str = ""
    street: str = ""
    postcode: str = ""
    city: str = ""
    country: str = ""
    email: str = ""


class Component(Words):
    description: str = ""
    manufacturer: str = ""
    model: str = ""
    serial: str = ""


class Item(Component):
    """`components` are its separable parts and its case, and each gets a mark (DKD-R 3-3, 11).

    An item that is too small to carry a mark is not `markable`, and the certificate says so.
    """

    inventory: str = ""
    condition: str = ""
    components: tuple[Component, ...] = ()
    markable: bool = True


class Administration(Words):
    """`calibrated`, `calibrated_until` and `conditions` are for a sheet of readings that has no times or air.

    `on_site` says that the `place` is the customer's. `supplied` gives in words, by the job's key, what the
    guideline wants on a certificate and a finished record lacks.
    """

    number: str = ""
    order: str = ""
    operator: str = ""
    signatory: str = ""
    place: str = ""
    on_site: bool = False
    received: Date | None = None
    calibrated: Date | None = None
    calibrated_until: Date | None = None
    conditions: str = ""
    traceability: str = ""
    agreements: str = ""
    remarks: str = ""
    supplied: dict[str, str] = Field(default_factory=dict)
    customer: Customer = Customer()
    item: Item = Item()

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        if self.calibrated_until and not (self.calibrated and self.calibrated <= self.calibrated_until):
            raise KeyFault(("calibrated_until",), "give the first day as calibrated, and the last day here")
        return self
