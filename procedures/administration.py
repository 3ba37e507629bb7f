"""What only a certificate needs: the `[certificate]` table of a job."""

from datetime import date
from typing import Self

from pydantic import model_validator

from procedures.fields import KeyFault, Table


class Customer(Table):
    name: str = ""
    street: str = ""
    postcode: str = ""
    city: str = ""
    country: str = ""
    email: str = ""


class Component(Table):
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


class Administration(Table):
    """`calibrated`, `calibrated_until` and `conditions` are for a sheet of readings that has no times or air.

    `on_site` says that the `place` is the customer's.
    """

    number: str = ""
    order: str = ""
    operator: str = ""
    signatory: str = ""
    place: str = ""
    on_site: bool = False
    received: date | None = None
    calibrated: date | None = None
    calibrated_until: date | None = None
    conditions: str = ""
    traceability: str = ""
    agreements: str = ""
    remarks: str = ""
    customer: Customer = Customer()
    item: Item = Item()

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        if self.calibrated_until and not (self.calibrated and self.calibrated <= self.calibrated_until):
            raise KeyFault(("calibrated_until",), "give the first day as calibrated, and the last day here")
        return self
